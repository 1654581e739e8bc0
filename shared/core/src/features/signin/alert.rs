//! A mark on a member who met unusually many sign-in attempts. It flags their stamps for a day.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Timestamp;
use crate::base::ids::{MemberId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Transaction};
use crate::store::keys::member_partition;

/// This many codes in an hour, or attempts at one code, raise the alert.
pub(super) const EXCESSIVE: u32 = 4;
const STANDS_FOR: Duration = Duration::from_hours(24);

#[derive(Serialize, Deserialize)]
pub(crate) struct SignInAlert {
    until: Timestamp,
}

impl Item for SignInAlert {
    const KIND: &'static str = "sign_in_alert";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.until)
    }
}

impl SignInAlert {
    pub fn key(vendor: VendorId, member: MemberId) -> Key<Self> {
        Key::new(Table::Guards, member_partition(vendor, member), "SIGN_IN_ALERT")
    }

    pub fn raise(tx: &mut Transaction, vendor: VendorId, member: MemberId, now: Timestamp) {
        tx.overwrite(&Self::key(vendor, member), &Self { until: now + STANDS_FOR });
    }

    pub fn stands(&self, now: Timestamp) -> bool {
        now < self.until
    }
}
