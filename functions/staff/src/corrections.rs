use regulars_core::Ctx;
use regulars_core::access::scope::{StaffCredential, StaffScope};
use regulars_core::base::cards::{CardBalance, CardMember};
use regulars_core::base::ids::MemberId;
use regulars_core::features::counter::{self, LookedUp};
use regulars_http::{ApiResult, Json, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(look_up)).routes(routes!(undo_own))
}

#[derive(Deserialize, ToSchema)]
struct LookUp {
    /// A whole phone number or email address, as people type it.
    contact: String,
}

/// Find a member who has forgotten their phone
///
/// Stamp and redeem take the `look_up_token`, and mark their entry `LOOK_UP`.
#[utoipa::path(
    post, path = "/api/v1/staff/look-up", tag = "counter", security(("staff" = [])),
    request_body = LookUp, responses((status = OK, body = LookedUp))
)]
async fn look_up(ctx: Ctx, scope: StaffScope, Json(body): Json<LookUp>) -> ApiResult<Json<LookedUp>> {
    Ok(Json(counter::look_up(&ctx, &scope, &body.contact).await?))
}

/// Both are in the reply of the stamp or redemption.
#[derive(Deserialize, ToSchema)]
struct OwnEntry {
    member_id: MemberId,
    sequence: u32,
}

#[derive(Serialize, ToSchema)]
struct UndoReply {
    /// Always `UNDONE`.
    result: &'static str,
    member: CardMember,
    #[serde(flatten)]
    standing: CardBalance,
}

/// Undo your own last stamp or redemption, within 5 minutes
///
/// Repeating the request changes nothing more.
#[utoipa::path(
    post, path = "/api/v1/staff/undo", tag = "counter", security(("staff" = [])),
    request_body = OwnEntry, responses((status = OK, body = UndoReply))
)]
async fn undo_own(
    ctx: Ctx,
    staff: StaffCredential,
    Json(body): Json<OwnEntry>,
) -> ApiResult<Json<UndoReply>> {
    let (member, standing) = counter::undo_own(&ctx, &staff, body.member_id, body.sequence).await?;
    Ok(Json(UndoReply { result: "UNDONE", member, standing }))
}
