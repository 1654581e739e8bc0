use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::MemberScope;
use regulars_core::access::vendor::VendorScope;
use regulars_core::features::passkeys::{
    self, Assertion, CreationOptions, Entrance, Holder, NewPasskey, PasskeyView, RequestOptions,
};
use regulars_http::{ApiResult, Done, Json, MemberSignedIn, Path, Routes, SessionMode};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::{PasskeyList, PasskeyName, PasskeyPath};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(member_passkey_challenge))
        .routes(routes!(member_passkey_sign_in))
        .routes(routes!(member_passkey_options))
        .routes(routes!(list_member_passkeys, add_member_passkey))
        .routes(routes!(rename_member_passkey, remove_member_passkey))
}

/// Get a challenge for a member's passkey
///
/// It is good for one sign-in, within 5 minutes.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/members/passkey/challenge", tag = "passkeys", security(()),
    responses((status = OK, body = RequestOptions))
)]
async fn member_passkey_challenge(ctx: Ctx, vendor: VendorScope) -> ApiResult<Json<RequestOptions>> {
    Ok(Json(passkeys::request_options(&ctx, Entrance::Members(&vendor))?))
}

#[derive(Deserialize, ToSchema)]
struct MemberPasskeySignIn {
    credential: Assertion,
    /// A path inside the vendor's pages. It is checked before the passkey, and returned.
    next: Option<String>,
    session: Option<SessionMode>,
}

/// Sign a member in with a passkey
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/passkey/verify", tag = "passkeys", security(()),
    request_body = MemberPasskeySignIn, responses((status = OK, body = MemberSignedIn))
)]
async fn member_passkey_sign_in(
    ctx: Ctx,
    vendor: VendorScope,
    Json(body): Json<MemberPasskeySignIn>,
) -> ApiResult<impl IntoResponse> {
    let signed_in = passkeys::sign_in_member(&ctx, &vendor, &body.credential, body.next.as_deref()).await?;
    Ok(MemberSignedIn::reply(&ctx, signed_in, body.session))
}

/// List a member's own passkeys
#[utoipa::path(
    get, path = "/api/v1/me/passkeys", tag = "passkeys", security(("member" = [])),
    responses((status = OK, body = PasskeyList))
)]
async fn list_member_passkeys(ctx: Ctx, scope: MemberScope) -> ApiResult<Json<PasskeyList>> {
    Ok(Json(PasskeyList { passkeys: passkeys::list(&ctx, Holder::Member(&scope)).await? }))
}

/// Get the options for making a member's passkey
///
/// It needs a sign-in within the last 10 minutes.
#[utoipa::path(
    get, path = "/api/v1/me/passkeys/options", tag = "passkeys", security(("member" = [])),
    responses((status = OK, body = CreationOptions))
)]
async fn member_passkey_options(ctx: Ctx, scope: MemberScope) -> ApiResult<Json<CreationOptions>> {
    Ok(Json(passkeys::creation_options(&ctx, Holder::Member(&scope)).await?))
}

/// Add a member's passkey
///
/// Send it within 5 minutes, in the session that got the options. Its holder is sent a notice.
#[utoipa::path(
    post, path = "/api/v1/me/passkeys", tag = "passkeys", security(("member" = [])),
    request_body = NewPasskey, responses((status = OK, body = PasskeyView))
)]
async fn add_member_passkey(
    ctx: Ctx,
    scope: MemberScope,
    Json(body): Json<NewPasskey>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::add(&ctx, Holder::Member(&scope), &body).await?))
}

/// Rename a member's passkey
#[utoipa::path(
    patch, path = "/api/v1/me/passkeys/{passkey_id}", tag = "passkeys", security(("member" = [])),
    request_body = PasskeyName, responses((status = OK, body = PasskeyView))
)]
async fn rename_member_passkey(
    ctx: Ctx,
    scope: MemberScope,
    Path(path): Path<PasskeyPath>,
    Json(body): Json<PasskeyName>,
) -> ApiResult<Json<PasskeyView>> {
    Ok(Json(passkeys::rename(&ctx, Holder::Member(&scope), path.passkey_id, &body.name).await?))
}

/// Remove a member's passkey
#[utoipa::path(
    delete, path = "/api/v1/me/passkeys/{passkey_id}", tag = "passkeys", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn remove_member_passkey(
    ctx: Ctx,
    scope: MemberScope,
    Path(path): Path<PasskeyPath>,
) -> ApiResult<Json<Done>> {
    passkeys::remove(&ctx, Holder::Member(&scope), path.passkey_id).await?;
    Ok(Done::REPLY)
}
