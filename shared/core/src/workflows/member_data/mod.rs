//! Everything that holds data about a member. Export, erasure and merging each run this one list, and the trait has no
//! defaults, so a new feature must say what becomes of its data in all three.

mod app_sign_ins;
mod export;
mod features;
mod passes;
mod passkeys;
mod printed_cards;

use async_trait::async_trait;

use app_sign_ins::AppSignIns;
pub use export::{AccountExport, export};
use features::{Addresses, Cards, Consents, Portal, Sessions};
use passes::Passes;
use passkeys::MemberPasskeys;
use printed_cards::PrintedCards;

use crate::access::scope::MemberScope;
use crate::model::member::{Folder, Member, Origin};
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

pub(crate) const ALL: [&dyn MemberData; 9] =
    [&Cards, &PrintedCards, &Passes, &Portal, &Addresses, &Consents, &Sessions, &MemberPasskeys, &AppSignIns];

/// Two records of one person. The caller saves both.
pub(crate) struct Merging<'a> {
    pub vendor: &'a Vendor,
    pub kept: &'a mut Member,
    pub other: &'a mut Member,
    pub by: Origin,
}

#[async_trait]
pub(crate) trait MemberData: Sync {
    /// Fills in its share of one part of the member's own export.
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        lists: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()>;

    /// What must go with the erasure itself.
    async fn erase(&self, ctx: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()>;

    /// Deletes some of the rest. Says whether that was all.
    async fn finish_erasing(&self, ctx: &Ctx, erased: Folder) -> Result<bool>;

    /// What must move with the merge itself.
    async fn merge(&self, ctx: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()>;

    /// Moves or deletes some of the rest. Says whether that was all.
    async fn finish_merging(&self, ctx: &Ctx, vendor: &Vendor, from: Folder) -> Result<bool>;
}
