use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::PlatformScope;
use regulars_core::features::passkeys::{
    self, CreationOptions, Entrance, Holder, NewPasskey, PasskeyView, RequestOptions,
};
use regulars_http::consoles::PlatformSignedIn;
use regulars_http::{ApiResult, Done, Json, Path, Routes};
use utoipa_axum::routes;

use crate::{PasskeyList, PasskeyName, PasskeyPath, PasskeySignIn};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(platform_passkey_challenge))
        .routes(routes!(platform_passkey_sign_in))
        .routes(routes!(platform_passkey_options))
        .routes(routes!(list_platform_passkeys, add_platform_passkey))
        .routes(routes!(rename_platform_passkey, remove_platform_passkey))
}

/// Get a challenge for a platform admin's passkey
///
/// It is good for one sign-in, within 5 minutes.
#[utoipa::path(
    get, path = "/api/v1/platform/passkey/challenge", tag = "passkeys", security(()),
    responses((status = OK, body = RequestOptions))
)]
async fn platform_passkey_challenge(ctx: Ctx) -> ApiResult<Json<RequestOptions>> {
    Ok(Json(passkeys::request_options(&ctx, Entrance::Admins)?))
}

/// Sign a platform admin in with a passkey
#[utoipa::path(
    post, path = "/api/v1/platform/passkey/verify", tag = "passkeys", security(()),
    request_body = PasskeySignIn, responses((status = OK, body = PlatformSignedIn))
)]
async fn platform_passkey_sign_in(ctx: Ctx, Json(body): Json<PasskeySignIn>) -> ApiResult<impl IntoResponse> {
    let signed_in = passkeys::sign_in_admin(&ctx, &body.credential).await?;
    Ok(PlatformSignedIn::reply(&ctx, signed_in, body.session))
}

/// List a platform admin's own passkeys
#[utoipa::path(
    get, path = "/api/v1/platform/passkeys", tag = "passkeys",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PasskeyList))
)]
async fn list_platform_passkeys(ctx: Ctx, scope: PlatformScope) -> ApiResult<Json<PasskeyList>> {
    Ok(Json(PasskeyList { passkeys: passkeys::list(&ctx, Holder::Admin(&scope)).await? }))
}

/// Get the options for making a platform admin's passkey
///
/// It needs a sign-in within the last 10 minutes.
#[utoipa::path(
    get, path = "/api/v1/platform/passkeys/options", tag = "passkeys",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = CreationOptions))
)]
async fn platform_passkey_options(ctx: Ctx, scope: PlatformScope) -> ApiResult<Json<CreationOptions>> {
    Ok(Json(passkeys::creation_options(&ctx, Holder::Admin(&scope)).await?))
}

/// Add a platform admin's passkey
///
/// Send it within 5 minutes, in the session that got the options. Its holder is sent a notice.
#[utoipa::path(
    post, path = "/api/v1/platform/passkeys", tag = "passkeys",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    request_body = NewPasskey, responses((status = OK, body = PasskeyView))
)]
async fn add_platform_passkey(
    ctx: Ctx,
    scope: PlatformScope,
    Json(body): Json<NewPasskey>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::add(&ctx, Holder::Admin(&scope), &body).await?))
}

/// Rename a platform admin's passkey
#[utoipa::path(
    patch, path = "/api/v1/platform/passkeys/{passkey_id}", tag = "passkeys",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    request_body = PasskeyName, responses((status = OK, body = PasskeyView))
)]
async fn rename_platform_passkey(
    ctx: Ctx,
    scope: PlatformScope,
    Path(path): Path<PasskeyPath>,
    Json(body): Json<PasskeyName>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::rename(&ctx, Holder::Admin(&scope), path.passkey_id, &body.name).await?))
}

/// Remove a platform admin's passkey
#[utoipa::path(
    delete, path = "/api/v1/platform/passkeys/{passkey_id}", tag = "passkeys",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = Done))
)]
async fn remove_platform_passkey(
    ctx: Ctx,
    scope: PlatformScope,
    Path(path): Path<PasskeyPath>,
) -> ApiResult<Json<Done>> {
    passkeys::remove(&ctx, Holder::Admin(&scope), path.passkey_id).await?;
    Ok(Done::REPLY)
}
