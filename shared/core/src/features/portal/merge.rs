//! The portal's share of a merge.

use super::appointments::Appointment;
use super::details::{ClientFile, ExternalClaim};
use super::documents::Document;
use super::points::{PointsEntry, carried_over};
use crate::model::member::{self, Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::{Stored, Transaction};
use crate::{Ctx, Error, Result};

const TOO_MUCH: &str =
    "Together the records have too large a household, or too many fields. Remove some first.";

/// The caller saves both members in `tx`.
pub(crate) async fn merge_file_and_points(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &Vendor,
    from: Folder,
    to: Folder,
) -> Result<()> {
    let (given_file, mut file, given_points, points) = futures::try_join!(
        ClientFile::of(ctx, from),
        ClientFile::of(ctx, to),
        PointsEntry::latest(ctx, from),
        PointsEntry::latest(ctx, to),
    )?;
    if let Some(last) = given_points.filter(|last| last.balance > 0) {
        let reason = carried_over(vendor.language);
        PointsEntry::after(Some(&last), -last.balance, reason, ctx.now)?.append(tx, from);
        PointsEntry::after(points.as_ref(), last.balance, reason, ctx.now)?.append(tx, to);
    }
    if given_file.revision().is_some() {
        tx.delete(&given_file);
        let ClientFile { external_id, details } = given_file.into_inner();
        if let Some(id) = external_id {
            let claim = ExternalClaim::key(vendor.vendor_id, &id);
            if file.external_id.is_some() {
                tx.discard(&claim);
            } else {
                tx.overwrite(&claim, &ExternalClaim { member_id: to.member_id });
                file.external_id = Some(id);
            }
        }
        file.details.complete_from(details);
        file.details.require_within_limits().map_err(|_| Error::conflict("other_member_id", TOO_MUCH))?;
        tx.save(&file);
    }
    Ok(())
}

/// Moves one appointment or document. Says whether there was one.
pub(crate) async fn move_one_item(
    ctx: &Ctx,
    vendor: &Vendor,
    from: Folder,
    mut survivor: Stored<Member>,
) -> Result<bool> {
    let (mut tx, to) = (ctx.db().transaction(), Folder::of(&survivor));
    if let Some(appointment) = ctx.db().page(Appointment::of(from), 1, None).await?.items.pop() {
        Appointment::move_to(&mut tx, to, appointment);
    } else if let Some(document) = ctx.db().page(Document::oldest_first(from), 1, None).await?.items.pop() {
        Document::move_to(ctx, &mut tx, (from, to), document).await?;
    } else {
        return Ok(false);
    }
    member::save(&mut tx, vendor, &mut survivor, ctx.now)?;
    tx.commit().await.map(|_| true)
}
