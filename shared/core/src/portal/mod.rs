//! What a vendor keeps for each client: details, appointments, points and documents.
//!
//! All of it lies in the member's partition, or is found from there. Every change also saves the member, which
//! counts as their activity and keeps a write from landing behind their erasure.

pub mod appointments;
mod dashboard;
pub mod details;
pub mod documents;
mod handover;
mod holdings;
mod plan;
pub mod points;
pub mod settings;

use serde_json::{Map, Value};

pub use dashboard::{Dashboard, dashboard};
pub(crate) use handover::{hand_over_file_and_points, hand_over_one};
pub use holdings::PortalExport;
pub(crate) use holdings::{ExportPlace, export, sweep};
pub use plan::{ClientPlan, PortalPlan};

use crate::audit::Actor;
use crate::db::{Item, Key, Query, Stored, Table, Transaction};
use crate::ids::{MemberId, VendorId};
use crate::member::{self, Member};
use crate::session::AdminScope;
use crate::vendor::VendorScope;
use crate::{Ctx, Error, Result};

/// Where one member's items are.
#[derive(Clone, Copy)]
pub(crate) struct Folder {
    pub vendor_id: VendorId,
    pub member_id: MemberId,
}

impl Folder {
    pub fn of(member: &Member) -> Self {
        Self { vendor_id: member.vendor_id, member_id: member.member_id }
    }

    /// That of another record of the same person.
    pub fn of_record(self, member_id: MemberId) -> Self {
        Self { member_id, ..self }
    }

    fn key<T>(self, name: impl Into<String>) -> Key<T> {
        Key::new(Table::Data, member::partition(self.vendor_id, self.member_id), name)
    }

    fn query<T>(self, prefix: &str) -> Query<T> {
        Query::partition(Table::Data, member::partition(self.vendor_id, self.member_id), prefix)
    }

    pub async fn member(self, ctx: &Ctx) -> Result<Stored<Member>> {
        unless_erased(ctx.db().get(&Member::key(self.vendor_id, self.member_id)).await?)
    }

    /// The member and one more item, in one read.
    pub async fn member_with<T: Item + Default>(
        self,
        ctx: &Ctx,
        key: &Key<T>,
    ) -> Result<(Stored<Member>, Stored<T>)> {
        let member_key = Member::key(self.vendor_id, self.member_id);
        let mut found = ctx.db().read(vec![member_key.raw(), key.raw()]).await?;
        Ok((unless_erased(found.take(&member_key)?)?, found.take_or_default(key)?))
    }
}

fn unless_erased(member: Option<Stored<Member>>) -> Result<Stored<Member>> {
    member.filter(|member| member.erased_at.is_none()).ok_or(Error::NotFound("member"))
}

/// Whoever keeps a vendor's records: someone in the console, or a system with an API key.
#[derive(Clone, Copy)]
pub(crate) struct Clerk<'a> {
    pub vendor: &'a VendorScope,
    pub actor: Actor,
}

impl<'a> Clerk<'a> {
    pub fn of(scope: &'a AdminScope) -> Self {
        Self { vendor: &scope.vendor, actor: scope.actor }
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
    ) -> Transaction<'c> {
        let mut tx = self.audited(ctx, member.member_id, action, facts);
        member.last_activity_at = ctx.now;
        tx.save(member);
        tx
    }

    /// As [`Self::transaction`], for a caller that saves the member itself.
    pub fn audited<'c>(self, ctx: &'c Ctx, member: MemberId, action: &str, facts: Value) -> Transaction<'c> {
        let mut payload = if let Value::Object(facts) = facts { facts } else { Map::new() };
        payload.insert("member_id".to_owned(), member.to_string().into());
        self.actor.transaction(ctx, Some(self.vendor.vendor_id), action, payload.into())
    }
}

fn at_most<T>(field: &str, list: &[T], most: usize) -> Result<()> {
    if list.len() > most {
        return Err(Error::invalid(field, format!("List at most {most}.")));
    }
    Ok(())
}
