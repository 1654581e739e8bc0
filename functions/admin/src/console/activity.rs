use regulars_core::Ctx;
use regulars_core::console::Paging;
use regulars_core::console::activity::{self, Ledger, LedgerFilter, MessageUsage, Report, Undelivered};
use regulars_core::reports::DayRange;
use regulars_core::session::{AdminScope, OwnerScope};
use regulars_http::{ApiResult, Json, Query, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(ledger))
        .routes(routes!(activity_report))
        .routes(routes!(message_usage))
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
    Ok(Json(activity::ledger(&ctx, &scope, range, &filter, &paging).await?))
}

/// Daily joins, stamps, redemptions and returning members, and rewards owed
///
/// The last 30 days by default, and at most 366. The figures trail the counter by a few seconds.
#[utoipa::path(
    get, path = "/api/v1/admin/report", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    params(DayRange), responses((status = OK, body = Report))
)]
async fn activity_report(
    ctx: Ctx,
    scope: AdminScope,
    Query(range): Query<DayRange>,
) -> ApiResult<Json<Report>> {
    Ok(Json(activity::report(&ctx, &scope, range).await?))
}

/// Messages sent each day, and the budgets
#[utoipa::path(
    get, path = "/api/v1/admin/messages", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MessageUsage))
)]
async fn message_usage(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<MessageUsage>> {
    Ok(Json(activity::message_usage(&ctx, &scope).await?))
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
    Ok(Json(activity::undelivered(&ctx, &scope, &paging).await?))
}
