//! Stamping a card.

use axum::http::HeaderMap;
use regulars_core::Ctx;
use regulars_core::loyalty::{self, CardSummary, Holder, Stamped};
use regulars_core::session::StaffCredential;
use regulars_http::{ApiResult, Json, Routes, ScanRequest};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(stamp))
}

#[derive(Serialize, ToSchema)]
struct StampReply {
    /// Always `STAMPED`.
    result: &'static str,
    card: CardSummary,
    member: Holder,
    /// Given when this stamp fills the card. It is good for one redemption, by this staff session.
    #[schema(required)]
    redeem_token: Option<String>,
    #[schema(required)]
    redeem_token_expires_in_seconds: Option<u64>,
}

/// Stamp the card whose token was scanned
#[utoipa::path(
    post, path = "/api/v1/staff/stamp", tag = "counter", security(("staff" = [])),
    params(("Idempotency-Key" = Option<String>, Header, description = "A retry with the same key gets the first answer.")),
    request_body = ScanRequest, responses((status = OK, body = StampReply))
)]
async fn stamp(
    ctx: Ctx,
    staff: StaffCredential,
    headers: HeaderMap,
    Json(body): Json<ScanRequest>,
) -> ApiResult<Json<StampReply>> {
    let Stamped { member, card, redeem } = loyalty::stamp(&ctx, &staff, &body.into_scan(&headers)?).await?;
    let (redeem_token, redeem_token_expires_in_seconds) =
        redeem.map(|it| (it.token, it.expires_in_seconds)).unzip();
    Ok(Json(StampReply { result: "STAMPED", card, member, redeem_token, redeem_token_expires_in_seconds }))
}
