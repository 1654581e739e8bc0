//! Redeeming a full card for its reward and a new card.

use axum::http::HeaderMap;
use regulars_core::Ctx;
use regulars_core::loyalty::{self, CardSummary, Holder, Redeemed};
use regulars_core::session::StaffCredential;
use regulars_http::{ApiResult, Json, Routes, ScanRequest};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(redeem))
}

#[derive(Serialize, ToSchema)]
struct RedeemReply {
    /// Always `REDEEMED`.
    result: &'static str,
    redeemed_card: CardSummary,
    new_card: CardSummary,
    member: Holder,
}

/// Redeem the full card whose token was scanned
#[utoipa::path(
    post, path = "/api/v1/staff/redeem", tag = "counter", security(("staff" = [])),
    params(("Idempotency-Key" = Option<String>, Header, description = "A retry with the same key gets the first answer.")),
    request_body = ScanRequest, responses((status = OK, body = RedeemReply))
)]
async fn redeem(
    ctx: Ctx,
    staff: StaffCredential,
    headers: HeaderMap,
    Json(body): Json<ScanRequest>,
) -> ApiResult<Json<RedeemReply>> {
    let Redeemed { member, redeemed_card, new_card } =
        loyalty::redeem(&ctx, &staff, &body.into_scan(&headers)?).await?;
    Ok(Json(RedeemReply { result: "REDEEMED", redeemed_card, new_card, member }))
}
