//! Who is in each console, admins signing in, and everyone signing out.

use axum::response::IntoResponse;
use regulars_core::access::scope::{AdminScope, Identity, PlatformScope};
use regulars_core::access::session::Role;
use regulars_core::base::ids::{ChallengeId, VendorId};
use regulars_core::base::input::{Code, Email};
use regulars_core::base::password::Password;
use regulars_core::features::platform;
use regulars_core::features::signin::CodeSent;
use regulars_core::model::audit::Actor;
use regulars_core::model::platform::Impersonation;
use regulars_core::model::vendor::{Slug, VendorStatus};
use regulars_core::{Ctx, Timestamp};
use regulars_http::consoles::{PlatformAdminView, PlatformSignedIn};
use regulars_http::{ApiResult, Done, Json, KnownDevice, Routes, SessionMode, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(console_session))
        .routes(routes!(console_logout))
        .routes(routes!(platform_login))
        .routes(routes!(platform_verify_code))
        .routes(routes!(platform_session))
        .routes(routes!(platform_logout))
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum ConsoleRole {
    Owner,
    Admin,
}

#[derive(Serialize, ToSchema)]
struct ConsoleSession {
    vendor_id: VendorId,
    vendor_slug: Slug,
    vendor_status: VendorStatus,
    trading_name: String,
    actor: Actor,
    /// OWNER also during an impersonation. ADMIN is staff who signed in by PIN.
    role: ConsoleRole,
    #[schema(required)]
    name: Option<String>,
    /// Only an owner's own session has one.
    #[schema(required)]
    email: Option<String>,
    #[schema(required)]
    impersonation: Option<Impersonation>,
    expires_at: Timestamp,
}

/// Who is in the console
#[utoipa::path(
    get, path = "/api/v1/admin/session", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = ConsoleSession))
)]
async fn console_session(scope: AdminScope) -> Json<ConsoleSession> {
    let role = if scope.is_owner() { ConsoleRole::Owner } else { ConsoleRole::Admin };
    let (name, email, impersonation) = match scope.identity.clone() {
        Identity::Owner(owner) => (owner.name, Some(owner.email.as_str().to_owned()), None),
        Identity::Staff { name } => (Some(name), None, None),
        Identity::Impersonator(it) => (Some(it.admin_name.clone()), None, Some(it)),
    };
    Json(ConsoleSession {
        vendor_id: scope.vendor.vendor_id,
        vendor_slug: scope.vendor.slug.clone(),
        vendor_status: scope.vendor.status,
        trading_name: scope.vendor.trading_name.clone(),
        actor: scope.actor,
        role,
        name,
        email,
        impersonation,
        expires_at: scope.session.expires_at,
    })
}

/// Sign out of the console
///
/// During an impersonation, this stops it.
#[utoipa::path(
    post, path = "/api/v1/admin/logout", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = Done))
)]
async fn console_logout(ctx: Ctx, scope: AdminScope) -> ApiResult<impl IntoResponse> {
    scope.sign_out(&ctx).await?;
    Ok((SetCookies::sign_out(&ctx, scope.session.holder.role, Some(&scope.vendor.slug)), Done::REPLY))
}

#[derive(Deserialize, ToSchema)]
struct PlatformLogin {
    email: String,
    password: String,
    /// Replaces the password once the code is entered, which ends the admin's other sessions.
    #[schema(min_length = 10, max_length = 128)]
    new_password: Option<String>,
    device_token: Option<String>,
}

/// Check a platform admin's password, and email a code
#[utoipa::path(
    post, path = "/api/v1/platform/login", tag = "platform", security(()),
    request_body = PlatformLogin, responses((status = OK, body = CodeSent))
)]
async fn platform_login(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<PlatformLogin>,
) -> ApiResult<Json<CodeSent>> {
    let new = body.new_password.map(|typed| Password::chosen("new_password", &typed)).transpose()?;
    let (email, password) = (Email::parse(&body.email)?, Password::typed("password", &body.password)?);
    let device = body.device_token.or(device.platform_admin);
    Ok(Json(platform::check_admin_password(&ctx, email, &password, new.as_ref(), device.as_deref()).await?))
}

#[derive(Deserialize, ToSchema)]
struct PlatformCodeVerify {
    otp_id: ChallengeId,
    otp_code: String,
    /// With a cookie, send `X-Vendor: @platform` on every later request.
    session: Option<SessionMode>,
}

/// Finish a platform admin's sign-in with its code
#[utoipa::path(
    post, path = "/api/v1/platform/login/verify", tag = "platform", security(()),
    request_body = PlatformCodeVerify, responses((status = OK, body = PlatformSignedIn))
)]
async fn platform_verify_code(
    ctx: Ctx,
    Json(body): Json<PlatformCodeVerify>,
) -> ApiResult<impl IntoResponse> {
    let signed_in = platform::verify_admin_code(&ctx, body.otp_id, &Code::parse(&body.otp_code)?).await?;
    Ok(PlatformSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Serialize, ToSchema)]
struct PlatformSession {
    admin: PlatformAdminView,
    expires_at: Timestamp,
}

/// Who is in the platform console
#[utoipa::path(
    get, path = "/api/v1/platform/session", tag = "platform",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformSession))
)]
async fn platform_session(scope: PlatformScope) -> Json<PlatformSession> {
    Json(PlatformSession { expires_at: scope.session.expires_at, admin: scope.admin.clone().into() })
}

/// Sign out of the platform console
///
/// Also stops the admin's impersonation.
#[utoipa::path(
    post, path = "/api/v1/platform/logout", tag = "platform",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = Done))
)]
async fn platform_logout(ctx: Ctx, scope: PlatformScope) -> ApiResult<impl IntoResponse> {
    scope.sign_out(&ctx).await?;
    Ok((SetCookies::sign_out(&ctx, Role::PlatformAdmin, None), Done::REPLY))
}
