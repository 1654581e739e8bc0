//! What a member's challenge is for, and what it carries until the address is proven.

use serde::{Deserialize, Serialize};

use super::{Challenge, Intent, Realm};
use crate::Result;
use crate::access::device::DeviceTrust;
use crate::base::error::OtpFailure;
use crate::base::ids::{BranchId, ChallengeId, MemberId, VendorId};
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::language::Language;
use crate::base::password::PasswordHash;
use crate::messaging::message::CodePurpose;
use crate::store::db::{Found, Key, Stored};

pub(crate) type MemberChallenge = Challenge<MemberIntent>;

/// What people say of themselves when they ask for a code. It takes effect only once they enter it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Profile {
    pub(super) name: Option<String>,
    pub(super) consent_marketing: bool,
    pub(super) language: Option<Language>,
    /// Not yet known to be the vendor's.
    pub(super) branch_id: Option<BranchId>,
}

impl Profile {
    pub fn new(
        name: Option<&str>,
        consent_marketing: Option<bool>,
        language: Option<Language>,
    ) -> Result<Self> {
        let name = text::optional_line("name", name, LONGEST_NAME)?;
        Ok(Self { name, consent_marketing: consent_marketing.unwrap_or(false), language, branch_id: None })
    }

    /// A poster with a damaged address must still let people join, so what is not an id is ignored.
    pub fn at_branch(self, typed: Option<&str>) -> Self {
        Self { branch_id: typed.and_then(|typed| typed.parse().ok()).map(BranchId), ..self }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Purpose {
    SignIn,
    /// The password lives and dies with this challenge, so nobody who proves the address otherwise gets it.
    SetPassword(PasswordHash),
    ResetPassword,
    ChangeContact(MemberId),
}

impl Purpose {
    pub(super) fn wording(&self, to_member: bool) -> CodePurpose {
        match self {
            Self::SignIn => CodePurpose::SignIn,
            Self::SetPassword(_) if to_member => CodePurpose::AlreadyMember,
            Self::SetPassword(_) | Self::ChangeContact(_) => CodePurpose::ConfirmAddress,
            Self::ResetPassword => CodePurpose::ResetPassword,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct MemberIntent {
    pub purpose: Purpose,
    pub(super) profile: Profile,
    pub(super) next: Option<String>,
    #[serde(rename = "lane")]
    pub(super) trust: DeviceTrust,
    pub(super) on_own_domain: bool,
    /// Who held the address at the time. Only a hint, which lets verifying read the member sooner.
    pub(super) likely_member: Option<MemberId>,
    pub(super) excessive_sends: bool,
    /// The page of the vendor's own app where this sign-in goes on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) link_url: Option<String>,
    /// For the email's wording.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) reference: Option<String>,
}

impl Intent for MemberIntent {
    fn label(&self) -> &'static str {
        match self.purpose {
            Purpose::SignIn => "sign in",
            Purpose::SetPassword(_) => "set password",
            Purpose::ResetPassword => "reset password",
            Purpose::ChangeContact(_) => "change contact",
        }
    }
}

impl MemberChallenge {
    pub fn key_at(vendor: VendorId, id: ChallengeId) -> Key<Self> {
        Self::key(&Realm::members_of(vendor), id)
    }

    /// A challenge that is used, superseded, unknown or for something else has simply expired.
    pub fn take(
        found: &mut Found,
        vendor: VendorId,
        id: ChallengeId,
        is_for: impl Fn(&Purpose) -> bool,
    ) -> Result<Stored<Self>> {
        let challenge = found.take(&Self::key_at(vendor, id))?;
        challenge.filter(|challenge| is_for(&challenge.intent.purpose)).ok_or(OtpFailure::Expired.into())
    }
}
