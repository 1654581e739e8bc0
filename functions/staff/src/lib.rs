//! Staff signing in and out, and putting corrections right.

mod corrections;
mod printed_cards;
mod queue;

use axum::response::IntoResponse;
use regulars_core::access::scope::StaffScope;
use regulars_core::access::session::Role;
use regulars_core::access::vendor::VendorScope;
use regulars_core::base::ids::{BranchId, StaffId};
use regulars_core::base::input::Pin;
use regulars_core::features::{counter, team};
use regulars_core::model::staff::{Staff, StaffRole};
use regulars_core::model::vendor::CounterRules;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Done, Json, KnownDevice, Routes, SessionMode, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(staff_login))
        .routes(routes!(staff_me))
        .routes(routes!(staff_logout))
        .merge(corrections::router())
        .merge(printed_cards::router())
        .merge(queue::router())
}

#[derive(Deserialize, ToSchema)]
struct StaffLogin {
    pin: String,
    session: Option<SessionMode>,
    /// From an earlier sign-in. Browsers that use cookies need not send it.
    device_token: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct StaffOnShift {
    staff_id: StaffId,
    name: String,
    role: StaffRole,
    branch_id: BranchId,
}

/// What the vendor lets staff do, beyond one stamp for a scan.
#[derive(Serialize, ToSchema)]
struct CounterOptions {
    stamps_per_visit: u32,
    staff_undo: bool,
    look_up: bool,
    /// The scanner may check in, and keep scans while it has no connection.
    offline_scans: bool,
    /// Some rule gives rewards that are held for later. An import or a merge can give them without one.
    holds_rewards: bool,
}

#[derive(Serialize, ToSchema)]
struct Shift {
    /// Only on signing in, and absent when the session is a cookie.
    #[serde(skip_serializing_if = "Option::is_none")]
    staff_token: Option<String>,
    /// Send it with later sign-ins, so that strangers' guesses cannot lock this device out.
    #[serde(skip_serializing_if = "Option::is_none")]
    device_token: Option<String>,
    staff: StaffOnShift,
    counter: CounterOptions,
    expires_at: Timestamp,
}

impl Shift {
    fn new(vendor: &VendorScope, staff: &Staff, branch_id: BranchId, expires_at: Timestamp) -> Self {
        let staff =
            StaffOnShift { staff_id: staff.staff_id, name: staff.name.clone(), role: staff.role, branch_id };
        let CounterRules { stamps_per_visit, staff_undo, look_up, offline_scans, .. } = vendor.counter;
        let counter = CounterOptions {
            stamps_per_visit,
            staff_undo,
            look_up,
            offline_scans,
            holds_rewards: vendor.holds_rewards(),
        };
        Self { staff_token: None, device_token: None, staff, counter, expires_at }
    }
}

/// Start a shift with a PIN
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/staff/login", tag = "counter", security(()),
    request_body = StaffLogin, responses((status = OK, body = Shift))
)]
async fn staff_login(
    ctx: Ctx,
    vendor: VendorScope,
    device: KnownDevice,
    Json(body): Json<StaffLogin>,
) -> ApiResult<impl IntoResponse> {
    let device = body.device_token.or(device.staff);
    let signed_in = team::login(&ctx, &vendor, &Pin::parse(&body.pin)?, device.as_deref()).await?;
    let shift =
        Shift::new(&vendor, &signed_in.staff, signed_in.staff.branch_id, signed_in.session.expires_at);
    let (cookies, in_body) = SetCookies::hand_over(&ctx, signed_in.session, body.session);
    let (staff_token, device_token) = in_body.map_or((None, None), |it| (Some(it.token), it.device_token));
    Ok((cookies, Json(Shift { staff_token, device_token, ..shift })))
}

/// Who is on shift
#[utoipa::path(
    get, path = "/api/v1/staff/me", tag = "counter", security(("staff" = [])),
    responses((status = OK, body = Shift))
)]
async fn staff_me(scope: StaffScope) -> Json<Shift> {
    Json(Shift::new(
        &scope.vendor,
        &scope.staff,
        scope.session.branch_id.unwrap_or(scope.staff.branch_id),
        scope.session.expires_at,
    ))
}

/// End the shift
#[utoipa::path(
    post, path = "/api/v1/staff/logout", tag = "counter", security(("staff" = [])),
    responses((status = OK, body = Done))
)]
async fn staff_logout(ctx: Ctx, scope: StaffScope) -> ApiResult<impl IntoResponse> {
    counter::end_shift(&ctx, &scope).await?;
    Ok((SetCookies::sign_out(&ctx, Role::Staff, Some(&scope.vendor.slug)), Done::REPLY))
}
