//! All that the portal holds of one member: to give it to them, or to forget it.

use crate::store::paging::sweep_page;
use serde::Serialize;
use utoipa::ToSchema;

use super::appointments::{Appointment, AppointmentView};
use super::details::{ClientDetails, ClientFile};
use super::documents::{Document, DocumentClaim, DocumentCounts, ExportedDocument};
use super::points::PointsEntry;
use crate::model::member::{Folder, Member};
use crate::store::db::Cursor;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

const APPOINTMENTS_SWEPT_AT_ONCE: usize = 25;
/// At their largest, these and a part's history still fit in a reply.
const APPOINTMENTS_PER_PART: usize = 200;
const POINTS_PER_PART: usize = 500;
const DOCUMENTS_PER_PART: usize = 10;

/// It includes the parts that the vendor has switched off.
#[derive(Default, Serialize, ToSchema)]
pub struct PortalExport {
    #[schema(required)]
    pub external_id: Option<String>,
    #[serde(flatten)]
    pub details: ClientDetails,
    pub appointments: Vec<AppointmentView>,
    pub points: Vec<PointsEntry>,
    /// Without drafts and the vendor's internal notes.
    pub documents: Vec<ExportedDocument>,
}

pub(crate) async fn export(ctx: &Ctx, member: &Member, lists: &mut SideBySide) -> Result<PortalExport> {
    let folder = Folder::of(member);
    let points_of = |id| PointsEntry::of(folder.of_record(id));
    let appointments = |at: Option<Cursor>| async move {
        ctx.db().page(Appointment::of(folder), APPOINTMENTS_PER_PART, at.as_ref()).await
    };
    let points = |at: Option<Cursor>| async move {
        member.page_across(ctx, points_of, POINTS_PER_PART, at.as_ref()).await
    };
    let documents = |at: Option<Cursor>| async move {
        ctx.db().page(Document::of(folder), DOCUMENTS_PER_PART, at.as_ref()).await
    };
    let appointments = lists.page("appointments", appointments).await?;
    let points = lists.page("points", points).await?;
    let documents = lists.page("documents", documents).await?;
    let ClientFile { external_id, details } = ClientFile::of(ctx, folder).await?.into_inner();
    Ok(PortalExport {
        external_id,
        details,
        appointments: appointments.iter().map(Appointment::view).collect(),
        points,
        documents: documents.into_iter().filter_map(Document::exported).collect(),
    })
}

/// Deletes some of an erased member's items. Says whether that was all.
pub(crate) async fn sweep(ctx: &Ctx, folder: Folder) -> Result<bool> {
    let appointments = ctx.db().page(Appointment::of(folder), APPOINTMENTS_SWEPT_AT_ONCE, None).await?;
    let mut tx = ctx.db().transaction();
    appointments.items.iter().for_each(|it| Appointment::remove(&mut tx, folder.vendor_id, it));
    tx.discard(&DocumentCounts::key(folder));
    tx.commit().await?;

    let points = sweep_page(ctx, PointsEntry::of(folder)).await?;
    let documents = sweep_page(ctx, Document::of(folder)).await?;
    let claims = sweep_page(ctx, DocumentClaim::of(folder)).await?;
    Ok(appointments.next_cursor.is_none() && points && documents && claims)
}
