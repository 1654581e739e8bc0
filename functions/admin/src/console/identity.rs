use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, InPerson, OwnerScope};
use regulars_core::base::ids::{DeviceId, MemberId};
use regulars_core::features::members::{self, ConsentHistory, MemberRecord, PhoneConfirmation};
use regulars_core::features::settings::{self, DormancyEdit, VendorSettings};
use regulars_core::features::team::devices::{self, StaffDevices};
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(member_consents))
        .routes(routes!(confirm_member_phone))
        .routes(routes!(edit_dormancy))
        .routes(routes!(list_staff_devices, revoke_staff_devices))
        .routes(routes!(revoke_staff_device))
}

/// A member's consent to marketing, now and in the past
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/consents", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = ConsentHistory))
)]
async fn member_consents(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<ConsentHistory>> {
    Ok(Json(members::consent_history(&ctx, &scope, id, &paging).await?))
}

/// Confirm that a member's number is still theirs
///
/// Sessions that opened only the card then open the whole account.
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/confirm-phone", tag = "console", security(("owner" = [])),
    request_body = PhoneConfirmation, responses((status = OK, body = MemberRecord))
)]
async fn confirm_member_phone(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<MemberId>,
    Json(body): Json<PhoneConfirmation>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::confirm_phone(&ctx, &scope, id, &body).await?))
}

/// Change how long an unused number opens a member's whole account
#[utoipa::path(
    put, path = "/api/v1/admin/dormancy", tag = "console", security(("owner" = [])),
    request_body = DormancyEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_dormancy(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<DormancyEdit>,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(settings::edit_dormancy(&ctx, &scope, body).await?))
}

/// The devices that staff have signed in on
#[utoipa::path(
    get, path = "/api/v1/admin/devices", tag = "console", security(("owner" = [])),
    params(Paging), responses((status = OK, body = StaffDevices))
)]
async fn list_staff_devices(
    ctx: Ctx,
    scope: OwnerScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<StaffDevices>> {
    Ok(Json(devices::list(&ctx, &scope, &paging).await?))
}

/// Revoke one device's token
///
/// Its wrong PINs then count as a stranger's. It signs nobody out.
#[utoipa::path(
    delete, path = "/api/v1/admin/devices/{device_id}", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn revoke_staff_device(ctx: Ctx, scope: OwnerScope, Path(id): Path<DeviceId>) -> ApiResult<Json<Done>> {
    devices::revoke(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}

/// Revoke every device's token, listed or not
///
/// A device is known again once somebody signs in on it.
#[utoipa::path(
    delete, path = "/api/v1/admin/devices", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn revoke_staff_devices(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<Done>> {
    devices::revoke_all(&ctx, &scope).await?;
    Ok(Done::REPLY)
}
