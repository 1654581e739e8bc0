//! What stops one scan from counting twice: the spent token, and the kept answer that a retry gets.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Action;
use crate::db::{Item, Key, Stored, Table, Transaction};
use crate::ids::{self, StaffId, VendorId};
use crate::loyalty::outcome::Outcome;
use crate::loyalty::token::Payload;
use crate::{Error, Result, Timestamp, vendor};

const HEADER: &str = "Idempotency-Key";
const ANSWERS_KEPT: Duration = Duration::from_hours(24);
/// A spent token is remembered past its expiry by far more than any two clocks differ.
const CLOCK_MARGIN: Duration = Duration::from_hours(1);

pub struct IdempotencyKey(Vec<u8>);

impl IdempotencyKey {
    pub fn parse(key: &[u8]) -> Result<Self> {
        if (1..=255).contains(&key.len()) {
            Ok(Self(key.to_vec()))
        } else {
            Err(Error::invalid(HEADER, "An Idempotency-Key has 1 to 255 characters."))
        }
    }

    /// Each staff member has keys of their own.
    pub(super) fn request_id(&self, staff: StaffId) -> Uuid {
        self.of_caller(staff.0)
    }

    pub(crate) fn of_caller(&self, caller: Uuid) -> Uuid {
        ids::derived(&[b"request", caller.as_bytes(), &self.0])
    }
}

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
        Key::new(Table::Guards, format!("{}#JTI#{}", vendor::partition(token.vendor_id), token.jti), "USED")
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
        Key::new(Table::Guards, format!("{}#REQUEST#{request}", vendor::partition(vendor)), "ANSWER")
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
