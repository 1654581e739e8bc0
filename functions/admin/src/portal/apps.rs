use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::base::ids::ClientId;
use regulars_core::features::openid::apps::{self, AppEdit, AppRecord, AppWithSecret, Apps, NewApp};
use regulars_http::{ApiResult, Done, Json, Path, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_apps, create_app))
        .routes(routes!(edit_app, delete_app))
        .routes(routes!(replace_app_secret))
}

/// The vendor's OpenID issuer, and the apps that members may sign in to
#[utoipa::path(
    get, path = "/api/v1/admin/apps", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = Apps))
)]
async fn list_apps(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<Apps>> {
    Ok(Json(apps::list(&ctx, &scope).await?))
}

/// Register an app
#[utoipa::path(
    post, path = "/api/v1/admin/apps", tag = "connections", security(("owner" = [])),
    request_body = NewApp, responses((status = OK, body = AppWithSecret))
)]
async fn create_app(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<NewApp>,
) -> ApiResult<Json<AppWithSecret>> {
    Ok(Json(apps::create(&ctx, &scope, body).await?))
}

/// Change an app's name or addresses
#[utoipa::path(
    patch, path = "/api/v1/admin/apps/{client_id}", tag = "connections", security(("owner" = [])),
    request_body = AppEdit, responses((status = OK, body = AppRecord))
)]
async fn edit_app(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ClientId>,
    Json(body): Json<AppEdit>,
) -> ApiResult<Json<AppRecord>> {
    Ok(Json(apps::edit(&ctx, &scope, id, &body).await?))
}

/// Replace an app's secret
#[utoipa::path(
    post, path = "/api/v1/admin/apps/{client_id}/secret", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = AppWithSecret))
)]
async fn replace_app_secret(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ClientId>,
) -> ApiResult<Json<AppWithSecret>> {
    Ok(Json(apps::replace_secret(&ctx, &scope, id).await?))
}

/// Remove an app, which ends its refresh tokens
#[utoipa::path(
    delete, path = "/api/v1/admin/apps/{client_id}", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn delete_app(ctx: Ctx, scope: OwnerScope, Path(id): Path<ClientId>) -> ApiResult<Json<Done>> {
    apps::remove(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}
