//! What a column can hold.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::channel::Channel;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportField)]
pub enum Field {
    Name,
    FirstName,
    /// Several columns may be this, as for two surnames.
    LastName,
    Phone,
    /// Used where `phone` is empty. Several columns may be this.
    OtherPhone,
    Email,
    /// Used where `email` is empty. Several columns may be this.
    OtherEmail,
    /// A two-letter code, a calling code or a name, for reading the row's phone number.
    Country,
    Language,
    Birthday,
    /// To marketing by email and by SMS. Several columns may be this, or any other consent or opt-out.
    Consent,
    EmailConsent,
    SmsConsent,
    WhatsappConsent,
    ExternalId,
    JoinedAt,
    LastVisit,
    Stamps,
    /// How many rewards are owed, apart from those that the stamps make up.
    Rewards,
    /// One on each line.
    RewardTitles,
    Points,
    Address,
    /// One name on each line.
    Household,
    /// JSON, as our export writes it.
    Fields,
    /// Our own id, by which a vendor's own export is recognised.
    MemberId,
    MiddleName,
    /// Of all marketing. Whatever its cell says, other than no, overrules any consent.
    OptOut,
    EmailOptOut,
    SmsOptOut,
    WhatsappOptOut,
    /// Such as `Mobile` or `Fax`, for the phone or email column beside it. Several columns may be this.
    Label,
}

impl Field {
    pub(super) const DATES: [Self; 3] = [Self::Birthday, Self::LastVisit, Self::JoinedAt];
    pub(super) const BALANCES: [Self; 3] = [Self::Stamps, Self::Rewards, Self::Points];

    pub(super) fn takes_several_columns(self) -> bool {
        matches!(self, Self::OtherPhone | Self::OtherEmail | Self::LastName) || self.is_safeguard()
    }

    /// Such a column can rule out a consent or an address, so naming another like it must not drop it.
    pub fn is_safeguard(self) -> bool {
        self == Self::Label || !self.consents().is_empty() || !self.opt_outs().is_empty()
    }

    pub(super) fn is_contact(self) -> bool {
        matches!(self, Self::Phone | Self::OtherPhone | Self::Email | Self::OtherEmail)
    }

    /// The channels that a yes gives consent to.
    pub(super) fn consents(self) -> &'static [Channel] {
        match self {
            // WhatsApp's terms ask for consent that names it.
            Self::Consent => &[Channel::Email, Channel::Sms],
            Self::EmailConsent => &[Channel::Email],
            Self::SmsConsent => &[Channel::Sms],
            Self::WhatsappConsent => &[Channel::Whatsapp],
            _ => &[],
        }
    }

    /// The channels that a yes rules out.
    pub(super) fn opt_outs(self) -> &'static [Channel] {
        match self {
            Self::OptOut => &Channel::ALL,
            Self::EmailOptOut => &[Channel::Email],
            Self::SmsOptOut => &[Channel::Sms],
            Self::WhatsappOptOut => &[Channel::Whatsapp],
            _ => &[],
        }
    }

    /// As the API and our export write it.
    pub(super) fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }
}
