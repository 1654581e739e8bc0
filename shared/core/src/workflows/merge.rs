//! Making one member of two records of a person.
//!
//! One transaction moves the addresses, stamps, rewards and points, and erases the other record. Its ledger and its
//! points' history stay where they are, and are read with the survivor's. A job moves appointments and documents.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::OwnerScope;
use crate::base::ids::{MemberId, VendorId};
use crate::consumers::webhooks::{self, Happening};
use crate::features::members::{MemberRecord, open, open_as_seen, origin_of, save_edited};
use crate::features::portal;
use crate::model::member::{CardEditor, ContactClaim, Folder, Member, Origin};
use crate::model::vendor::Vendor;
use crate::store::db::{Revision, Stored, Transaction, retrying};
use crate::store::jobs;
use crate::workflows::erase::sweep_access;
use crate::workflows::jobs::Task;
use crate::{Ctx, Error, Result};

/// Showing a card reads each one's ledger, and erasing a member takes two jobs for each.
const MOST_MERGED: usize = 10;
const MOVED_IN_A_STEP: usize = 20;

/// Where both records have something that a member has only one of, `kept`'s stands. The caller saves `kept`.
pub(crate) async fn merge(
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
    kept.apply_due(vendor, ctx.now)?;
    other.apply_due(vendor, ctx.now)?;
    CardEditor::open(kept, vendor, by, ctx.now).absorb(&mut other)?;
    portal::merge_file_and_points(ctx, tx, vendor, Folder::of(&other), Folder::of(kept)).await?;
    for contact in other.contacts() {
        if kept.contacts().any(|held| held.field() == contact.field()) {
            ContactClaim::release(ctx, tx, vendor.vendor_id, &contact).await?;
        } else {
            tx.overwrite(
                &ContactClaim::key(vendor.vendor_id, &contact),
                &ContactClaim { member_id: kept.member_id },
            );
            kept.take_over(&contact, &other);
        }
    }
    kept.name = kept.name.take().or(other.name.clone());
    kept.language = kept.language.or(other.language);
    kept.birthday = kept.birthday.or(other.birthday);
    kept.branch_id = kept.branch_id.or(other.branch_id);
    kept.joined_at = kept.joined_at.min(other.joined_at);
    kept.service_consent_at = kept.service_consent_at.or(other.service_consent_at);
    kept.last_sign_in_at = kept.last_sign_in_at.max(other.last_sign_in_at);
    kept.imported.complete_from(&other.imported);

    // Settling may have given either of them a birthday's reward.
    webhooks::announce(tx, vendor, &other, ctx.now);
    webhooks::announce(tx, vendor, kept, ctx.now);
    let merged = Happening::MemberMerged { other_member_id: other.member_id };
    webhooks::queue(tx, vendor, kept.member_id, merged, ctx.now);

    other.blank(ctx.now);
    (other.merged, other.merged_into) = (Vec::new(), Some(kept.member_id));
    tx.save(&other);
    let rest = FinishMerge { vendor_id: vendor.vendor_id, from: other.member_id };
    jobs::enqueue(tx, Some(vendor.vendor_id), Task::HandOver(rest), ctx.now);
    Ok(())
}

/// The rest of a merge.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FinishMerge {
    vendor_id: VendorId,
    from: MemberId,
}

impl FinishMerge {
    /// Says whether that was all.
    pub async fn step(&self, ctx: &Ctx) -> Result<bool> {
        for _ in 0..MOVED_IN_A_STEP {
            if !retrying(|| self.move_one(ctx)).await? {
                return sweep_access(ctx, self.vendor_id, self.from).await;
            }
        }
        Ok(false)
    }

    /// If the survivor has been erased meanwhile, that erasure sweeps up what is left here.
    async fn move_one(&self, ctx: &Ctx) -> Result<bool> {
        let Some(survivor) = Member::survivors(ctx, self.vendor_id, [self.from]).await?.remove(&self.from)
        else {
            return Ok(false);
        };
        portal::move_one_item(ctx, Folder::of(&survivor).of_record(self.from), &survivor).await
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

pub async fn merge_members(
    ctx: &Ctx,
    scope: &OwnerScope,
    id: MemberId,
    merger: &Merger,
) -> Result<MemberRecord> {
    // It can give a member another address to sign in with.
    scope.forbid_impersonation()?;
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
