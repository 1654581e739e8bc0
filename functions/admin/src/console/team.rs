use regulars_core::Ctx;
use regulars_core::access::scope::AdminScope;
use regulars_core::access::scope::InPerson;
use regulars_core::base::ids::{BranchId, StaffId};
use regulars_core::features::team::branches::{self, BranchEdit, BranchRecord, NewBranch};
use regulars_core::features::team::staff::{self, NewStaff, PinReset, StaffEdit, StaffRecord, StaffWithPin};
use regulars_http::{ApiResult, Done, Json, Path, Routes};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_branches, create_branch))
        .routes(routes!(edit_branch))
        .routes(routes!(list_staff, create_staff))
        .routes(routes!(edit_staff, delete_staff))
        .routes(routes!(disable_staff))
        .routes(routes!(enable_staff))
        .routes(routes!(reset_staff_pin))
}

#[derive(Serialize, ToSchema)]
struct Branches {
    branches: Vec<BranchRecord>,
}

/// All branches, oldest first
#[utoipa::path(
    get, path = "/api/v1/admin/branches", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = Branches))
)]
async fn list_branches(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<Branches>> {
    Ok(Json(Branches { branches: branches::list(&ctx, &scope).await? }))
}

/// Add a branch
#[utoipa::path(
    post, path = "/api/v1/admin/branches", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = NewBranch, responses((status = OK, body = BranchRecord))
)]
async fn create_branch(
    ctx: Ctx,
    scope: AdminScope,
    Json(body): Json<NewBranch>,
) -> ApiResult<Json<BranchRecord>> {
    Ok(Json(branches::create(&ctx, &scope, &body).await?))
}

/// Rename, deactivate or reactivate a branch
///
/// The last active branch, and one with enabled staff, stay active.
#[utoipa::path(
    put, path = "/api/v1/admin/branches/{branch_id}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = BranchEdit, responses((status = OK, body = BranchRecord))
)]
async fn edit_branch(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<BranchId>,
    Json(body): Json<BranchEdit>,
) -> ApiResult<Json<BranchRecord>> {
    Ok(Json(branches::edit(&ctx, &scope, id, &body).await?))
}

#[derive(Serialize, ToSchema)]
struct StaffList {
    staff: Vec<StaffRecord>,
}

/// All staff, by name
#[utoipa::path(
    get, path = "/api/v1/admin/staff", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = StaffList))
)]
async fn list_staff(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<StaffList>> {
    Ok(Json(StaffList { staff: staff::list(&ctx, &scope).await? }))
}

/// Add a staff member
///
/// Only the owner may make, change or remove ADMIN staff.
#[utoipa::path(
    post, path = "/api/v1/admin/staff", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = NewStaff, responses((status = OK, body = StaffWithPin))
)]
async fn create_staff(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Json(body): Json<NewStaff>,
) -> ApiResult<Json<StaffWithPin>> {
    Ok(Json(staff::create(&ctx, &scope, &body).await?))
}

/// Change a staff member's name, role or branch
///
/// A new role or branch ends their sessions.
#[utoipa::path(
    put, path = "/api/v1/admin/staff/{staff_id}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = StaffEdit, responses((status = OK, body = StaffRecord))
)]
async fn edit_staff(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<StaffId>,
    Json(body): Json<StaffEdit>,
) -> ApiResult<Json<StaffRecord>> {
    Ok(Json(staff::edit(&ctx, &scope, id, &body).await?))
}

/// Disable a staff member, and end their sessions
#[utoipa::path(
    post, path = "/api/v1/admin/staff/{staff_id}/disable", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = StaffRecord))
)]
async fn disable_staff(ctx: Ctx, scope: AdminScope, Path(id): Path<StaffId>) -> ApiResult<Json<StaffRecord>> {
    Ok(Json(staff::disable(&ctx, &scope, id).await?))
}

/// Enable a staff member, with the PIN they had
#[utoipa::path(
    post, path = "/api/v1/admin/staff/{staff_id}/enable", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = StaffRecord))
)]
async fn enable_staff(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Path(id): Path<StaffId>,
) -> ApiResult<Json<StaffRecord>> {
    Ok(Json(staff::enable(&ctx, &scope, id).await?))
}

/// Replace a staff member's PIN, and end their sessions
#[utoipa::path(
    post, path = "/api/v1/admin/staff/{staff_id}/pin", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = PinReset, responses((status = OK, body = StaffWithPin))
)]
async fn reset_staff_pin(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Path(id): Path<StaffId>,
    Json(body): Json<PinReset>,
) -> ApiResult<Json<StaffWithPin>> {
    Ok(Json(staff::reset_pin(&ctx, &scope, id, &body).await?))
}

/// Delete a staff member
///
/// The ledger keeps their name.
#[utoipa::path(
    delete, path = "/api/v1/admin/staff/{staff_id}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = Done))
)]
async fn delete_staff(ctx: Ctx, scope: AdminScope, Path(id): Path<StaffId>) -> ApiResult<Json<Done>> {
    staff::delete(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}
