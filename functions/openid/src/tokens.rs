//! What an app calls by itself. No cookie counts here, so pages on any site may call them too.

use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::features::openid::claims::UserInfo;
use regulars_core::features::openid::token::{self, AppScope, Revocation, TokenRequest, Tokens};
use regulars_core::{Ctx, Error};
use regulars_http::{Done, Json, Routes, Upload};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::oauth::{
    AppCredentials, OAuthError, OAuthErrorReply, authorization, is_form, parameters, refusal,
};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(openid_token))
        .routes(routes!(openid_user_info, openid_user_info_by_post))
        .routes(routes!(openid_revoke))
}

async fn calling_app(
    ctx: &Ctx,
    address: &VendorAddress,
    headers: &HeaderMap,
    form: &[u8],
) -> Result<AppScope, Error> {
    if !is_form(headers) {
        return Err(refusal("invalid_request", "Send a form, as application/x-www-form-urlencoded."));
    }
    let AppCredentials { client_id, client_secret } = AppCredentials::read(headers, form)?;
    AppScope::authenticate(ctx, address.open(ctx).await?, client_id.as_deref(), client_secret.as_deref())
        .await
}

/// Trade a code or a refresh token for tokens
///
/// The app sends its `client_id` and `client_secret` by HTTP Basic or in the form. A public app sends only its id.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/token", tag = "openid", security(()),
    request_body(content = TokenRequest, content_type = "application/x-www-form-urlencoded"),
    responses(
        (status = OK, body = Tokens),
        (status = BAD_REQUEST, body = OAuthErrorReply), (status = UNAUTHORIZED, body = OAuthErrorReply),
    )
)]
async fn openid_token(
    ctx: Ctx,
    address: VendorAddress,
    headers: HeaderMap,
    Upload(form): Upload,
) -> Result<impl IntoResponse, OAuthError> {
    let (app, request) = (calling_app(&ctx, &address, &headers, &form).await?, parameters(&form)?);
    Ok(([(header::PRAGMA, "no-cache")], Json(token::exchange(&ctx, &app, &request).await?)))
}

/// Revoke a refresh token or an access token, with its whole family
///
/// The app names itself as it does at the token endpoint. The member stays signed in to the vendor's pages.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/revoke", tag = "openid", security(()),
    request_body(content = Revocation, content_type = "application/x-www-form-urlencoded"),
    responses(
        (status = OK, body = Done),
        (status = BAD_REQUEST, body = OAuthErrorReply), (status = UNAUTHORIZED, body = OAuthErrorReply),
    )
)]
async fn openid_revoke(
    ctx: Ctx,
    address: VendorAddress,
    headers: HeaderMap,
    Upload(form): Upload,
) -> Result<Json<Done>, OAuthError> {
    let (app, request) = (calling_app(&ctx, &address, &headers, &form).await?, parameters(&form)?);
    token::revoke(&ctx, &app, &request).await?;
    Ok(Done::REPLY)
}

async fn user_info(
    ctx: &Ctx,
    address: &VendorAddress,
    token: Option<&str>,
) -> Result<Json<UserInfo>, OAuthError> {
    let token = token.ok_or(refusal("invalid_token", "Send the access token as Authorization: Bearer."))?;
    let vendor = address.open(ctx).await.map_err(|error| match error {
        Error::VendorSuspended => refusal("invalid_token", "This business is suspended."),
        other => other,
    })?;
    Ok(Json(token::user_info(ctx, &vendor, token).await?))
}

/// The member that an access token is for
///
/// Send the token as `Authorization: Bearer`.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/openid/userinfo", tag = "openid", security(()),
    responses((status = OK, body = UserInfo), (status = UNAUTHORIZED, body = OAuthErrorReply))
)]
async fn openid_user_info(
    ctx: Ctx,
    address: VendorAddress,
    headers: HeaderMap,
) -> Result<Json<UserInfo>, OAuthError> {
    user_info(&ctx, &address, authorization(&headers, "bearer")).await
}

#[derive(Deserialize, ToSchema)]
struct PostedAccessToken {
    /// In place of the header.
    access_token: Option<String>,
}

/// The member that an access token is for, by POST
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/userinfo", tag = "openid", security(()),
    request_body(content = Option<PostedAccessToken>, content_type = "application/x-www-form-urlencoded"),
    responses(
        (status = OK, body = UserInfo),
        (status = BAD_REQUEST, body = OAuthErrorReply), (status = UNAUTHORIZED, body = OAuthErrorReply),
    )
)]
async fn openid_user_info_by_post(
    ctx: Ctx,
    address: VendorAddress,
    headers: HeaderMap,
    Upload(form): Upload,
) -> Result<Json<UserInfo>, OAuthError> {
    let posted: PostedAccessToken = parameters(&form)?;
    user_info(&ctx, &address, authorization(&headers, "bearer").or(posted.access_token.as_deref())).await
}
