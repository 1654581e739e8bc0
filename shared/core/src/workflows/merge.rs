//! Making one member of two records of a person.
//!
//! One transaction moves the addresses, stamps, rewards and points, and erases the other record. Its ledger and its
//! points' history stay where they are, and are read with the survivor's. A job moves appointments and documents.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{InPerson, OwnerScope};
use crate::base::ids::{MemberId, VendorId};
use crate::features::members::{MemberRecord, open, open_as_seen, origin_of, save_edited};
use crate::model::member::{self, Folder, Member, Origin};
use crate::model::vendor::Vendor;
use crate::store::db::{Revision, Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::workflows::member_data::{self, Merging};
use crate::{Ctx, Error, Result};

/// Showing a card reads each one's ledger, and erasing a member takes two jobs for each.
const MOST_MERGED: usize = 10;

/// Where both records have something that a member has only one of, `kept`'s stands. The caller saves `kept`.
pub(super) async fn merge(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &Vendor,
    kept: &mut Stored<Member>,
    mut other: Stored<Member>,
    by: Origin,
) -> Result<()> {
    kept.merged.extend(other.records());
    if kept.merged.len() > MOST_MERGED {
        return Err(Error::conflict(
            "other_member_id",
            format!("At most {MOST_MERGED} records can be merged into one."),
        ));
    }
    let mut merging = Merging { vendor, kept, other: &mut other, by };
    for data in member_data::ALL {
        data.merge(ctx, tx, &mut merging).await?;
    }
    kept.name = kept.name.take().or(other.name.clone());
    kept.language = kept.language.or(other.language);
    kept.birthday = kept.birthday.or(other.birthday);
    kept.branch_id = kept.branch_id.or(other.branch_id);
    kept.joined_at = kept.joined_at.min(other.joined_at);
    kept.service_consent_at = kept.service_consent_at.or(other.service_consent_at);
    kept.last_sign_in_at = kept.last_sign_in_at.max(other.last_sign_in_at);
    kept.last_seen_at = kept.last_seen_at.max(other.last_seen_at);
    kept.imported.complete_from(&other.imported);

    other.blank(ctx.now);
    (other.merged, other.merged_into) = (Vec::new(), Some(kept.member_id));
    member::save(tx, vendor, &mut other, ctx.now)?;
    let rest = FinishMerge { vendor_id: vendor.vendor_id, from: other.member_id };
    jobs::enqueue(tx, Some(vendor.vendor_id), rest, ctx.now);
    Ok(())
}

/// The rest of a merge.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FinishMerge {
    vendor_id: VendorId,
    from: MemberId,
}

#[async_trait]
impl Task for FinishMerge {
    const KIND: &'static str = "hand_over";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let Some(vendor) = ctx.db().get(&Vendor::key(self.vendor_id)).await? else {
            return Ok(Progress::Done);
        };
        let (from, mut is_all) = (Folder { vendor_id: self.vendor_id, member_id: self.from }, true);
        for data in member_data::ALL {
            is_all &= data.finish_merging(ctx, &vendor, from).await?;
        }
        Ok(Progress::done_if(is_all))
    }
}

#[derive(Deserialize, ToSchema)]
pub struct Merger {
    /// That of the member who is kept.
    pub revision: Revision,
    /// The record that ends.
    pub other_member_id: MemberId,
    /// If given, that record must be unchanged too.
    pub other_revision: Option<Revision>,
}

/// Not for an impersonator, since it can give a member another address to sign in with.
pub async fn merge_members(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: MemberId,
    merger: &Merger,
) -> Result<MemberRecord> {
    if id == merger.other_member_id {
        return Err(Error::invalid("other_member_id", "Choose another member than this one."));
    }
    retrying(|| async {
        let (mut kept, other) = futures::try_join!(
            open_as_seen(ctx, scope, id, &merger.revision),
            open(ctx, scope, merger.other_member_id)
        )?;
        merger.other_revision.iter().try_for_each(|seen| other.require_revision(seen))?;
        let facts = json!({"member_id": id, "other_member_id": other.member_id});
        let mut tx = scope.transaction(ctx, "member.merge", facts);
        merge(ctx, &mut tx, &scope.vendor, &mut kept, other, origin_of(ctx, scope)).await?;
        save_edited(ctx, scope, tx, kept).await
    })
    .await
}
