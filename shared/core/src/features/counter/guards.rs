//! What stops one scan from counting twice: the spent token, and the kept answer that a retry gets.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Action;
use super::outcome::Outcome;
use crate::access::card_token::Payload;
use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Stored, Transaction};
use crate::store::idempotency::HEADER;
use crate::store::keys::vendor_partition;
use crate::{Error, Result, Timestamp};

const ANSWERS_KEPT: Duration = Duration::from_hours(24);
/// A spent token is remembered past its expiry by far more than any two clocks differ.
const CLOCK_MARGIN: Duration = Duration::from_hours(1);

#[derive(Serialize, Deserialize)]
pub(super) struct UsedToken {
    /// The request that spent it, if that had an idempotency key.
    pub request: Option<Uuid>,
    expires_at: Timestamp,
}

impl Item for UsedToken {
    const KIND: &'static str = "used_token";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at + CLOCK_MARGIN)
    }
}

impl UsedToken {
    pub fn key(token: &Payload) -> Key<Self> {
        Key::new(Table::Guards, format!("{}#JTI#{}", vendor_partition(token.vendor_id), token.jti), "USED")
    }

    pub fn new(token: &Payload, request: Option<Uuid>) -> Self {
        Self { request, expires_at: token.expires_at() }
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

impl Answer {
    pub fn key(vendor: VendorId, request: Uuid) -> Key<Self> {
        Key::new(Table::Guards, format!("{}#REQUEST#{request}", vendor_partition(vendor)), "ANSWER")
    }

    pub fn is_kept(&self, now: Timestamp) -> bool {
        now < self.at + ANSWERS_KEPT
    }

    pub fn require_same_request(&self, action: Action, token: &Payload) -> Result<()> {
        if self.action == action && self.jti == token.jti {
            return Ok(());
        }
        Err(Error::conflict(HEADER, "This Idempotency-Key was already used for a different request."))
    }

    /// `lapsed` is an answer past its time that the table has not dropped yet.
    pub fn keep(&self, tx: &mut Transaction, key: &Key<Self>, lapsed: Option<Stored<Self>>) {
        match lapsed {
            Some(mut stored) => {
                *stored = self.clone();
                tx.save(&stored);
            }
            None => tx.create(key, self),
        }
    }
}
