//! Someone who changes what a vendor holds about a member.

use serde_json::{Map, Value};
use uuid::Uuid;

use super::AdminScope;
use crate::access::vendor::VendorScope;
use crate::base::ids::{MemberId, VendorId};
use crate::model::audit::Actor;
use crate::model::member::{self, Folder, Member};
use crate::store::db::{Stored, Transaction};
use crate::{Ctx, Result};

/// Whoever keeps a vendor's records: someone in the console, or a system with an API key.
#[derive(Clone, Copy)]
pub(crate) struct VendorActor<'a> {
    pub vendor: &'a VendorScope,
    pub actor: Actor,
}

impl<'a> VendorActor<'a> {
    pub fn of(scope: &'a AdminScope) -> Self {
        Self { vendor: &scope.vendor, actor: scope.actor }
    }

    /// The vendor's, and the caller's own.
    pub fn ids(self) -> (VendorId, Uuid) {
        (self.vendor.vendor_id, self.actor.actor_id.unwrap_or_default())
    }

    pub fn folder(self, member_id: MemberId) -> Folder {
        Folder { vendor_id: self.vendor.vendor_id, member_id }
    }

    /// Begins a change to what is `member`'s. `facts` go into the audit entry, so they are ids and numbers.
    pub fn transaction<'c>(
        self,
        ctx: &'c Ctx,
        member: &mut Stored<Member>,
        action: &str,
        facts: Value,
    ) -> Result<Transaction<'c>> {
        let mut tx = self.audited(ctx, member.member_id, action, facts);
        member.last_activity_at = ctx.now;
        member::save(&mut tx, self.vendor, member, ctx.now).map(|()| tx)
    }

    /// As [`Self::transaction`], for a caller that saves the member itself.
    pub fn audited<'c>(self, ctx: &'c Ctx, member: MemberId, action: &str, facts: Value) -> Transaction<'c> {
        let mut payload = if let Value::Object(facts) = facts { facts } else { Map::new() };
        payload.insert("member_id".to_owned(), member.to_string().into());
        self.actor.transaction(ctx, Some(self.vendor.vendor_id), action, payload.into())
    }
}
