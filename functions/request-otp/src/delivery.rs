use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::ids::ChallengeId;
use regulars_core::features::signin::{self, CodeDelivery};
use regulars_http::{ApiResult, Json, Routes};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(code_delivery))
}

#[derive(Deserialize, ToSchema)]
struct OtpDeliveryQuery {
    otp_id: ChallengeId,
}

/// Whether a code's email has bounced
///
/// Ask every few seconds while the person waits. It changes nothing, and is a POST only to keep the id out of addresses.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/otp/delivery", tag = "sign-in", security(()),
    request_body = OtpDeliveryQuery, responses((status = OK, body = CodeDelivery))
)]
async fn code_delivery(
    ctx: Ctx,
    vendor: VendorAddress,
    Json(body): Json<OtpDeliveryQuery>,
) -> ApiResult<Json<CodeDelivery>> {
    Ok(Json(signin::code_delivery(&ctx, &vendor, body.otp_id).await?))
}
