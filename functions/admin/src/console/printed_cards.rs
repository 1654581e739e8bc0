use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, InPerson};
use regulars_core::base::ids::MemberId;
use regulars_core::features::members::MemberRecord;
use regulars_core::features::printed_cards::{self, BlankCard, CardReplacement};
use regulars_http::{ApiResult, Json, Path, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(create_printed_cards))
        .routes(routes!(replace_printed_card, revoke_printed_card))
}

#[derive(Deserialize, ToSchema)]
struct PrintRun {
    #[schema(minimum = 1, maximum = 90)]
    count: u32,
}

#[derive(Serialize, ToSchema)]
struct BlankCards {
    cards: Vec<BlankCard>,
}

/// Make blank cards to print
///
/// Their codes are shown only this once.
#[utoipa::path(
    post, path = "/api/v1/admin/printed-cards", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = PrintRun, responses((status = OK, body = BlankCards))
)]
async fn create_printed_cards(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Json(body): Json<PrintRun>,
) -> ApiResult<Json<BlankCards>> {
    Ok(Json(BlankCards { cards: printed_cards::print(&ctx, &scope, body.count).await? }))
}

/// Give a member a printed card, in place of any that they have
#[utoipa::path(
    put, path = "/api/v1/admin/members/{member_id}/printed-card", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = CardReplacement, responses((status = OK, body = MemberRecord))
)]
async fn replace_printed_card(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Path(id): Path<MemberId>,
    Json(body): Json<CardReplacement>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(printed_cards::replace(&ctx, &scope, id, &body).await?))
}

/// Stop a member's printed cards from working
///
/// The stamps stay.
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}/printed-card", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MemberRecord))
)]
async fn revoke_printed_card(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(printed_cards::revoke(&ctx, &scope, id).await?))
}
