//! Where the items that belong to one member are.

use super::Member;
use crate::base::ids::{MemberId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Stored};
use crate::store::keys::member_partition;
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

    pub(crate) fn key<T>(self, name: impl Into<String>) -> Key<T> {
        Key::new(Table::Data, member_partition(self.vendor_id, self.member_id), name)
    }

    pub(crate) fn query<T>(self, prefix: &str) -> Query<T> {
        Query::partition(Table::Data, member_partition(self.vendor_id, self.member_id), prefix)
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
