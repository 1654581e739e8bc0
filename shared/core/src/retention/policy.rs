//! How long a vendor keeps a member who has gone quiet, and what it does then.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::input::in_range;
use crate::member::Member;
use crate::time::hours;
use crate::vendor::Vendor;
use crate::{Result, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum RetentionAction {
    /// Everything personal goes. The member's id stays, with its ledger entries.
    Anonymise,
    /// The id goes too: the ledger entries move to one that was never anybody's.
    Delete,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
pub struct RetentionPolicy {
    /// Calendar months without activity, from 6 to 120.
    pub months: u32,
    pub action: RetentionAction,
}

impl Default for RetentionPolicy {
    fn default() -> Self {
        Self { months: 24, action: RetentionAction::Anonymise }
    }
}

impl RetentionPolicy {
    pub(crate) fn validate(self) -> Result<()> {
        in_range("months", self.months, 6..=120).map(drop)
    }
}

/// The earliest last activity that still keeps a member.
#[derive(Clone, Copy)]
pub(super) struct Cutoff(pub Timestamp);

impl Cutoff {
    pub fn of(vendor: &Vendor, now: Timestamp) -> Result<Self> {
        // Using a session is not recorded, so whoever may still have one stays.
        let oldest_session = now - hours(vendor.sign_in.session_hours);
        Ok(Self(now.plus_months(-i64::from(vendor.retention.months))?.min(oldest_session)))
    }

    pub fn condemns(self, member: &Member) -> bool {
        member.erased_at.is_none() && member.last_activity_at < self.0
    }
}
