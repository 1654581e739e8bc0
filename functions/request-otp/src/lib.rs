//! Sending sign-in codes and links.

mod delivery;

use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::channel::Channel;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::Country;
use regulars_core::base::language::Language;
use regulars_core::features::signin::{self, CodeRequest, CodeSent, Profile, Recipient, Resend};
use regulars_core::model::vendor::Method;
use regulars_http::{ApiResult, Json, KnownDevice, Routes};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(request_code)).routes(routes!(resend_code)).merge(delivery::router())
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
    /// A page on one of the vendor's `allowed_origins`, which the link opens with its token in the fragment. The
    /// policy's `link_url` by default. Giving one asks for a link, unless `method` says otherwise.
    #[schema(max_length = 500)]
    link_url: Option<String>,
    /// The link leads to the vendor's page on this installation, even if the policy has a `link_url`.
    hosted_page: Option<bool>,
}

/// Send a sign-in code
///
/// For a browser or an app, since each IP address has a limit. A server uses `POST /api/v1/integrations/otp/request`.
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
        link_url: body.link_url,
        hosted_page: body.hosted_page.unwrap_or(false),
        reference: None,
    };
    Ok(Json(signin::request_code(&ctx, &vendor, &request).await?))
}

#[derive(Deserialize, ToSchema)]
struct OtpResend {
    otp_id: ChallengeId,
    channel: Option<Channel>,
    /// Another page for the link, if the code was asked for with one. The earlier links then stop working.
    #[schema(max_length = 500)]
    link_url: Option<String>,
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
    let request = Resend { otp_id: body.otp_id, channel: body.channel, link_url: body.link_url };
    Ok(Json(signin::resend_with(&ctx, &vendor, &request).await?))
}
