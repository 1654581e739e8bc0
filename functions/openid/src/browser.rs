//! Where an app sends a browser, and what our own page asks on its way back.

use axum::http::request::Parts;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use regulars_core::Ctx;
use regulars_core::access::scope::MemberCredential;
use regulars_core::access::session::Role;
use regulars_core::access::vendor::{VendorAddress, VendorScope};
use regulars_core::features::openid::authorize::{self, Arrival, AuthorizationRequest, Mistake, Onward};
use regulars_core::features::openid::handover::{self, HandoverProgress, HandoverRequest};
use regulars_core::features::openid::sign_out::{self, SignOutRequest, WayBack};
use regulars_http::{ApiResult, Json, Query, Routes, Upload, credential, member_cookie};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::oauth::parameters;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(openid_authorize, openid_authorize_by_post))
        .routes(routes!(openid_handover))
        .routes(routes!(openid_sign_out, openid_sign_out_by_post))
        .routes(routes!(openid_way_back))
}

fn redirect(Onward { address, problem }: Onward) -> Response {
    let headers = [(header::LOCATION, address.as_str()), (header::REFERRER_POLICY, "no-referrer")];
    (StatusCode::SEE_OTHER, headers, problem.unwrap_or_default()).into_response()
}

fn query(request: &Parts) -> &[u8] {
    request.uri.query().unwrap_or_default().as_bytes()
}

async fn begin(ctx: &Ctx, address: &VendorAddress, request: &Parts, encoded: &[u8]) -> ApiResult<Response> {
    let vendor = address.look_up(ctx).await?;
    let Ok(asked) = parameters(encoded) else {
        return Ok(redirect(Mistake::RepeatedParameter.explained(ctx, &vendor, None)?));
    };
    let arrival = Arrival {
        session: member_cookie(request, &vendor.slug),
        may_hide_cookie: request.method == Method::POST,
        in_frame: request.headers.get("sec-fetch-dest").is_some_and(|place| place == "iframe"),
    };
    Ok(redirect(authorize::authorize(ctx, &vendor, &asked, arrival).await?))
}

/// Begin signing in to an app
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/openid/authorize", tag = "openid", security(()), params(AuthorizationRequest),
    responses((status = SEE_OTHER, description = "To the vendor's page, or back to the app with a code or an error."))
)]
async fn openid_authorize(ctx: Ctx, address: VendorAddress, request: Parts) -> ApiResult<Response> {
    begin(&ctx, &address, &request, query(&request)).await
}

/// Begin signing in to an app, by a form
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/authorize", tag = "openid", security(()),
    request_body(content = AuthorizationRequest, content_type = "application/x-www-form-urlencoded"),
    responses((status = SEE_OTHER, description = "To the vendor's page, or back to the app with a code or an error."))
)]
async fn openid_authorize_by_post(
    ctx: Ctx,
    address: VendorAddress,
    request: Parts,
    Upload(form): Upload,
) -> ApiResult<Response> {
    begin(&ctx, &address, &request, &form).await
}

/// The next step of a sign-in to an app
///
/// For our own page, which sends the member's session if there is one.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/handover", tag = "openid", security(()),
    request_body = HandoverRequest, responses((status = OK, body = HandoverProgress))
)]
async fn openid_handover(
    ctx: Ctx,
    vendor: VendorScope,
    request: Parts,
    Json(body): Json<HandoverRequest>,
) -> ApiResult<Json<HandoverProgress>> {
    let session = credential(&request, Role::Member).and_then(MemberCredential::new).ok();
    Ok(Json(handover::advance(&ctx, &vendor, &body, session.as_ref()).await?))
}

async fn end(ctx: &Ctx, address: &VendorAddress, encoded: &[u8]) -> ApiResult<Response> {
    let vendor = address.look_up(ctx).await?;
    Ok(redirect(match parameters(encoded) {
        Ok(asked) => sign_out::sign_out(ctx, &vendor, &asked).await?,
        Err(_) => Mistake::RepeatedParameter.explained(ctx, &vendor, None)?,
    }))
}

/// Sign out of an app and the vendor's pages
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/openid/logout", tag = "openid", security(()), params(SignOutRequest),
    responses((status = SEE_OTHER, description = "To the vendor's page, which then returns to the app."))
)]
async fn openid_sign_out(ctx: Ctx, address: VendorAddress, request: Parts) -> ApiResult<Response> {
    end(&ctx, &address, query(&request)).await
}

/// Sign out of an app and the vendor's pages, by a form
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/openid/logout", tag = "openid", security(()),
    request_body(content = SignOutRequest, content_type = "application/x-www-form-urlencoded"),
    responses((status = SEE_OTHER, description = "To the vendor's page, which then returns to the app."))
)]
async fn openid_sign_out_by_post(
    ctx: Ctx,
    address: VendorAddress,
    Upload(form): Upload,
) -> ApiResult<Response> {
    end(&ctx, &address, &form).await
}

#[derive(Serialize, ToSchema)]
struct AfterSignOut {
    /// `null` unless the app has registered the address.
    #[schema(required)]
    address: Option<String>,
}

/// Where to return to after signing out
///
/// For our own page.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/openid/way-back", tag = "openid", security(()), params(WayBack),
    responses((status = OK, body = AfterSignOut))
)]
async fn openid_way_back(
    ctx: Ctx,
    vendor: VendorScope,
    Query(asked): Query<WayBack>,
) -> ApiResult<Json<AfterSignOut>> {
    Ok(Json(AfterSignOut { address: sign_out::way_back(&ctx, &vendor, &asked).await? }))
}
