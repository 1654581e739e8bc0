use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::base::calendar::TimeZone;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::{Code, Country, Email};
use regulars_core::base::language::Language;
use regulars_core::base::password::Password;
use regulars_core::features::owners::{self, CodeAsk, SignUp, SignUpOutcome};
use regulars_core::features::signin::CodeSent;
use regulars_core::model::vendor::{Business, Slug};
use regulars_http::consoles::OwnerSignedIn;
use regulars_http::{ApiResult, Json, KnownDevice, ResetConfirm, Routes, SessionMode, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(owner_sign_up))
        .routes(routes!(owner_request_code))
        .routes(routes!(owner_verify_code))
        .routes(routes!(owner_verify_link))
        .routes(routes!(owner_password_login))
        .routes(routes!(owner_request_reset))
        .routes(routes!(owner_confirm_reset))
}

#[derive(Deserialize, ToSchema)]
struct OwnerSignUp {
    email: String,
    #[schema(min_length = 10, max_length = 128)]
    password: String,
    /// The owner's own.
    #[schema(max_length = 100)]
    name: Option<String>,
    #[schema(max_length = 60)]
    business_name: String,
    country: Country,
    time_zone: TimeZone,
    /// Made from the business's name if left out.
    slug: Option<Slug>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    /// Used only where sign-up needs no code.
    session: Option<SessionMode>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum OwnerSignUpReply {
    CodeSent(CodeSent),
    SignedIn(OwnerSignedIn),
}

/// Register a business
///
/// Emails a code. Send it to `owners/otp/verify`; only then do the owner and the vendor exist. Where the
/// platform skips the code, this signs in at once.
#[utoipa::path(
    post, path = "/api/v1/owners/signup", tag = "owners", security(()),
    request_body = OwnerSignUp, responses((status = OK, body = OwnerSignUpReply))
)]
async fn owner_sign_up(ctx: Ctx, Json(body): Json<OwnerSignUp>) -> ApiResult<impl IntoResponse> {
    let language = body.language.unwrap_or_default();
    let request = SignUp {
        ask: CodeAsk { email: Email::parse(&body.email)?, language, device_token: None },
        name: body.name,
        password: Password::chosen("password", &body.password)?,
        business: Business::new(&body.business_name, body.slug, body.country, body.time_zone, language)?,
    };
    Ok(match owners::sign_up(&ctx, request).await? {
        SignUpOutcome::CodeSent(sent) => (SetCookies::default(), Json(OwnerSignUpReply::CodeSent(sent))),
        SignUpOutcome::SignedIn(signed_in) => {
            let (cookies, Json(reply)) = OwnerSignedIn::reply(&ctx, *signed_in, body.session);
            (cookies, Json(OwnerSignUpReply::SignedIn(reply)))
        }
    })
}

#[derive(Deserialize, ToSchema)]
struct OwnerCodeRequest {
    email: String,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    device_token: Option<String>,
}

impl OwnerCodeRequest {
    fn into_ask(self, device: KnownDevice) -> ApiResult<CodeAsk> {
        Ok(CodeAsk {
            email: Email::parse(&self.email)?,
            language: self.language.unwrap_or_default(),
            device_token: self.device_token.or(device.owner),
        })
    }
}

/// Email an owner a sign-in code and link
///
/// The answer is the same whether or not the address has an account. The link opens
/// `/owner/login/verify#{link_token}`. To send again, ask again.
#[utoipa::path(
    post, path = "/api/v1/owners/otp/request", tag = "owners", security(()),
    request_body = OwnerCodeRequest, responses((status = OK, body = CodeSent))
)]
async fn owner_request_code(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OwnerCodeRequest>,
) -> ApiResult<Json<CodeSent>> {
    Ok(Json(owners::request_code(&ctx, &body.into_ask(device)?).await?))
}

#[derive(Deserialize, ToSchema)]
struct OwnerCodeVerify {
    otp_id: ChallengeId,
    otp_code: String,
    session: Option<SessionMode>,
    device_token: Option<String>,
}

/// Finish an owner's sign-up or sign-in with its code
#[utoipa::path(
    post, path = "/api/v1/owners/otp/verify", tag = "owners", security(()),
    request_body = OwnerCodeVerify, responses((status = OK, body = OwnerSignedIn))
)]
async fn owner_verify_code(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OwnerCodeVerify>,
) -> ApiResult<impl IntoResponse> {
    let (code, device) = (Code::parse(&body.otp_code)?, body.device_token.or(device.owner));
    let signed_in = owners::verify_code(&ctx, body.otp_id, &code, device.as_deref()).await?;
    Ok(OwnerSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Deserialize, ToSchema)]
struct OwnerLinkVerify {
    /// The link's fragment.
    link_token: String,
    session: Option<SessionMode>,
    device_token: Option<String>,
}

/// Sign an owner in with a link
#[utoipa::path(
    post, path = "/api/v1/owners/link/verify", tag = "owners", security(()),
    request_body = OwnerLinkVerify, responses((status = OK, body = OwnerSignedIn))
)]
async fn owner_verify_link(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OwnerLinkVerify>,
) -> ApiResult<impl IntoResponse> {
    let device = body.device_token.or(device.owner);
    let signed_in = owners::verify_link(&ctx, &body.link_token, device.as_deref()).await?;
    Ok(OwnerSignedIn::reply(&ctx, signed_in, body.session))
}

#[derive(Deserialize, ToSchema)]
struct OwnerPasswordLogin {
    email: String,
    password: String,
    session: Option<SessionMode>,
    device_token: Option<String>,
}

/// Sign an owner in with a password
#[utoipa::path(
    post, path = "/api/v1/owners/password/login", tag = "owners", security(()),
    request_body = OwnerPasswordLogin, responses((status = OK, body = OwnerSignedIn))
)]
async fn owner_password_login(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OwnerPasswordLogin>,
) -> ApiResult<impl IntoResponse> {
    let (email, password) = (Email::parse(&body.email)?, Password::typed("password", &body.password)?);
    let device = body.device_token.or(device.owner);
    let signed_in = owners::password_login(&ctx, email, &password, device.as_deref()).await?;
    Ok(OwnerSignedIn::reply(&ctx, signed_in, body.session))
}

/// Ask for a code to reset an owner's password
///
/// The answer is the same whether or not the address has an account.
#[utoipa::path(
    post, path = "/api/v1/owners/password/reset/request", tag = "owners", security(()),
    request_body = OwnerCodeRequest, responses((status = OK, body = CodeSent))
)]
async fn owner_request_reset(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OwnerCodeRequest>,
) -> ApiResult<Json<CodeSent>> {
    Ok(Json(owners::request_password_reset(&ctx, &body.into_ask(device)?).await?))
}

/// Set an owner's password with the emailed code
///
/// Signs in, and ends every other session.
#[utoipa::path(
    post, path = "/api/v1/owners/password/reset/confirm", tag = "owners", security(()),
    request_body = ResetConfirm, responses((status = OK, body = OwnerSignedIn))
)]
async fn owner_confirm_reset(ctx: Ctx, Json(body): Json<ResetConfirm>) -> ApiResult<impl IntoResponse> {
    let (code, password) = (Code::parse(&body.otp_code)?, Password::chosen("password", &body.password)?);
    let signed_in = owners::confirm_password_reset(&ctx, body.otp_id, &code, &password).await?;
    Ok(OwnerSignedIn::reply(&ctx, signed_in, body.session))
}
