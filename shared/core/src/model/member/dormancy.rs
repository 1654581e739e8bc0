//! Carriers give unused numbers to new customers. After a long absence, a code to a member's phone therefore opens
//! only the card, and goes on doing so until the number is confirmed: by the owner, or by a sign-in with that number
//! in a browser that is known to be the member's. Visits and sign-ins in the meantime confirm nothing.

use serde::{Deserialize, Serialize};

use super::Member;
use crate::model::vendor::Vendor;
use crate::{Result, Timestamp};

/// It is about the member's present number, and goes with it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PhoneCheck {
    since: Timestamp,
    confirmed: bool,
}

impl Member {
    pub(crate) fn is_dormant(&self, vendor: &Vendor, now: Timestamp) -> Result<bool> {
        // Every redemption at the counter spends a token.
        let signs =
            [self.last_sign_in_at, self.loyalty.last_stamp_at, self.loyalty.spent_until, self.last_seen_at];
        let latest = signs.into_iter().flatten().fold(self.joined_at, Ord::max);
        Ok(latest.plus_months(vendor.dormancy.months.into())? <= now)
    }

    pub(crate) fn card_only_since(&self) -> Option<Timestamp> {
        self.phone_check.filter(|check| !check.confirmed).map(|check| check.since)
    }

    pub(crate) fn doubt_phone(&mut self, now: Timestamp) {
        self.phone_check = Some(PhoneCheck { since: now, confirmed: false });
    }

    /// It also opens the rest to the sessions that were waiting for it.
    pub(crate) fn confirm_phone(&mut self, now: Timestamp) {
        self.phone_check = self.phone_check.map(|check| PhoneCheck { confirmed: true, ..check });
        self.seen_at(now);
    }

    pub(crate) fn seen_at(&mut self, time: Timestamp) {
        self.last_seen_at = self.last_seen_at.max(Some(time));
    }

    /// Whether a session that began as card-only at `signed_in_at` was made with the member's present number.
    pub(crate) fn has_phone_check_from(&self, signed_in_at: Timestamp) -> bool {
        self.phone_check.is_some_and(|check| check.since <= signed_in_at)
    }

    /// The card and the number, with nothing that tells who the member is. It is for showing, never for saving.
    pub(crate) fn card_only(&self) -> Self {
        Self {
            phone: self.phone.clone(),
            loyalty: self.loyalty.clone(),
            service_consent_at: self.last_sign_in_at,
            last_sign_in_at: self.last_sign_in_at,
            ..Self::with_id(self.vendor_id, self.member_id, self.last_sign_in_at.unwrap_or_default())
                .into_inner()
        }
    }
}
