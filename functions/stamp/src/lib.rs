//! Stamping a card, or only reading it.

use axum::http::HeaderMap;
use regulars_core::Ctx;
use regulars_core::access::scope::StaffCredential;
use regulars_core::base::cards::{CardBalance, CardMember, CardSummary, RedeemOffer, RewardView};
use regulars_core::features::counter;
use regulars_core::model::member::Stamped;
use regulars_http::{ApiResult, Json, Routes, scan};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(stamp)).routes(routes!(read_card))
}

#[derive(Deserialize, ToSchema)]
struct StampScan {
    /// Either form of the member's token, an offline code, a printed card's QR, or a `look_up_token`.
    member_rotating_token: String,
    /// 1 by default, and at most the vendor's `stamps_per_visit`.
    #[schema(minimum = 1, maximum = 10)]
    stamps: Option<u32>,
    #[schema(max_length = 200)]
    device_fingerprint: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Offer {
    /// Given when there is something to redeem. It is good for one redemption, by this staff session.
    #[schema(required)]
    redeem_token: Option<String>,
    #[schema(required)]
    redeem_token_expires_in_seconds: Option<u64>,
}

impl From<Option<RedeemOffer>> for Offer {
    fn from(offer: Option<RedeemOffer>) -> Self {
        let (redeem_token, redeem_token_expires_in_seconds) =
            offer.map(|it| (it.token, it.expires_in_seconds)).unzip();
        Self { redeem_token, redeem_token_expires_in_seconds }
    }
}

#[derive(Serialize, ToSchema)]
struct StampReply {
    /// Always `STAMPED`.
    result: &'static str,
    /// The active card, which is a new one if these stamps banked the last.
    card: CardSummary,
    member: CardMember,
    stamps_added: u32,
    /// Held for later, oldest first. A full card is not among them.
    rewards: Vec<RewardView>,
    /// Those of `rewards` that these stamps earned.
    rewards_earned: Vec<RewardView>,
    /// The ledger entry, for an undo.
    sequence: u32,
    #[serde(flatten)]
    offer: Offer,
}

/// Stamp the card whose token was scanned
#[utoipa::path(
    post, path = "/api/v1/staff/stamp", tag = "counter", security(("staff" = [])),
    params(("Idempotency-Key" = Option<String>, Header, description = "A retry with the same key gets the first answer.")),
    request_body = StampScan, responses((status = OK, body = StampReply))
)]
async fn stamp(
    ctx: Ctx,
    staff: StaffCredential,
    headers: HeaderMap,
    Json(body): Json<StampScan>,
) -> ApiResult<Json<StampReply>> {
    let scan = scan(body.member_rotating_token, body.device_fingerprint.as_deref(), &headers)?;
    let (member, stamped, offer) = counter::stamp(&ctx, &staff, &scan, body.stamps.unwrap_or(1)).await?;
    let Stamped { card, rewards, stamps_added, rewards_earned, sequence } = stamped;
    Ok(Json(StampReply {
        result: "STAMPED",
        card,
        member,
        stamps_added,
        rewards,
        rewards_earned,
        sequence,
        offer: offer.into(),
    }))
}

#[derive(Deserialize, ToSchema)]
struct ReadScan {
    /// Either form of the member's token, an offline code, or a printed card's QR.
    member_rotating_token: String,
}

#[derive(Serialize, ToSchema)]
struct ReadReply {
    member: CardMember,
    #[serde(flatten)]
    standing: CardBalance,
    #[serde(flatten)]
    offer: Offer,
}

/// See the card and rewards, without stamping
///
/// For a member who has come only to collect. The token is not spent.
#[utoipa::path(
    post, path = "/api/v1/staff/scan", tag = "counter", security(("staff" = [])),
    request_body = ReadScan, responses((status = OK, body = ReadReply))
)]
async fn read_card(
    ctx: Ctx,
    staff: StaffCredential,
    Json(body): Json<ReadScan>,
) -> ApiResult<Json<ReadReply>> {
    let (member, standing, offer) = counter::read_card(&ctx, &staff, &body.member_rotating_token).await?;
    Ok(Json(ReadReply { member, standing, offer: offer.into() }))
}
