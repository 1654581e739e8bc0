//! Turning a code or a link into a session.

use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::Code;
use regulars_core::features::signin;
use regulars_http::{ApiResult, Json, MemberSignedIn, Routes, SessionMode};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(verify_code)).routes(routes!(verify_link))
}

#[derive(Deserialize, ToSchema)]
struct OtpVerify {
    otp_id: ChallengeId,
    otp_code: String,
    /// From the reply to a request for a link. Without it, that request's name, language and consent are not applied to
    /// an existing member.
    link_binding: Option<String>,
    session: Option<SessionMode>,
}

/// Sign in with a code
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/otp/verify", tag = "sign-in", security(()),
    request_body = OtpVerify, responses((status = OK, body = MemberSignedIn))
)]
async fn verify_code(
    ctx: Ctx,
    vendor: VendorAddress,
    Json(body): Json<OtpVerify>,
) -> ApiResult<impl IntoResponse> {
    let (code, binding) = (Code::parse(&body.otp_code)?, body.link_binding.as_deref());
    let signed_in = signin::verify_bound_code(&ctx, &vendor, body.otp_id, &code, binding).await?;
    Ok(MemberSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Deserialize, ToSchema)]
struct LinkVerify {
    /// The link's fragment. The part before its dot is the `otp_id`.
    link_token: String,
    /// From the reply to the request, if this browser made it.
    link_binding: Option<String>,
    session: Option<SessionMode>,
}

/// Sign in with a link
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/link/verify", tag = "sign-in", security(()),
    request_body = LinkVerify, responses((status = OK, body = MemberSignedIn))
)]
async fn verify_link(
    ctx: Ctx,
    vendor: VendorAddress,
    Json(body): Json<LinkVerify>,
) -> ApiResult<impl IntoResponse> {
    let signed_in =
        signin::verify_link(&ctx, &vendor, &body.link_token, body.link_binding.as_deref()).await?;
    Ok(MemberSignedIn::reply(&ctx, signed_in, body.session))
}
