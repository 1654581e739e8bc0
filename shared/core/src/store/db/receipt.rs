//! Proof that a write has landed, for one that must not be repeated.
//!
//! After a lost reply, a retry knows its own write by the revision on the items. Another writer may have replaced all
//! of those meanwhile, and the change would then be made twice. Nobody else writes a receipt.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Item, Key, Transaction};
use crate::Timestamp;
use crate::base::tables::Table;

#[derive(Serialize, Deserialize)]
struct Receipt {
    at: Timestamp,
}

impl Item for Receipt {
    const KIND: &'static str = "receipt";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.at + Duration::from_hours(1))
    }
}

impl Transaction<'_> {
    /// For a transaction that creates nothing else, and whose repetition would do harm.
    pub(crate) fn with_receipt(mut self, now: Timestamp) -> Self {
        let key = Key::new(Table::Guards, format!("RECEIPT#{}", uuid::Uuid::new_v4()), "RECEIPT");
        self.create(&key, &Receipt { at: now });
        self
    }
}
