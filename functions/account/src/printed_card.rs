use regulars_core::Ctx;
use regulars_core::access::scope::MemberCredential;
use regulars_core::base::cards::CardBalance;
use regulars_core::workflows::printed_card;
use regulars_http::{ApiResult, Json, Routes};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(attach_printed_card))
}

#[derive(Deserialize, ToSchema)]
struct PrintedCode {
    /// The 16 letters and digits on the card. The text of its QR will not do.
    code: String,
}

/// Move a printed card's stamps to this account
///
/// Only for a card whose member has never had a phone or an email. The card goes on working.
#[utoipa::path(
    post, path = "/api/v1/me/printed-card", tag = "account", security(("member" = [])),
    request_body = PrintedCode, responses((status = OK, body = CardBalance))
)]
async fn attach_printed_card(
    ctx: Ctx,
    member: MemberCredential,
    Json(body): Json<PrintedCode>,
) -> ApiResult<Json<CardBalance>> {
    Ok(Json(printed_card::attach(&ctx, &member, &body.code).await?))
}
