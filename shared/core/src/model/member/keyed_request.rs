//! A request about a member that carries an `Idempotency-Key`. It is still the same request after a merge.

use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::Member;
use crate::base::ids::{self, MemberId, VendorId};
use crate::store::idempotency::{Attempt, IdempotencyKey};
use crate::{Ctx, Error, Result};

pub(crate) struct KeyedRequest<'a> {
    pub caller: (VendorId, Uuid),
    pub key: Option<&'a IdempotencyKey>,
    pub operation: &'a str,
    /// All that it asks, apart from whom it is about.
    pub values: &'a [&'a [u8]],
}

impl KeyedRequest<'_> {
    fn about(&self, member: MemberId) -> Uuid {
        ids::derived(&[&[&member.0.as_bytes()[..]], self.values].concat())
    }

    pub async fn begin<T: Clone + Serialize + DeserializeOwned>(
        &self,
        ctx: &Ctx,
        member: &Member,
    ) -> Result<Attempt<T>> {
        let is_same = |earlier: Uuid, _: &T| member.records().any(|id| self.about(id) == earlier);
        Attempt::begin(ctx, self.caller, self.key, self.operation, self.about(member.member_id), is_same)
            .await
    }

    /// For a request whose member was not found, with that `error`. A merge ends one id and may free an address or an
    /// external id, which the first try could still use.
    pub async fn answer_from_before_merge<T: Clone + Serialize + DeserializeOwned>(
        &self,
        ctx: &Ctx,
        error: Error,
        member_of: fn(&T) -> MemberId,
    ) -> Result<T> {
        if !matches!(error, Error::NotFound(_) | Error::Conflict { .. }) {
            return Err(error);
        }
        let is_same = |earlier: Uuid, answer: &T| self.about(member_of(answer)) == earlier;
        let attempt =
            Attempt::begin(ctx, self.caller, self.key, self.operation, Uuid::nil(), is_same).await?;
        let Some(answer) = attempt.earlier_answer else { return Err(error) };
        let first = ctx.db().get(&Member::key(self.caller.0, member_of(&answer))).await?;
        first.and_then(|member| member.merged_into).map(|_| answer).ok_or(error)
    }
}
