//! Forgetting a person. One transaction cuts access and clears the contact details; a job sweeps up the
//! rest. The ledger holds only the member's id, and stays as it is.

use crate::store::erasures;
use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::access::scope::{InPerson, MemberCredential, MemberFields, OwnerScope};
use crate::access::vendor::VendorScope;
use crate::base::ids::{MemberId, VendorId};
use crate::features::members::{audited, open};
use crate::features::portal::details::ClientFile;
use crate::features::sessions::require_recent_sign_in;
use crate::model::member::{self, Departure, Folder, Member, Traces};
use crate::model::vendor::Vendor;
use crate::store::db::{Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::workflows::member_data;
use crate::{Ctx, Result};

/// Adds the erasure to `tx`, which fails if the member has been active since `member` was read.
pub(crate) async fn erase(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &Vendor,
    mut member: Stored<Member>,
    departure: Option<Departure>,
) -> Result<()> {
    let (vendor_id, contacts) = (member.vendor_id, Vec::from_iter(member.contacts()));
    let file = ClientFile::of(ctx, Folder::of(&member)).await?;
    let external_id = file.external_id.as_deref().filter(|_| departure.is_some());
    Traces::of(ctx, vendor_id, &contacts, external_id)?.leave(ctx, tx, &member, departure).await?;
    for data in member_data::ALL {
        data.erase(ctx, tx, &member).await?;
    }
    member.blank(ctx.now);
    member::save(tx, vendor, &mut member, ctx.now)?;
    for member_id in member.records() {
        jobs::enqueue(tx, Some(vendor_id), SweepErasedMember { vendor_id, member_id }, ctx.now);
    }
    erasures::note(ctx);
    Ok(())
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SweepErasedMember {
    vendor_id: VendorId,
    member_id: MemberId,
}

#[async_trait]
impl Task for SweepErasedMember {
    const KIND: &'static str = "sweep_erased_member";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let (erased, mut is_all) = (Folder { vendor_id: self.vendor_id, member_id: self.member_id }, true);
        for data in member_data::ALL {
            is_all &= data.finish_erasing(ctx, erased).await?;
        }
        erasures::note(ctx);
        Ok(Progress::done_if(is_all))
    }
}

/// Returns the vendor that the member has left.
pub async fn delete_own_account(ctx: &Ctx, caller: &MemberCredential) -> Result<VendorScope> {
    retrying(|| async {
        let scope = caller.authorize(ctx).await?;
        require_recent_sign_in(ctx, &scope)?;
        let mut tx = ctx.db().transaction();
        let MemberFields { vendor, member, .. } = scope.into_fields();
        erase(ctx, &mut tx, &vendor, member, Some(Departure::OwnChoice)).await?;
        tx.commit().await.map(|_| vendor)
    })
    .await
}

pub async fn erase_member(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: MemberId) -> Result<()> {
    retrying(|| async {
        let mut tx = audited(ctx, scope, "member.erase", id);
        erase(ctx, &mut tx, &scope.vendor, open(ctx, scope, id).await?, None).await?;
        tx.commit().await.map(drop)
    })
    .await
}
