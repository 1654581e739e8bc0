use axum::http::HeaderMap;
use regulars_core::Ctx;
use regulars_core::access::scope::AdminScope;
use regulars_core::base::ids::{AppointmentId, MemberId};
use regulars_core::features::portal::appointments::{
    self, AppointmentRecord, Appointments, Booking, BookingEdit,
};
use regulars_core::features::portal::details::{self, DetailsEdit, DetailsRecord};
use regulars_core::features::portal::points::{self, PointsChange, PointsLedger, PointsPosted};
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Changes, Done, Json, Path, Query, Routes, idempotency_key};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(view_client_details, edit_client_details))
        .routes(routes!(list_appointments, create_appointment))
        .routes(routes!(edit_appointment, delete_appointment))
        .routes(routes!(points_ledger, change_points))
}

/// A member's address, household and the vendor's own fields
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/details", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = DetailsRecord))
)]
async fn view_client_details(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<DetailsRecord>> {
    Ok(Json(details::view(&ctx, &scope, id).await?))
}

/// Change a member's details
///
/// Only the owner changes the external id.
#[utoipa::path(
    put, path = "/api/v1/admin/members/{member_id}/details", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = DetailsEdit, responses((status = OK, body = DetailsRecord))
)]
async fn edit_client_details(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Json(body): Json<DetailsEdit>,
) -> ApiResult<Json<DetailsRecord>> {
    Ok(Json(details::edit(&ctx, &scope, id, &body).await?))
}

/// A member's appointments, latest first
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/appointments", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = Appointments))
)]
async fn list_appointments(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Appointments>> {
    Ok(Json(appointments::list(&ctx, &scope, id, &paging).await?))
}

/// Add an appointment
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/appointments", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = Booking, responses((status = OK, body = AppointmentRecord))
)]
async fn create_appointment(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Json(body): Json<Booking>,
) -> ApiResult<Json<AppointmentRecord>> {
    Ok(Json(appointments::create(&ctx, &scope, id, &body).await?))
}

/// Change an appointment
///
/// A field that is left out stays as it is.
#[utoipa::path(
    put, path = "/api/v1/admin/members/{member_id}/appointments/{appointment_id}", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = BookingEdit, responses((status = OK, body = AppointmentRecord))
)]
async fn edit_appointment(
    ctx: Ctx,
    scope: AdminScope,
    Path(at): Path<(MemberId, AppointmentId)>,
    body: Changes<BookingEdit>,
) -> ApiResult<Json<AppointmentRecord>> {
    let body = body.keeping("", &appointments::view(&ctx, &scope, at).await?.appointment.booking)?.whole()?;
    Ok(Json(appointments::edit(&ctx, &scope, at, &body).await?))
}

/// Delete an appointment
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}/appointments/{appointment_id}", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = Done))
)]
async fn delete_appointment(
    ctx: Ctx,
    scope: AdminScope,
    Path(at): Path<(MemberId, AppointmentId)>,
) -> ApiResult<Json<Done>> {
    appointments::delete(&ctx, &scope, at).await?;
    Ok(Done::REPLY)
}

/// A member's points
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/points", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = PointsLedger))
)]
async fn points_ledger(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<PointsLedger>> {
    Ok(Json(points::ledger(&ctx, &scope, id, &paging).await?))
}

/// Credit or debit points
///
/// A debit beyond the balance is `CONFLICT`.
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/points", tag = "portal",
    security(("owner" = []), ("admin_staff" = [])),
    params(("Idempotency-Key" = Option<String>, Header)), request_body = PointsChange,
    responses((status = OK, body = PointsPosted))
)]
async fn change_points(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    headers: HeaderMap,
    Json(body): Json<PointsChange>,
) -> ApiResult<Json<PointsPosted>> {
    Ok(Json(points::post(&ctx, &scope, id, &body, idempotency_key(&headers)?.as_ref()).await?))
}
