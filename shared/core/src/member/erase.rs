//! Forgetting a person. One transaction cuts access and clears the contact details; a job sweeps up the
//! rest. The ledger holds only the member's id, and stays as it is.

use super::{ContactClaim, Member};
use crate::db::{Item, Query, Stored, Transaction};
use crate::delivery::PendingNotice;
use crate::ids::{MemberId, VendorId};
use crate::jobs::{self, Task};
use crate::portal::details::ClientFile;
use crate::portal::{self, Folder};
use crate::session::{Holder, Session};
use crate::signin::PendingChange;
use crate::{Ctx, Result, Timestamp};

const SWEPT_AT_ONCE: usize = 25;

/// Adds the erasure to `tx`, which fails if the member has been active since `member` was read.
pub(crate) async fn erase(ctx: &Ctx, tx: &mut Transaction<'_>, mut member: Stored<Member>) -> Result<()> {
    let vendor_id = member.vendor_id;
    for contact in member.contacts() {
        ContactClaim::release(ctx, tx, vendor_id, &contact).await?;
    }
    ClientFile::erase(ctx, tx, Folder::of(&member)).await?;
    member.blank(ctx.now);
    tx.save(&member);
    for member_id in member.records() {
        jobs::enqueue(tx, Some(vendor_id), Task::SweepErasedMember { vendor_id, member_id }, ctx.now);
    }
    Ok(())
}

impl Member {
    /// Built from a new member, so that a field added later is erased unless it is named here.
    pub(super) fn blank(&mut self, now: Timestamp) {
        let mut loyalty = std::mem::take(&mut self.loyalty);
        loyalty.forget();
        *self = Member {
            loyalty,
            session_epoch: self.session_epoch + 1,
            erased_at: Some(now),
            merged: std::mem::take(&mut self.merged),
            trail: std::mem::take(&mut self.trail),
            ..Member::with_id(self.vendor_id, self.member_id, self.joined_at).into_inner()
        };
    }
}

/// Deletes some of what an erased member left behind. Says whether that was all.
pub(crate) async fn sweep(ctx: &Ctx, vendor_id: VendorId, member_id: MemberId) -> Result<bool> {
    let access = sweep_access(ctx, vendor_id, member_id).await?;
    Ok(portal::sweep(ctx, Folder { vendor_id, member_id }).await? && access)
}

pub(super) async fn sweep_access(ctx: &Ctx, vendor: VendorId, member: MemberId) -> Result<bool> {
    if !PendingChange::withdraw(ctx, vendor, member).await? {
        return Ok(false);
    }
    let sessions = sweep_page(ctx, Session::of(Holder::member(vendor, member))).await?;
    Ok(sweep_page(ctx, PendingNotice::of(vendor, member)).await? && sessions)
}

pub(crate) async fn sweep_page<T: Item>(ctx: &Ctx, query: Query<T>) -> Result<bool> {
    let page = ctx.db().page(query, SWEPT_AT_ONCE, None).await?;
    let mut tx = ctx.db().transaction();
    page.items.iter().for_each(|item| tx.discard(item.key()));
    tx.commit().await?;
    Ok(page.next_cursor.is_none())
}
