use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::MemberCredential;
use regulars_core::access::vendor::{VendorAddress, VendorScope};
use regulars_core::base::input::{Code, Email};
use regulars_core::base::language::Language;
use regulars_core::base::password::Password;
use regulars_core::features::sessions;
use regulars_core::features::signin::{self, CodeRequest, CodeSent, Profile, Recipient};
use regulars_http::{ApiResult, Done, Json, KnownDevice, MemberSignedIn, ResetConfirm, Routes, SessionMode};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(password_sign_up))
        .routes(routes!(password_login))
        .routes(routes!(request_password_reset))
        .routes(routes!(confirm_password_reset))
        .routes(routes!(change_password))
}

#[derive(Deserialize, ToSchema)]
struct PasswordSignUp {
    email: String,
    #[schema(min_length = 10, max_length = 128)]
    password: String,
    name: Option<String>,
    consent_marketing: Option<bool>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    /// The `branch` in a poster's address. A new member records it; one that is unknown is ignored.
    branch_id: Option<String>,
    next: Option<String>,
}

/// Sign up with a password
///
/// Emails a code. Send it to `otp/verify`; only then do the member and the password exist.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/password/signup", tag = "passwords", security(()),
    request_body = PasswordSignUp, responses((status = OK, body = CodeSent))
)]
async fn password_sign_up(
    ctx: Ctx,
    vendor: VendorScope,
    Json(body): Json<PasswordSignUp>,
) -> ApiResult<Json<CodeSent>> {
    let password = Password::chosen("password", &body.password)?;
    let request = CodeRequest {
        profile: Profile::new(body.name.as_deref(), body.consent_marketing, body.language)?
            .at_branch(body.branch_id.as_deref()),
        recipient: Recipient::email(body.email),
        next: body.next,
        ..CodeRequest::default()
    };
    Ok(Json(signin::sign_up_with_password(&ctx, &vendor, &request, &password).await?))
}

#[derive(Deserialize, ToSchema)]
struct PasswordLogin {
    email: String,
    password: String,
    session: Option<SessionMode>,
    device_token: Option<String>,
}

/// Sign in with a password
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/password/login", tag = "passwords", security(()),
    request_body = PasswordLogin, responses((status = OK, body = MemberSignedIn))
)]
async fn password_login(
    ctx: Ctx,
    vendor: VendorScope,
    device: KnownDevice,
    Json(body): Json<PasswordLogin>,
) -> ApiResult<impl IntoResponse> {
    let (email, password) = (Email::parse(&body.email)?, Password::typed("password", &body.password)?);
    let device = body.device_token.or(device.member);
    let signed_in = signin::password_login(&ctx, &vendor, email, &password, device.as_deref()).await?;
    Ok(MemberSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Deserialize, ToSchema)]
struct ResetRequest {
    email: String,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    next: Option<String>,
    device_token: Option<String>,
}

/// Ask for a code to reset a password
///
/// The answer is the same whether or not the address has an account.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/password/reset/request", tag = "passwords", security(()),
    request_body = ResetRequest, responses((status = OK, body = CodeSent))
)]
async fn request_password_reset(
    ctx: Ctx,
    vendor: VendorScope,
    device: KnownDevice,
    Json(body): Json<ResetRequest>,
) -> ApiResult<Json<CodeSent>> {
    let request = CodeRequest {
        profile: Profile::new(None, None, body.language)?,
        recipient: Recipient::email(body.email),
        next: body.next,
        device_token: body.device_token.or(device.member),
        ..CodeRequest::default()
    };
    Ok(Json(signin::request_password_reset(&ctx, &vendor, &request).await?))
}

/// Set a new password with the emailed code
///
/// Signs in, and ends every other session.
#[utoipa::path(
    post, path = "/api/v1/vendors/{slug}/members/password/reset/confirm", tag = "passwords", security(()),
    request_body = ResetConfirm, responses((status = OK, body = MemberSignedIn))
)]
async fn confirm_password_reset(
    ctx: Ctx,
    vendor: VendorAddress,
    Json(body): Json<ResetConfirm>,
) -> ApiResult<impl IntoResponse> {
    let (code, password) = (Code::parse(&body.otp_code)?, Password::chosen("password", &body.password)?);
    let signed_in = signin::confirm_password_reset(&ctx, &vendor, body.otp_id, &code, &password).await?;
    Ok(MemberSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Deserialize, ToSchema)]
struct PasswordChange {
    /// Left out when setting a first password, which needs a recent sign-in instead.
    current_password: Option<String>,
    #[schema(min_length = 10, max_length = 128)]
    new_password: String,
}

/// Set or change the password
///
/// Ends every other session.
#[utoipa::path(
    post, path = "/api/v1/me/password", tag = "passwords", security(("member" = [])),
    request_body = PasswordChange, responses((status = OK, body = Done))
)]
async fn change_password(
    ctx: Ctx,
    member: MemberCredential,
    Json(body): Json<PasswordChange>,
) -> ApiResult<Json<Done>> {
    let current =
        body.current_password.map(|typed| Password::typed("current_password", &typed)).transpose()?;
    let new = Password::chosen("new_password", &body.new_password)?;
    sessions::change_password(&ctx, &member, current.as_ref(), &new).await?;
    Ok(Done::REPLY)
}
