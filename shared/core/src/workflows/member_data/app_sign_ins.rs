//! Sign-ins to the vendor's apps. Each hangs on a session, so erasing or merging a record ends them at once.

use async_trait::async_trait;

use super::export::AccountExport;
use super::{MemberData, Merging};
use crate::access::scope::MemberScope;
use crate::features::openid::grant::Grant;
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::{Cursor, Transaction};
use crate::store::paging::{SideBySide, sweep_page};
use crate::{Ctx, Result};

const GRANTS_PER_PART: usize = 200;

pub(super) struct AppSignIns;

#[async_trait]
impl MemberData for AppSignIns {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        lists: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        let query = Grant::of_member(Folder::of(&scope.member));
        let read =
            |at: Option<Cursor>| async move { ctx.db().page(query, GRANTS_PER_PART, at.as_ref()).await };
        into.app_sign_ins = lists.page("apps", read).await?.into_iter().map(Into::into).collect();
        Ok(())
    }

    async fn erase(&self, _: &Ctx, _: &mut Transaction<'_>, _: &Member) -> Result<()> {
        Ok(())
    }

    async fn finish_erasing(&self, ctx: &Ctx, erased: Folder) -> Result<bool> {
        sweep_page(ctx, Grant::of_member(erased)).await
    }

    async fn merge(&self, _: &Ctx, _: &mut Transaction<'_>, _: &mut Merging<'_>) -> Result<()> {
        Ok(())
    }

    async fn finish_merging(&self, ctx: &Ctx, _: &Vendor, from: Folder) -> Result<bool> {
        self.finish_erasing(ctx, from).await
    }
}
