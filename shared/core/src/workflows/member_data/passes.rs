//! A member's wallet passes: void and blank after an erasure, and still good after a merge.

use async_trait::async_trait;

use super::{AccountExport, MemberData, Merging};
use crate::access::scope::MemberScope;
use crate::features::passes;
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

pub(super) struct Passes;

#[async_trait]
impl MemberData for Passes {
    async fn export(
        &self,
        _: &Ctx,
        scope: &MemberScope,
        _: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        into.passes.clone_from(&scope.member.passes);
        Ok(())
    }

    async fn erase(&self, ctx: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()> {
        passes::void(ctx, tx, &member.passes).await
    }

    async fn finish_erasing(&self, _: &Ctx, _: Folder) -> Result<bool> {
        Ok(true)
    }

    async fn merge(&self, ctx: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        passes::hand_over(ctx, tx, merging.other, merging.kept).await
    }

    async fn finish_merging(&self, _: &Ctx, _: &Vendor, _: Folder) -> Result<bool> {
        Ok(true)
    }
}
