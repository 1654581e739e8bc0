//! A member's passkeys. Each names the record that it was made for, so a merge ends those of the record that ends, as
//! it does that record's password and sessions.

use async_trait::async_trait;

use super::{AccountExport, MemberData, Merging};
use crate::access::passkey::Passkeys;
use crate::access::scope::MemberScope;
use crate::features::passkeys::{self, Holder};
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

pub(super) struct MemberPasskeys;

#[async_trait]
impl MemberData for MemberPasskeys {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        _: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        into.passkeys = passkeys::list(ctx, Holder::Member(scope)).await?;
        Ok(())
    }

    async fn erase(&self, _: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()> {
        Passkeys::remove_members(tx, member);
        Ok(())
    }

    async fn finish_erasing(&self, _: &Ctx, _: Folder) -> Result<bool> {
        Ok(true)
    }

    async fn merge(&self, _: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        Passkeys::remove_members(tx, merging.other);
        Ok(())
    }

    async fn finish_merging(&self, _: &Ctx, _: &Vendor, _: Folder) -> Result<bool> {
        Ok(true)
    }
}
