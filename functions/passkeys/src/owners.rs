use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::features::passkeys::{
    self, CreationOptions, Entrance, Holder, NewPasskey, PasskeyView, RequestOptions,
};
use regulars_http::consoles::OwnerSignedIn;
use regulars_http::{ApiResult, Done, Json, Path, Routes};
use utoipa_axum::routes;

use crate::{PasskeyList, PasskeyName, PasskeyPath, PasskeySignIn};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(owner_passkey_challenge))
        .routes(routes!(owner_passkey_sign_in))
        .routes(routes!(owner_passkey_options))
        .routes(routes!(list_owner_passkeys, add_owner_passkey))
        .routes(routes!(rename_owner_passkey, remove_owner_passkey))
}

/// Get a challenge for an owner's passkey
///
/// It is good for one sign-in, within 5 minutes.
#[utoipa::path(
    get, path = "/api/v1/owners/passkey/challenge", tag = "passkeys", security(()),
    responses((status = OK, body = RequestOptions))
)]
async fn owner_passkey_challenge(ctx: Ctx) -> ApiResult<Json<RequestOptions>> {
    Ok(Json(passkeys::request_options(&ctx, Entrance::Owners)?))
}

/// Sign an owner in with a passkey
#[utoipa::path(
    post, path = "/api/v1/owners/passkey/verify", tag = "passkeys", security(()),
    request_body = PasskeySignIn, responses((status = OK, body = OwnerSignedIn))
)]
async fn owner_passkey_sign_in(ctx: Ctx, Json(body): Json<PasskeySignIn>) -> ApiResult<impl IntoResponse> {
    let signed_in = passkeys::sign_in_owner(&ctx, &body.credential).await?;
    Ok(OwnerSignedIn::reply(&ctx, signed_in, body.session))
}

/// List an owner's own passkeys
#[utoipa::path(
    get, path = "/api/v1/admin/passkeys", tag = "passkeys", security(("owner" = [])),
    responses((status = OK, body = PasskeyList))
)]
async fn list_owner_passkeys(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<PasskeyList>> {
    Ok(Json(PasskeyList { passkeys: passkeys::list(&ctx, Holder::Owner(&scope)).await? }))
}

/// Get the options for making an owner's passkey
///
/// It needs a sign-in within the last 10 minutes.
#[utoipa::path(
    get, path = "/api/v1/admin/passkeys/options", tag = "passkeys", security(("owner" = [])),
    responses((status = OK, body = CreationOptions))
)]
async fn owner_passkey_options(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<CreationOptions>> {
    Ok(Json(passkeys::creation_options(&ctx, Holder::Owner(&scope)).await?))
}

/// Add an owner's passkey
///
/// Send it within 5 minutes, in the session that got the options. Its holder is sent a notice.
#[utoipa::path(
    post, path = "/api/v1/admin/passkeys", tag = "passkeys", security(("owner" = [])),
    request_body = NewPasskey, responses((status = OK, body = PasskeyView))
)]
async fn add_owner_passkey(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<NewPasskey>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::add(&ctx, Holder::Owner(&scope), &body).await?))
}

/// Rename an owner's passkey
#[utoipa::path(
    patch, path = "/api/v1/admin/passkeys/{passkey_id}", tag = "passkeys", security(("owner" = [])),
    request_body = PasskeyName, responses((status = OK, body = PasskeyView))
)]
async fn rename_owner_passkey(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(path): Path<PasskeyPath>,
    Json(body): Json<PasskeyName>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::rename(&ctx, Holder::Owner(&scope), path.passkey_id, &body.name).await?))
}

/// Remove an owner's passkey
#[utoipa::path(
    delete, path = "/api/v1/admin/passkeys/{passkey_id}", tag = "passkeys", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn remove_owner_passkey(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(path): Path<PasskeyPath>,
) -> ApiResult<Json<Done>> {
    passkeys::remove(&ctx, Holder::Owner(&scope), path.passkey_id).await?;
    Ok(Done::REPLY)
}
