//! Redeeming a full card, or a reward that was held for later.

use axum::http::HeaderMap;
use regulars_core::Ctx;
use regulars_core::access::scope::StaffCredential;
use regulars_core::base::cards::{CardMember, CardSummary, RewardView};
use regulars_core::base::ids::RewardId;
use regulars_core::features::counter;
use regulars_core::model::member::Redeemed;
use regulars_http::{ApiResult, Json, Routes, scan};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(redeem))
}

#[derive(Deserialize, ToSchema)]
struct RedeemScan {
    /// Either form of the member's token, an offline code or a `redeem_token`. For an ADMIN, also a `look_up_token` or a
    /// printed card's QR.
    #[serde(alias = "redeem_token")]
    member_rotating_token: String,
    /// Without it: the full card, or else the reward that would expire first, or else the oldest.
    reward_id: Option<RewardId>,
    #[schema(max_length = 200)]
    device_fingerprint: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct RedeemReply {
    /// Always `REDEEMED`.
    result: &'static str,
    /// What to hand over.
    reward: RewardView,
    /// `null` for a reward that was not a card of this member's.
    #[schema(required)]
    redeemed_card: Option<CardSummary>,
    /// The active card. Redeeming a held reward leaves it as it was.
    new_card: CardSummary,
    /// Those still held.
    rewards: Vec<RewardView>,
    member: CardMember,
    /// The ledger entry, for an undo.
    sequence: u32,
}

/// Redeem a reward of the member whose token was scanned
#[utoipa::path(
    post, path = "/api/v1/staff/redeem", tag = "counter", security(("staff" = [])),
    params(("Idempotency-Key" = Option<String>, Header, description = "A retry with the same key gets the first answer.")),
    request_body = RedeemScan, responses((status = OK, body = RedeemReply))
)]
async fn redeem(
    ctx: Ctx,
    staff: StaffCredential,
    headers: HeaderMap,
    Json(body): Json<RedeemScan>,
) -> ApiResult<Json<RedeemReply>> {
    let scan = scan(body.member_rotating_token, body.device_fingerprint.as_deref(), &headers)?;
    let (member, redeemed) = counter::redeem(&ctx, &staff, &scan, body.reward_id).await?;
    let Redeemed { reward, redeemed_card, new_card, rewards, sequence } = redeemed;
    Ok(Json(RedeemReply { result: "REDEEMED", reward, redeemed_card, new_card, rewards, member, sequence }))
}
