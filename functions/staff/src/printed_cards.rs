use regulars_core::Ctx;
use regulars_core::access::scope::StaffScope;
use regulars_core::base::cards::CardMember;
use regulars_core::features::printed_cards;
use regulars_http::{ApiResult, Json, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(enrol))
}

#[derive(Deserialize, ToSchema)]
struct CardEnrolment {
    /// Of a blank printed card.
    qr_text: String,
    /// It lets an admin find them when the card is lost.
    name: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct CardEnrolled {
    member: CardMember,
}

/// Make a member of someone with a printed card and no address
///
/// It gives no stamp. Repeating the request changes nothing more.
#[utoipa::path(
    post, path = "/api/v1/staff/enrol", tag = "counter", security(("staff" = [])),
    request_body = CardEnrolment, responses((status = OK, body = CardEnrolled))
)]
async fn enrol(
    ctx: Ctx,
    scope: StaffScope,
    Json(body): Json<CardEnrolment>,
) -> ApiResult<Json<CardEnrolled>> {
    let member = printed_cards::enrol(&ctx, &scope, &body.qr_text, body.name.as_deref()).await?;
    Ok(Json(CardEnrolled { member }))
}
