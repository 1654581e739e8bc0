use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{OwnerScope, PlatformScope};
use regulars_core::base::ids::VendorId;
use regulars_core::features::audit_log::{AuditLog, Days, ExportFormat};
use regulars_core::model::audit::AuditEntry;
use regulars_core::store::db::{Cursor, Stored};
use regulars_http::{ApiResult, Json, Query, Routes};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::download::{CSV, download};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(vendor_audit_log))
        .routes(routes!(export_vendor_audit_log))
        .routes(routes!(platform_audit_log))
        .routes(routes!(export_platform_audit_log))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Period {
    /// The first day, such as 2030-01-31.
    #[param(format = Date)]
    from: Option<String>,
    /// The last day.
    #[param(format = Date)]
    to: Option<String>,
    cursor: Option<Cursor>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct OneVendor {
    /// Only this vendor's entries. It may have been deleted.
    vendor_id: Option<VendorId>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Export {
    /// `csv` by default.
    #[param(inline)]
    format: Option<ExportFormat>,
}

#[derive(Serialize, ToSchema)]
struct AuditPage {
    /// Newest first.
    entries: Vec<AuditEntry>,
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

impl Period {
    fn days(&self) -> Days<'_> {
        Days { from: self.from.as_deref(), to: self.to.as_deref() }
    }

    async fn page(self, ctx: &Ctx, log: AuditLog) -> ApiResult<Json<AuditPage>> {
        let page = log.page(ctx, self.cursor.as_ref()).await?;
        let entries = page.items.into_iter().map(Stored::into_inner).collect();
        Ok(Json(AuditPage { entries, next_cursor: page.next_cursor }))
    }

    async fn part(self, ctx: &Ctx, log: AuditLog, export: Export) -> ApiResult<impl IntoResponse + use<>> {
        let format = export.format.unwrap_or_default();
        let part = log.export(ctx, format, self.cursor).await?;
        Ok(match format {
            ExportFormat::Csv => download("audit.csv", CSV, part),
            ExportFormat::Jsonl => download("audit.jsonl", "application/x-ndjson", part),
        })
    }
}

/// The vendor's audit log
///
/// Days are in the vendor's time zone.
#[utoipa::path(
    get, path = "/api/v1/admin/audit", tag = "console", params(Period), security(("owner" = [])),
    responses((status = OK, body = AuditPage))
)]
async fn vendor_audit_log(
    ctx: Ctx,
    scope: OwnerScope,
    Query(period): Query<Period>,
) -> ApiResult<Json<AuditPage>> {
    let log = AuditLog::of_vendor(&scope, period.days())?;
    period.page(&ctx, log).await
}

/// Export a part of the vendor's audit log
///
/// The parts, joined in order, make one file.
#[utoipa::path(
    get, path = "/api/v1/admin/audit/export", tag = "console", params(Period, Export),
    security(("owner" = [])),
    responses((
        status = OK, content((String = "text/csv"), (String = "application/x-ndjson")),
        headers(("X-Next-Cursor" = String, description = "Where the next part begins. The last part has none."))
    ))
)]
async fn export_vendor_audit_log(
    ctx: Ctx,
    scope: OwnerScope,
    Query(period): Query<Period>,
    Query(export): Query<Export>,
) -> ApiResult<impl IntoResponse> {
    let log = AuditLog::of_vendor(&scope, period.days())?;
    period.part(&ctx, log, export).await
}

/// The installation's audit log
///
/// Days are in UTC.
#[utoipa::path(
    get, path = "/api/v1/platform/audit", tag = "platform", params(Period, OneVendor),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = AuditPage))
)]
async fn platform_audit_log(
    ctx: Ctx,
    scope: PlatformScope,
    Query(period): Query<Period>,
    Query(only): Query<OneVendor>,
) -> ApiResult<Json<AuditPage>> {
    let log = AuditLog::of_platform(&scope, only.vendor_id, period.days())?;
    period.page(&ctx, log).await
}

/// Export a part of the installation's audit log
///
/// The parts, joined in order, make one file.
#[utoipa::path(
    get, path = "/api/v1/platform/audit/export", tag = "platform", params(Period, OneVendor, Export),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((
        status = OK, content((String = "text/csv"), (String = "application/x-ndjson")),
        headers(("X-Next-Cursor" = String, description = "Where the next part begins. The last part has none."))
    ))
)]
async fn export_platform_audit_log(
    ctx: Ctx,
    scope: PlatformScope,
    Query(period): Query<Period>,
    Query(only): Query<OneVendor>,
    Query(export): Query<Export>,
) -> ApiResult<impl IntoResponse> {
    let log = AuditLog::of_platform(&scope, only.vendor_id, period.days())?;
    period.part(&ctx, log, export).await
}
