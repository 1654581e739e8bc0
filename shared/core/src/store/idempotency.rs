//! Doing a thing once however often it is asked for: its answer is kept under the request's `Idempotency-Key`.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::base::ids::{self, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Found, Item, Key, RawKey, Stored, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const HEADER: &str = "Idempotency-Key";
/// A shop's own system may be offline over a long weekend before it tries again.
const RECEIPTS_KEPT: Duration = Duration::from_hours(7 * 24);

pub struct IdempotencyKey(Vec<u8>);

impl IdempotencyKey {
    pub fn parse(key: &[u8]) -> Result<Self> {
        if (1..=255).contains(&key.len()) {
            Ok(Self(key.to_vec()))
        } else {
            Err(Error::invalid(HEADER, "An Idempotency-Key has 1 to 255 characters."))
        }
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Where the answer to one request is kept, until its [`Item::discard_at`]. For a request without a key it does nothing.
pub(crate) struct KeptAnswer<T> {
    key: Option<Key<T>>,
    stored: Option<Stored<T>>,
}

impl<T: Item> KeptAnswer<T> {
    /// Each caller has keys of their own, for each `operation`.
    pub fn new(vendor: VendorId, caller: Uuid, key: Option<&IdempotencyKey>, operation: &str) -> Self {
        let request = key.map(|key| ids::derived(&[b"request", caller.as_bytes(), &key.0]));
        let key = |request| {
            Key::new(Table::Guards, format!("{}#REQUEST#{request}", vendor_partition(vendor)), operation)
        };
        Self { key: request.map(key), stored: None }
    }

    /// For a caller that reads it in one round trip with other items.
    pub fn key(&self) -> Option<RawKey> {
        self.key.as_ref().map(Key::raw)
    }

    /// What an earlier request with this key was answered. It is read unless `found` has it.
    pub async fn earlier(
        &mut self,
        ctx: &Ctx,
        found: &mut Found,
        is_same_request: impl Fn(&T) -> bool,
    ) -> Result<Option<&T>> {
        let Some(key) = &self.key else { return Ok(None) };
        found.complete(ctx.db(), vec![key.raw()]).await?;
        self.stored = found.take(key)?;
        match self.stored.as_deref().filter(|answer| answer.discard_at().is_none_or(|end| ctx.now < end)) {
            Some(answer) if !is_same_request(answer) => {
                Err(Error::conflict(HEADER, "This Idempotency-Key was already used for a different request."))
            }
            answer => Ok(answer),
        }
    }

    /// `tx` fails if a twin request has kept an answer since [`Self::earlier`].
    pub fn keep(self, tx: &mut Transaction, answer: T) {
        match (self.stored, self.key) {
            (Some(mut lapsed), _) => {
                *lapsed = answer;
                tx.save(&lapsed);
            }
            (None, Some(key)) => tx.create(&key, &answer),
            (None, None) => {}
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Receipt<T> {
    request: Uuid,
    /// Ids and counts only.
    answer: T,
    expires_at: Timestamp,
}

impl<T: Serialize + DeserializeOwned> Item for Receipt<T> {
    const KIND: &'static str = "receipt";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

/// The usual use of a [`KeptAnswer`]: only a success is kept, for a week.
pub(crate) struct Attempt<T> {
    request: Uuid,
    now: Timestamp,
    kept: KeptAnswer<Receipt<T>>,
    pub earlier_answer: Option<T>,
}

impl<T: Clone + Serialize + DeserializeOwned> Attempt<T> {
    /// Call it after reading what the decision rests on. Otherwise a twin request could commit in between, and
    /// this one be refused for what its twin did. `is_same` is shown an earlier `request` under this key, and its answer.
    pub async fn begin(
        ctx: &Ctx,
        (vendor, caller): (VendorId, Uuid),
        key: Option<&IdempotencyKey>,
        operation: &str,
        request: Uuid,
        is_same: impl Fn(Uuid, &T) -> bool,
    ) -> Result<Self> {
        let mut kept = KeptAnswer::<Receipt<T>>::new(vendor, caller, key, &format!("RECEIPT#{operation}"));
        let earlier = kept.earlier(ctx, &mut Found::default(), |it| is_same(it.request, &it.answer)).await?;
        let earlier_answer = earlier.map(|receipt| receipt.answer.clone());
        Ok(Self { request, now: ctx.now, kept, earlier_answer })
    }

    pub async fn commit(self, mut tx: Transaction<'_>, answer: T) -> Result<T> {
        let receipt =
            Receipt { request: self.request, answer: answer.clone(), expires_at: self.now + RECEIPTS_KEPT };
        self.kept.keep(&mut tx, receipt);
        tx.commit().await.map(|_| answer)
    }
}
