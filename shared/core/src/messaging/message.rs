use serde::{Deserialize, Serialize};

use crate::Ctx;
use crate::base::channel::Channel;
use crate::base::ids::{MemberId, MessageId, VendorId};
use crate::base::input::{Code, Contact, Email};
use crate::base::language::Language;
use crate::model::vendor::{Branding, Color, SenderIdentity, Vendor};

#[derive(Clone)]
pub struct Message {
    pub id: MessageId,
    pub brand: Brand,
    pub channel: Channel,
    pub to: Contact,
    pub language: Language,
    pub content: Content,
}

/// Whom a message is from.
#[derive(Clone)]
pub struct Brand {
    /// `None` for the platform's own messages.
    pub vendor_id: Option<VendorId>,
    pub name: String,
    pub color: Color,
    /// `None` sends email from the installation's address.
    pub address: Option<Email>,
}

impl Brand {
    pub(crate) fn of_platform(ctx: &Ctx) -> Self {
        Self {
            vendor_id: None,
            name: ctx.app.settings.platform_name.clone(),
            color: Branding::default().primary_color,
            address: None,
        }
    }

    /// The name with nothing in it that could end a line or a header, whatever wrote it.
    pub(crate) fn one_line_name(&self) -> String {
        one_line(&self.name)
    }
}

pub(crate) fn one_line(name: &str) -> String {
    name.replace(|c: char| c.is_control() || c.is_whitespace(), " ").trim().to_owned()
}

impl From<&Vendor> for Brand {
    fn from(vendor: &Vendor) -> Self {
        Self {
            vendor_id: Some(vendor.vendor_id),
            name: vendor.trading_name.clone(),
            color: vendor.branding.primary_color.clone(),
            address: vendor.sender.as_ref().and_then(SenderIdentity::verified_address).cloned(),
        }
    }
}

#[derive(Clone)]
pub enum Content {
    Code(CodeContent),
    Notice(Notice),
    /// To read a document. The address holds no secret.
    Invitation {
        url: String,
    },
    /// About `business`, from the platform. `url` is the console's page for it.
    Alert {
        alert: Alert,
        business: String,
        url: Option<String>,
    },
}

/// Something that only a vendor's owner, or only the operator, can mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Alert {
    WebhookOff,
    TextsLow,
    TextsSpent,
    EmailsLow,
    EmailsSpent,
    /// To the operator.
    CeilingRequest,
    /// This client cannot open their portal until the owner confirms their number.
    NumberInDoubt(MemberId),
    EmailStopped,
    /// To the operator.
    VendorEmailStopped,
    DomainDown,
}

#[derive(Clone)]
pub struct CodeContent {
    pub purpose: CodePurpose,
    pub code: Code,
    /// What is left of the code's life, rounded up.
    pub minutes: u64,
    pub link: Option<LinkContent>,
    /// The host of the page that waits for the code, for an SMS's WebOTP line.
    pub page_host: Option<String>,
    pub own: OwnParts,
}

/// What a vendor adds to the email that carries a code. The words are plain text, with their variables filled in.
#[derive(Clone, Default)]
pub struct OwnParts {
    pub(crate) logo_url: Option<String>,
    pub(crate) subject: Option<String>,
    pub(crate) greeting: Option<String>,
    pub(crate) footer: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePurpose {
    SignIn,
    ConfirmAddress,
    ResetPassword,
    /// For signing up with a password at an address that has an account.
    AlreadyMember,
}

#[derive(Clone)]
pub struct LinkContent {
    pub url: String,
    pub minutes: u64,
}

/// Tells people of a change that they should be able to dispute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Notice {
    PhoneChanged,
    EmailChanged,
    PasswordChanged,
    /// Somebody signed in with their number after a long absence.
    DormantSignIn,
    PasskeyAdded,
    /// To an owner, who can now sign in with an account at Google or Microsoft.
    AccountLinked,
}
