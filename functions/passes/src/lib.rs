//! The card in Apple Wallet and Google Wallet: what members ask for, and what the wallets do.

mod devices;

use std::time::{Duration, UNIX_EPOCH};

use axum::http::header;
use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{MemberCredential, MemberScope};
use regulars_core::access::vendor::VendorAddress;
use regulars_core::features::passes::apple::{self, PassFile};
use regulars_core::features::passes::google::{self, SaveLink};
use regulars_core::features::passes::{self, OwnPasses, pictures};
use regulars_core::model::pass::PassKind;
use regulars_http::{ApiResult, Done, Json, Navigating, Path, Routes};
use serde::Deserialize;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(my_passes))
        .routes(routes!(my_apple_pass, revoke_my_apple_pass))
        .routes(routes!(my_google_pass, revoke_my_google_pass))
        .routes(routes!(pass_picture))
        .merge(devices::router())
}

/// The wallets on offer, and the member's passes
#[utoipa::path(
    get, path = "/api/v1/me/passes", tag = "member", security(("member" = [])),
    responses((status = OK, body = OwnPasses))
)]
async fn my_passes(ctx: Ctx, scope: MemberScope) -> Json<OwnPasses> {
    Json(passes::list_own(&ctx, &scope))
}

/// The card as a pass for Apple Wallet
///
/// It is the same pass each time, until it is revoked.
#[utoipa::path(
    get, path = "/api/v1/me/passes/apple", tag = "member", security(("member" = [])),
    params(("vendor" = Option<String>, Query, description = "In place of `X-Vendor`, for a link on the vendor's own pages.")),
    responses((status = OK, content(("application/vnd.apple.pkpass"))))
)]
async fn my_apple_pass(ctx: Ctx, Navigating(member): Navigating) -> ApiResult<impl IntoResponse> {
    Ok(file_reply(apple::download(&ctx, &member).await?))
}

fn file_reply(PassFile { content, changed_at }: PassFile) -> impl IntoResponse {
    let changed_at = UNIX_EPOCH + Duration::from_secs(changed_at.seconds().cast_unsigned());
    let kind = [
        (header::CONTENT_TYPE, "application/vnd.apple.pkpass"),
        (header::CONTENT_DISPOSITION, "inline; filename=\"card.pkpass\""),
    ];
    (kind, [(header::LAST_MODIFIED, httpdate::fmt_http_date(changed_at))], content)
}

/// A link that saves the card to Google Wallet
///
/// It is the same pass each time, until it is revoked.
#[utoipa::path(
    get, path = "/api/v1/me/passes/google", tag = "member", security(("member" = [])),
    responses((status = OK, body = SaveLink))
)]
async fn my_google_pass(ctx: Ctx, member: MemberCredential) -> ApiResult<Json<SaveLink>> {
    Ok(Json(google::save_link(&ctx, &member).await?))
}

/// Stop the member's Apple Wallet pass from working
#[utoipa::path(
    delete, path = "/api/v1/me/passes/apple", tag = "member", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn revoke_my_apple_pass(ctx: Ctx, member: MemberCredential) -> ApiResult<Json<Done>> {
    passes::revoke_own(&ctx, &member, PassKind::Apple).await?;
    Ok(Done::REPLY)
}

/// Stop the member's Google Wallet pass from working
#[utoipa::path(
    delete, path = "/api/v1/me/passes/google", tag = "member", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn revoke_my_google_pass(ctx: Ctx, member: MemberCredential) -> ApiResult<Json<Done>> {
    passes::revoke_own(&ctx, &member, PassKind::Google).await?;
    Ok(Done::REPLY)
}

#[derive(Deserialize)]
struct PicturePath {
    look: String,
    picture: String,
}

/// A picture that Google Wallet shows on a pass
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/images/passes/{look}/{picture}", tag = "wallets", security(()),
    responses((status = OK, content(("image/png"))))
)]
async fn pass_picture(
    ctx: Ctx,
    address: VendorAddress,
    Path(path): Path<PicturePath>,
) -> ApiResult<impl IntoResponse> {
    let picture =
        pictures::for_google(&ctx, &address.look_up(&ctx).await?, &path.look, &path.picture).await?;
    let caching =
        if picture.is_lasting { "public, max-age=31536000, immutable" } else { "public, max-age=300" };
    Ok(([(header::CONTENT_TYPE, "image/png"), (header::CACHE_CONTROL, caching)], picture.png))
}
