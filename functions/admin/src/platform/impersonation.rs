use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{PlatformScope, WriterScope};
use regulars_core::base::ids::{PlatformAdminId, VendorId};
use regulars_core::features::platform;
use regulars_core::model::platform::Impersonation;
use regulars_core::store::db::{Cursor, Stored};
use regulars_http::consoles::HandedSession;
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes, SessionMode};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Paging;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(start_impersonation))
        .routes(routes!(list_impersonations))
        .routes(routes!(stop_impersonation))
}

#[derive(Deserialize, ToSchema)]
struct ImpersonationRequest {
    /// The vendor's owner can read it in their audit log.
    #[schema(max_length = 300)]
    reason: String,
    /// 30 by default.
    #[schema(minimum = 1, maximum = 30)]
    minutes: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct ImpersonationStarted {
    #[serde(flatten)]
    session: HandedSession,
    impersonation: Impersonation,
}

/// Enter a vendor's console with its owner's rights
///
/// The new session comes the way the admin's own did: as a token, or as a cookie. It ends the admin's
/// earlier impersonation.
#[utoipa::path(
    post, path = "/api/v1/platform/vendors/{vendor_id}/impersonate", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    request_body = ImpersonationRequest, responses((status = OK, body = ImpersonationStarted))
)]
async fn start_impersonation(
    ctx: Ctx,
    scope: WriterScope,
    mode: SessionMode,
    Path(vendor): Path<VendorId>,
    Json(body): Json<ImpersonationRequest>,
) -> ApiResult<impl IntoResponse> {
    let (session, impersonation) =
        platform::impersonate(&ctx, &scope, vendor, &body.reason, body.minutes).await?;
    let (cookies, session) = HandedSession::new(&ctx, session, Some(mode));
    Ok((cookies, Json(ImpersonationStarted { session, impersonation })))
}

#[derive(Serialize, ToSchema)]
struct ImpersonationList {
    impersonations: Vec<Impersonation>,
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

/// The impersonations under way
#[utoipa::path(
    get, path = "/api/v1/platform/impersonations", tag = "platform", params(Paging),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = ImpersonationList))
)]
async fn list_impersonations(
    ctx: Ctx,
    scope: PlatformScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<ImpersonationList>> {
    let page = platform::list_impersonations(&ctx, &scope, paging.cursor.as_ref()).await?;
    let impersonations = page.items.into_iter().map(Stored::into_inner).collect();
    Ok(Json(ImpersonationList { impersonations, next_cursor: page.next_cursor }))
}

/// Stop an admin's impersonation
///
/// An ADMIN stops their own; a SUPER_ADMIN, anyone's.
#[utoipa::path(
    delete, path = "/api/v1/platform/impersonations/{admin_id}", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = Done))
)]
async fn stop_impersonation(
    ctx: Ctx,
    scope: WriterScope,
    Path(admin): Path<PlatformAdminId>,
) -> ApiResult<Json<Done>> {
    platform::stop_impersonation(&ctx, &scope, admin).await?;
    Ok(Done::REPLY)
}
