//! What stops one scan from counting twice: the spent token, and the kept answer that a retry gets.
//!
//! The member's item names the token that last changed the card, and is written with every spending. That is enough
//! until a second token is spent while the first could still be shown. Only then do both get an item.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Action, Outcome};
use crate::access::card_token::Payload;
use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::model::cards::Loyalty;
use crate::store::db::{Found, Item, Key, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Result, Timestamp};

const ANSWERS_KEPT: Duration = Duration::from_hours(24);
/// A spent token is remembered past its expiry by far more than any two clocks differ.
const CLOCK_MARGIN: Duration = Duration::from_mins(15);

#[derive(Serialize, Deserialize)]
pub(super) struct UsedToken {
    expires_at: Timestamp,
}

impl Item for UsedToken {
    const KIND: &'static str = "used_token";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at + CLOCK_MARGIN)
    }
}

impl UsedToken {
    pub fn key(vendor: VendorId, jti: Uuid) -> Key<Self> {
        Key::new(Table::Guards, format!("{}#JTI#{jti}", vendor_partition(vendor)), "USED")
    }

    /// `found` was read with [`Self::key`].
    pub fn is_spent(token: &Payload, loyalty: &Loyalty, found: &mut Found) -> Result<bool> {
        Ok(found.take(&Self::key(token.vendor_id, token.jti))?.is_some()
            || loyalty.last_jti == Some(token.jti))
    }

    /// For the redeem token that a scan offers, when the scanned code itself has redeemed.
    pub fn forestall(tx: &mut Transaction, offered: &Payload) {
        tx.create(&Self::key(offered.vendor_id, offered.jti), &Self { expires_at: offered.expires_at() });
    }

    /// The caller saves the member in `tx`.
    pub fn spend(tx: &mut Transaction, token: &Payload, loyalty: &mut Loyalty, now: Timestamp) {
        // Format 1 gave every token an item, and did not note until when.
        let until = loyalty.spent_until.or(loyalty.used_at);
        if let Some((earlier, expires_at)) =
            loyalty.last_jti.zip(until).filter(|(_, until)| now < *until + CLOCK_MARGIN)
        {
            tx.overwrite(&Self::key(token.vendor_id, earlier), &Self { expires_at });
            // One read is not a snapshot, and may have missed this item.
            tx.create(&Self::key(token.vendor_id, token.jti), &Self { expires_at: token.expires_at() });
        }
        (loyalty.last_jti, loyalty.spent_until) =
            (Some(token.jti), loyalty.spent_until.max(Some(token.expires_at())));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Answer {
    pub action: Action,
    pub jti: Uuid,
    pub at: Timestamp,
    pub outcome: Outcome,
}

impl Item for Answer {
    const KIND: &'static str = "answer";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.at + ANSWERS_KEPT)
    }
}
