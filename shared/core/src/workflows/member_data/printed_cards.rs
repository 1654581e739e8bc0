//! A member's printed cards: void with an erasure, and still good after a merge.

use async_trait::async_trait;

use super::{AccountExport, MemberData, Merging};
use crate::access::scope::MemberScope;
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

pub(super) struct PrintedCards;

#[async_trait]
impl MemberData for PrintedCards {
    async fn export(
        &self,
        _: &Ctx,
        scope: &MemberScope,
        _: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        into.printed_cards = scope.member.printed_cards.len();
        Ok(())
    }

    async fn erase(&self, _: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()> {
        member.void_printed_cards(tx);
        Ok(())
    }

    async fn finish_erasing(&self, _: &Ctx, _: Folder) -> Result<bool> {
        Ok(true)
    }

    async fn merge(&self, _: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        merging.kept.take_printed_cards(tx, merging.other);
        Ok(())
    }

    async fn finish_merging(&self, _: &Ctx, _: &Vendor, _: Folder) -> Result<bool> {
        Ok(true)
    }
}
