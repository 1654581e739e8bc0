//! Forgetting a person. One transaction cuts access and clears the contact details; a job sweeps up the
//! rest. The ledger holds only the member's id, and stays as it is.

use crate::access::scope::{MemberCredential, OwnerScope};
use crate::access::session::{Principal, Session};
use crate::access::vendor::VendorScope;
use crate::base::ids::{MemberId, VendorId};
use crate::features::members::{audited, open};
use crate::features::portal;
use crate::features::portal::details::ClientFile;
use crate::features::sessions::require_recent_sign_in;
use crate::features::signin::PendingChange;
use crate::messaging::notice::PendingNotice;
use crate::model::member::{ContactClaim, Folder, Member};
use crate::store::db::{Stored, Transaction, retrying, sweep_page};
use crate::store::jobs;
use crate::workflows::jobs::Task;
use crate::{Ctx, Result, Timestamp};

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
    pub(crate) fn blank(&mut self, now: Timestamp) {
        let mut loyalty = std::mem::take(&mut self.loyalty);
        loyalty.forget();
        *self = Member {
            loyalty,
            session_epoch: self.session_epoch + 1,
            erased_at: Some(now),
            merged: std::mem::take(&mut self.merged),
            unsaved: std::mem::take(&mut self.unsaved),
            ..Member::with_id(self.vendor_id, self.member_id, self.joined_at).into_inner()
        };
    }
}

/// Deletes some of what an erased member left behind. Says whether that was all.
pub(crate) async fn sweep(ctx: &Ctx, vendor_id: VendorId, member_id: MemberId) -> Result<bool> {
    let access = sweep_access(ctx, vendor_id, member_id).await?;
    Ok(portal::sweep(ctx, Folder { vendor_id, member_id }).await? && access)
}

pub(crate) async fn sweep_access(ctx: &Ctx, vendor: VendorId, member: MemberId) -> Result<bool> {
    if !PendingChange::withdraw(ctx, vendor, member).await? {
        return Ok(false);
    }
    let sessions = sweep_page(ctx, Session::of(Principal::member(vendor, member))).await?;
    Ok(sweep_page(ctx, PendingNotice::of(vendor, member)).await? && sessions)
}

/// Returns the vendor that the member has left.
pub async fn delete_own_account(ctx: &Ctx, caller: &MemberCredential) -> Result<VendorScope> {
    retrying(|| async {
        let scope = caller.authorize(ctx).await?;
        require_recent_sign_in(ctx, &scope)?;
        let mut tx = ctx.db().transaction();
        erase(ctx, &mut tx, scope.member).await?;
        tx.commit().await.map(|_| scope.vendor)
    })
    .await
}

pub async fn erase_member(ctx: &Ctx, scope: &OwnerScope, id: MemberId) -> Result<()> {
    retrying(|| async {
        let mut tx = audited(ctx, scope, "member.erase", id);
        erase(ctx, &mut tx, open(ctx, scope, id).await?).await?;
        tx.commit().await.map(drop)
    })
    .await
}
