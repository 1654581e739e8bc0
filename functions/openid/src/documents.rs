//! Discovery and the published keys. They answer for a suspended vendor too.

use axum::http::{HeaderName, header};
use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::features::openid::{discovery, keys};
use regulars_http::{ApiResult, Json, Routes};
use utoipa_axum::routes;

/// A new key is published hours before it signs, so these minutes cannot hide it.
const FOR_ANYONE: [(HeaderName, &str); 2] =
    [(header::CACHE_CONTROL, "public, max-age=300"), (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")];

pub fn router() -> Routes {
    Routes::new().routes(routes!(openid_configuration)).routes(routes!(openid_keys))
}

/// The vendor's OpenID discovery document
#[utoipa::path(
    get, path = "/v/{slug}/.well-known/openid-configuration", tag = "openid", security(()),
    responses((status = OK, description = "As OpenID Connect Discovery defines it.", body = Object))
)]
async fn openid_configuration(ctx: Ctx, address: VendorAddress) -> ApiResult<impl IntoResponse> {
    Ok((FOR_ANYONE, Json(discovery::document(&ctx, &address.look_up(&ctx).await?)?)))
}

/// The keys that the vendor's tokens are signed with
#[utoipa::path(
    get, path = "/v/{slug}/.well-known/jwks.json", tag = "openid", security(()),
    responses((status = OK, description = "A JSON Web Key Set.", body = Object))
)]
async fn openid_keys(ctx: Ctx, address: VendorAddress) -> ApiResult<impl IntoResponse> {
    let vendor = address.look_up(&ctx).await?;
    Ok((FOR_ANYONE, Json(keys::key_set(&ctx, &vendor).await?)))
}
