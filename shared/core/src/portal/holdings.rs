//! All that the portal holds of one member: to give it to them, or to forget it.

use serde::Serialize;
use utoipa::ToSchema;

use super::Folder;
use super::appointments::{Appointment, AppointmentView};
use super::details::{ClientDetails, ClientFile};
use super::documents::{Document, DocumentClaim, DocumentCounts, ExportedDocument};
use super::points::PointsEntry;
use crate::db::{Item, Query, Stored};
use crate::member::{Member, sweep_page};
use crate::{Ctx, Result};

const READ_AT_ONCE: usize = 1000;
const APPOINTMENTS_SWEPT_AT_ONCE: usize = 25;

/// It includes the parts that the vendor has switched off.
#[derive(Serialize, ToSchema)]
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

pub(crate) async fn export(ctx: &Ctx, member: &Member) -> Result<PortalExport> {
    let folder = Folder::of(member);
    let (file, appointments, points, documents) = futures::try_join!(
        ClientFile::of(ctx, folder),
        all(ctx, || Appointment::of(folder)),
        all(ctx, || PointsEntry::of(folder)),
        all(ctx, || Document::of(folder)),
    )?;
    let ClientFile { external_id, details } = file.into_inner();
    Ok(PortalExport {
        external_id,
        details,
        appointments: appointments.iter().map(Appointment::view).collect(),
        points,
        documents: documents.into_iter().filter_map(Document::exported).collect(),
    })
}

async fn all<T: Item>(ctx: &Ctx, query: impl Fn() -> Query<T>) -> Result<Vec<T>> {
    let (mut items, mut cursor) = (Vec::new(), None);
    loop {
        let page = ctx.db().page(query(), READ_AT_ONCE, cursor.as_ref()).await?;
        items.extend(page.items.into_iter().map(Stored::into_inner));
        cursor = page.next_cursor;
        if cursor.is_none() {
            return Ok(items);
        }
    }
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
