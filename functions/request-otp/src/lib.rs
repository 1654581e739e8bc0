//! Sending sign-in codes and links.

use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::channel::Channel;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::Country;
use regulars_core::base::language::Language;
use regulars_core::features::signin::{self, CodeRequest, CodeSent, Profile, Recipient};
use regulars_core::model::vendor::Method;
use regulars_http::{ApiResult, Json, KnownDevice, Routes};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(request_code)).routes(routes!(resend_code))
}

#[derive(Deserialize, ToSchema)]
struct OtpRequest {
    /// As people type it: international, or national in `country`. Give this or `email`.
    phone_e164: Option<String>,
    email: Option<String>,
    /// The vendor's, by default.
    country: Option<Country>,
    #[schema(max_length = 100)]
    name: Option<String>,
    channel: Option<Channel>,
    method: Option<Method>,
    consent_marketing: Option<bool>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    /// The `branch` in a poster's address. A new member records it; one that is unknown is ignored.
    branch_id: Option<String>,
    /// A path inside this vendor's pages, returned on signing in.
    next: Option<String>,
    /// From an earlier sign-in. Browsers that use cookies need not send it.
    device_token: Option<String>,
}

/// Send a sign-in code
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/otp/request", tag = "sign-in", security(()),
    request_body = OtpRequest, responses((status = OK, body = CodeSent))
)]
async fn request_code(
    ctx: Ctx,
    vendor: VendorAddress,
    device: KnownDevice,
    Json(body): Json<OtpRequest>,
) -> ApiResult<Json<CodeSent>> {
    let request = CodeRequest {
        profile: Profile::new(body.name.as_deref(), body.consent_marketing, body.language)?
            .at_branch(body.branch_id.as_deref()),
        recipient: Recipient { phone: body.phone_e164, email: body.email, country: body.country },
        channel: body.channel,
        method: body.method,
        next: body.next,
        device_token: body.device_token.or(device.member),
    };
    Ok(Json(signin::request_code(&ctx, &vendor, &request).await?))
}

#[derive(Deserialize, ToSchema)]
struct OtpResend {
    otp_id: ChallengeId,
    channel: Option<Channel>,
}

/// Send the same code again
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/otp/resend", tag = "sign-in", security(()),
    request_body = OtpResend, responses((status = OK, body = CodeSent))
)]
async fn resend_code(
    ctx: Ctx,
    vendor: VendorAddress,
    Json(body): Json<OtpResend>,
) -> ApiResult<Json<CodeSent>> {
    Ok(Json(signin::resend_code(&ctx, &vendor, body.otp_id, body.channel).await?))
}
