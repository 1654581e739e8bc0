//! An admin in a vendor's console, with the owner's rights.

use serde_json::json;

use super::vendors;
use crate::access::scope::{PlatformScope, WriterScope};
use crate::access::session::{IssuedSession, Principal, Session};
use crate::base::ids::{PlatformAdminId, VendorId};
use crate::base::input::{in_range, text};
use crate::base::time::minutes;
use crate::model::owner::Owner;
use crate::model::platform::Impersonation;
use crate::store::db::{Cursor, Page, retrying};
use crate::{Ctx, Error, Result};

const MOST_MINUTES: u32 = 30;
const PAGE_SIZE: usize = 100;

/// Ends the admin's earlier impersonation, if there is one.
pub async fn impersonate(
    ctx: &Ctx,
    scope: &WriterScope,
    vendor_id: VendorId,
    reason: &str,
    length_minutes: Option<u32>,
) -> Result<(IssuedSession, Impersonation)> {
    let reason = text::line("reason", reason, 300)?;
    let lifetime = minutes(in_range("minutes", length_minutes.unwrap_or(MOST_MINUTES), 1..=MOST_MINUTES)?);
    let vendor = vendors::read(ctx, vendor_id).await?;
    vendor.require_open()?;
    let session = Session::new(ctx, Principal::owner(vendor_id, scope.admin.admin_id.0), 0, lifetime);
    let impersonation = Impersonation {
        admin_id: scope.admin.admin_id,
        admin_name: scope.admin.name.clone(),
        vendor_id,
        vendor_slug: vendor.slug.clone(),
        owner_id: Owner::of(ctx, vendor_id).await?.map(|owner| owner.owner_id),
        session_id: session.session_id,
        reason,
        started_at: ctx.now,
        expires_at: session.expires_at,
    };

    let payload = json!({
        "reason": impersonation.reason, "owner_id": impersonation.owner_id, "expires_at": session.expires_at,
    });
    let mut tx = scope.transaction(ctx, Some(vendor_id), "impersonation.start", payload);
    // A demotion that lands first would have found no record to delete.
    tx.require_unchanged(&scope.admin);
    tx.overwrite(&Impersonation::key(impersonation.admin_id), &impersonation);
    let session = session.issue(ctx, &mut tx, Some(&vendor))?;
    tx.commit().await?;
    Ok((session, impersonation))
}

pub async fn list_impersonations(
    ctx: &Ctx,
    _: &PlatformScope,
    cursor: Option<&Cursor>,
) -> Result<Page<Impersonation>> {
    let mut page = ctx.db().page(Impersonation::all(), PAGE_SIZE, cursor).await?;
    page.items.retain(|it| ctx.now < it.expires_at);
    Ok(page)
}

/// An admin stops their own; a SUPER_ADMIN, anyone's.
pub async fn stop_impersonation(ctx: &Ctx, scope: &WriterScope, admin: PlatformAdminId) -> Result<()> {
    retrying(|| async {
        let current = ctx.db().get(&Impersonation::key(admin)).await?;
        let current = current.filter(|it| ctx.now < it.expires_at).ok_or(Error::NotFound("impersonation"))?;
        if admin != scope.admin.admin_id {
            scope.require_super_admin()?;
        }
        let mut tx =
            scope.transaction(ctx, Some(current.vendor_id), "impersonation.stop", json!({"admin_id": admin}));
        tx.delete(&current);
        tx.commit().await.map(drop)
    })
    .await
}
