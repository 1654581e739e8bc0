use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, OwnerScope};
use regulars_core::base::calendar::DayRange;
use regulars_core::consumers::reports::{self, Report};
use regulars_core::features::ledger::{self, Ledger, LedgerFilter};
use regulars_core::features::message_usage::{self, MessageUsage, MessagesToday, Undelivered};
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Json, Query, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(ledger))
        .routes(routes!(activity_report))
        .routes(routes!(message_usage))
        .routes(routes!(messages_today))
        .routes(routes!(undelivered_messages))
}

/// The ledger, by day, branch, staff member or flag
#[utoipa::path(
    get, path = "/api/v1/admin/ledger", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    params(DayRange, LedgerFilter, Paging), responses((status = OK, body = Ledger))
)]
async fn ledger(
    ctx: Ctx,
    scope: AdminScope,
    Query(range): Query<DayRange>,
    Query(filter): Query<LedgerFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Ledger>> {
    Ok(Json(ledger::ledger(&ctx, &scope, range, &filter, &paging).await?))
}

/// Daily joins, stamps, redemptions and returning members, and rewards owed
///
/// The last 30 days by default, and at most 366. Everything up to this request is counted.
#[utoipa::path(
    get, path = "/api/v1/admin/report", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    params(DayRange), responses((status = OK, body = Report))
)]
async fn activity_report(
    ctx: Ctx,
    scope: AdminScope,
    Query(range): Query<DayRange>,
) -> ApiResult<Json<Report>> {
    Ok(Json(reports::report(&ctx, &scope, range).await?))
}

/// Messages sent each day, and the budgets
#[utoipa::path(
    get, path = "/api/v1/admin/messages", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MessageUsage))
)]
async fn message_usage(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<MessageUsage>> {
    Ok(Json(message_usage::message_usage(&ctx, &scope).await?))
}

/// Today's messages against the limits at which people are refused
#[utoipa::path(
    get, path = "/api/v1/admin/messages/today", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MessagesToday))
)]
async fn messages_today(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<MessagesToday>> {
    Ok(Json(message_usage::messages_today(&ctx, &scope).await?))
}

/// Messages of the last 30 days that were not delivered
#[utoipa::path(
    get, path = "/api/v1/admin/messages/undelivered", tag = "console", security(("owner" = [])),
    params(Paging), responses((status = OK, body = Undelivered))
)]
async fn undelivered_messages(
    ctx: Ctx,
    scope: OwnerScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Undelivered>> {
    Ok(Json(message_usage::undelivered(&ctx, &scope, &paging).await?))
}
