use axum::http::HeaderMap;
use regulars_core::access::scope::{StaffCredential, StaffScope};
use regulars_core::base::cards::{CardMember, CardSummary, RewardView};
use regulars_core::base::ids::SessionId;
use regulars_core::features::counter::{self, CheckedIn};
use regulars_core::model::member::Stamped;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Json, Routes, scan};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(check_in)).routes(routes!(stamp_queued))
}

/// Say that this scanner has no scans waiting
///
/// No scan of this shift will count as more than a minute earlier than this. Call it after signing in, and every few
/// minutes while nothing waits.
#[utoipa::path(
    post, path = "/api/v1/staff/check-in", tag = "counter", security(("staff" = [])),
    responses((status = OK, body = CheckedIn))
)]
async fn check_in(ctx: Ctx, scope: StaffScope) -> ApiResult<Json<CheckedIn>> {
    Ok(Json(counter::check_in(&ctx, &scope).await?))
}

#[derive(Deserialize, ToSchema)]
struct QueuedScan {
    /// The text of the member's QR code or printed card.
    member_rotating_token: String,
    /// 1 by default, and at most the vendor's `stamps_per_visit`.
    #[schema(minimum = 1, maximum = 10)]
    stamps: Option<u32>,
    /// From the last check-in before the scan.
    shift_id: SessionId,
    /// By the server's clock, as the scanner reckons it.
    scanned_at: Timestamp,
    #[schema(max_length = 200)]
    device_fingerprint: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct QueuedStampReply {
    /// Always `STAMPED`.
    result: &'static str,
    member: CardMember,
    card: CardSummary,
    /// Held for later, oldest first. A full card is not among them.
    rewards: Vec<RewardView>,
    /// The ledger entry.
    sequence: u32,
}

/// Stamp a card that was scanned without a connection
///
/// It is judged at `scanned_at`, and put down to the shift that scanned it. Any staff session may send it.
#[utoipa::path(
    post, path = "/api/v1/staff/queued-stamp", tag = "counter", security(("staff" = [])),
    params(("Idempotency-Key" = String, Header, description = "If the scan was first tried at `/staff/stamp`, the same key as there.")),
    request_body = QueuedScan, responses((status = OK, body = QueuedStampReply))
)]
async fn stamp_queued(
    ctx: Ctx,
    staff: StaffCredential,
    headers: HeaderMap,
    Json(body): Json<QueuedScan>,
) -> ApiResult<Json<QueuedStampReply>> {
    let scan = scan(body.member_rotating_token, body.device_fingerprint.as_deref(), &headers)?;
    let (stamps, when) = (body.stamps.unwrap_or(1), (body.shift_id, body.scanned_at));
    let (member, Stamped { card, rewards, sequence, .. }) =
        counter::stamp_queued(&ctx, &staff, &scan, stamps, when).await?;
    Ok(Json(QueuedStampReply { result: "STAMPED", member, card, rewards, sequence }))
}
