//! Doing a thing once however often it is asked for: a success is kept under its `Idempotency-Key`.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::access::scope::VendorActor;
use crate::base::ids::{self, StaffId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Stored, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

/// A till may be offline over a long weekend before it tries again.
const KEPT: Duration = Duration::from_hours(7 * 24);

#[derive(Serialize, Deserialize)]
struct Receipt<T> {
    request: Uuid,
    /// Ids and counts only. `None` is never stored.
    answer: Option<T>,
    expires_at: Timestamp,
}

impl<T: Serialize + DeserializeOwned> Item for Receipt<T> {
    const KIND: &'static str = "receipt";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

pub(crate) struct Attempt<T> {
    request: Uuid,
    now: Timestamp,
    /// `None` if the request has no key.
    receipt: Option<Stored<Receipt<T>>>,
}

impl<T: Clone + Serialize + DeserializeOwned> Attempt<T> {
    /// Call it after reading what the decision rests on. Otherwise a twin request could commit in between, and
    /// this one be refused for what its twin did.
    pub async fn begin(
        ctx: &Ctx,
        caller: VendorActor<'_>,
        key: Option<&IdempotencyKey>,
        operation: &str,
        request: &[&[u8]],
    ) -> Result<Self> {
        let mut attempt = Self { request: ids::derived(request), now: ctx.now, receipt: None };
        if let Some(key) = key {
            let id = key.of_caller(caller.actor.actor_id.unwrap_or_default());
            let partition = format!("{}#REQUEST#{id}", vendor_partition(caller.vendor.vendor_id));
            let key = Key::new(Table::Guards, partition, format!("RECEIPT#{operation}"));
            let blank = Receipt { request: attempt.request, answer: None, expires_at: ctx.now };
            attempt.receipt = Some(ctx.db().get(&key).await?.unwrap_or_else(|| Stored::new(key, blank)));
        }
        Ok(attempt)
    }

    pub fn earlier_answer(&self) -> Result<Option<T>> {
        match self.receipt.as_ref().filter(|receipt| self.now < receipt.expires_at) {
            Some(receipt) if receipt.request != self.request => Err(Error::conflict(
                "Idempotency-Key",
                "This Idempotency-Key was already used for a different request.",
            )),
            receipt => Ok(receipt.and_then(|receipt| receipt.answer.clone())),
        }
    }

    pub async fn commit(self, mut tx: Transaction<'_>, answer: T) -> Result<T> {
        if let Some(mut receipt) = self.receipt {
            *receipt =
                Receipt { request: self.request, answer: Some(answer.clone()), expires_at: self.now + KEPT };
            tx.save(&receipt);
        }
        tx.commit().await.map(|_| answer)
    }
}

pub(crate) const HEADER: &str = "Idempotency-Key";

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
    pub(crate) fn request_id(&self, staff: StaffId) -> Uuid {
        self.of_caller(staff.0)
    }

    pub(crate) fn of_caller(&self, caller: Uuid) -> Uuid {
        ids::derived(&[b"request", caller.as_bytes(), &self.0])
    }
}
