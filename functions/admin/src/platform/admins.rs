use regulars_core::Ctx;
use regulars_core::access::scope::{PlatformScope, SuperAdminScope};
use regulars_core::base::ids::PlatformAdminId;
use regulars_core::base::input::Email;
use regulars_core::base::password::Password;
use regulars_core::features::platform::{self, AdminChanges, NewAdmin};
use regulars_core::model::platform::{AdminRole, AdminStatus};
use regulars_core::store::db::{Cursor, Revision};
use regulars_http::consoles::PlatformAdminView;
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Paging;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_platform_admins, create_platform_admin))
        .routes(routes!(update_platform_admin, remove_platform_admin))
}

#[derive(Serialize, ToSchema)]
struct PlatformAdminList {
    admins: Vec<PlatformAdminView>,
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

/// List the platform's admins
#[utoipa::path(
    get, path = "/api/v1/platform/admins", tag = "platform", params(Paging),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformAdminList))
)]
async fn list_platform_admins(
    ctx: Ctx,
    scope: PlatformScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<PlatformAdminList>> {
    let page = platform::list_admins(&ctx, &scope, paging.cursor.as_ref()).await?;
    let admins = page.items.into_iter().map(Into::into).collect();
    Ok(Json(PlatformAdminList { admins, next_cursor: page.next_cursor }))
}

#[derive(Deserialize, ToSchema)]
struct NewPlatformAdmin {
    email: String,
    #[schema(max_length = 100)]
    name: String,
    role: AdminRole,
    /// The admin can replace it while signing in.
    #[schema(min_length = 10, max_length = 128)]
    password: String,
}

/// Add a platform admin
#[utoipa::path(
    post, path = "/api/v1/platform/admins", tag = "platform", security(("super_admin" = [])),
    request_body = NewPlatformAdmin, responses((status = OK, body = PlatformAdminView))
)]
async fn create_platform_admin(
    ctx: Ctx,
    scope: SuperAdminScope,
    Json(body): Json<NewPlatformAdmin>,
) -> ApiResult<Json<PlatformAdminView>> {
    let email = Email::parse(&body.email)?;
    let password = Password::chosen("password", &body.password)?.hash().await?;
    let new = NewAdmin { email, name: body.name, role: body.role, password };
    Ok(Json(platform::create_admin(&ctx, &scope, new).await?.into()))
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PlatformAdminChanges {
    revision: Revision,
    #[schema(max_length = 100)]
    name: Option<String>,
    role: Option<AdminRole>,
    status: Option<AdminStatus>,
    /// Ends the admin's sessions.
    #[schema(min_length = 10, max_length = 128)]
    password: Option<String>,
}

/// Change a platform admin
///
/// The last active SUPER_ADMIN cannot be disabled or demoted.
#[utoipa::path(
    patch, path = "/api/v1/platform/admins/{admin_id}", tag = "platform", security(("super_admin" = [])),
    request_body = PlatformAdminChanges, responses((status = OK, body = PlatformAdminView))
)]
async fn update_platform_admin(
    ctx: Ctx,
    scope: SuperAdminScope,
    Path(id): Path<PlatformAdminId>,
    Json(body): Json<PlatformAdminChanges>,
) -> ApiResult<Json<PlatformAdminView>> {
    let PlatformAdminChanges { revision, name, role, status, password } = body;
    let password = password.map(|typed| Password::chosen("password", &typed)).transpose()?;
    let changes = AdminChanges { revision, name, role, status, password };
    Ok(Json(platform::update_admin(&ctx, &scope, id, &changes).await?.into()))
}

/// Remove a platform admin
///
/// The last active SUPER_ADMIN cannot be removed.
#[utoipa::path(
    delete, path = "/api/v1/platform/admins/{admin_id}", tag = "platform", security(("super_admin" = [])),
    responses((status = OK, body = Done))
)]
async fn remove_platform_admin(
    ctx: Ctx,
    scope: SuperAdminScope,
    Path(id): Path<PlatformAdminId>,
) -> ApiResult<Json<Done>> {
    platform::remove_admin(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}
