//! What a vendor's own systems call, with an API key.

use axum::http::HeaderMap;
use regulars_core::access::scope::ApiScope;
use regulars_core::features::integration::{
    self, AppointmentUpsert, CustomerContext, KeyedCodeRequest, KeyedResend, MemberReference, MemberUpsert,
    PointsRequest, SessionsEnded, SessionsToEnd, StampPosted, StampRequest, UpsertedMember,
};
use regulars_core::features::portal::appointments::AppointmentRecord;
use regulars_core::features::portal::points::PointsPosted;
use regulars_core::features::signin::CodeSent;
use regulars_core::store::idempotency::IdempotencyKey;
use regulars_core::{Ctx, Error};
use regulars_http::{ApiResult, Json, Query, Routes, idempotency_key};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(upsert_member))
        .routes(routes!(upsert_appointment))
        .routes(routes!(post_points))
        .routes(routes!(post_stamp))
        .routes(routes!(customer_context))
        .routes(routes!(request_customer_code))
        .routes(routes!(resend_customer_code))
        .routes(routes!(end_customer_sessions))
}

fn required_key(headers: &HeaderMap) -> Result<IdempotencyKey, Error> {
    let missing =
        || Error::invalid("Idempotency-Key", "Send an Idempotency-Key header, such as the sale's id.");
    idempotency_key(headers)?.ok_or_else(missing)
}

/// Create or update a member
///
/// Scope `members:write`. A phone or an email is set only when the member is created.
#[utoipa::path(
    put, path = "/api/v1/integrations/members", tag = "integrations", security(("api_key" = [])),
    request_body = MemberUpsert, responses((status = OK, body = UpsertedMember))
)]
async fn upsert_member(
    ctx: Ctx,
    scope: ApiScope,
    Json(body): Json<MemberUpsert>,
) -> ApiResult<Json<UpsertedMember>> {
    Ok(Json(integration::upsert_member(&ctx, &scope, &body).await?))
}

/// Create or replace an appointment
///
/// Scope `appointments:write`.
#[utoipa::path(
    put, path = "/api/v1/integrations/appointments", tag = "integrations", security(("api_key" = [])),
    request_body = AppointmentUpsert, responses((status = OK, body = AppointmentRecord))
)]
async fn upsert_appointment(
    ctx: Ctx,
    scope: ApiScope,
    Json(body): Json<AppointmentUpsert>,
) -> ApiResult<Json<AppointmentRecord>> {
    Ok(Json(integration::upsert_appointment(&ctx, &scope, &body).await?))
}

/// Credit or debit points
///
/// Scope `points:write`. A debit beyond the balance is `CONFLICT`.
#[utoipa::path(
    post, path = "/api/v1/integrations/points", tag = "integrations", security(("api_key" = [])),
    params(("Idempotency-Key" = String, Header)), request_body = PointsRequest,
    responses((status = OK, body = PointsPosted))
)]
async fn post_points(
    ctx: Ctx,
    scope: ApiScope,
    headers: HeaderMap,
    Json(body): Json<PointsRequest>,
) -> ApiResult<Json<PointsPosted>> {
    Ok(Json(integration::post_points(&ctx, &scope, &body, &required_key(&headers)?).await?))
}

/// Add a stamp
///
/// Scope `stamps:write`. The cooldown and the card's daily limit apply.
#[utoipa::path(
    post, path = "/api/v1/integrations/stamps", tag = "integrations", security(("api_key" = [])),
    params(("Idempotency-Key" = String, Header)), request_body = StampRequest,
    responses((status = OK, body = StampPosted))
)]
async fn post_stamp(
    ctx: Ctx,
    scope: ApiScope,
    headers: HeaderMap,
    Json(body): Json<StampRequest>,
) -> ApiResult<Json<StampPosted>> {
    Ok(Json(integration::post_stamp(&ctx, &scope, &body, &required_key(&headers)?).await?))
}

/// Who a customer is, for a support desk or an assistant
///
/// Scope `context:read`.
#[utoipa::path(
    get, path = "/api/v1/integrations/context", tag = "integrations", security(("api_key" = [])),
    params(MemberReference), responses((status = OK, body = CustomerContext))
)]
async fn customer_context(
    ctx: Ctx,
    scope: ApiScope,
    Query(member): Query<MemberReference>,
) -> ApiResult<Json<CustomerContext>> {
    Ok(Json(integration::context(&ctx, &scope, &member).await?))
}

/// Send a customer a sign-in code
///
/// Scope `sign_in:write`. The limit per IP address counts `customer_ip`, and not your server's. The code or link is
/// verified by the same routes as any other.
#[utoipa::path(
    post, path = "/api/v1/integrations/otp/request", tag = "integrations", security(("api_key" = [])),
    request_body = KeyedCodeRequest, responses((status = OK, body = CodeSent))
)]
async fn request_customer_code(
    ctx: Ctx,
    scope: ApiScope,
    Json(body): Json<KeyedCodeRequest>,
) -> ApiResult<Json<CodeSent>> {
    Ok(Json(integration::request_code(&ctx, &scope, body).await?))
}

/// Send a customer the same code again
///
/// Scope `sign_in:write`.
#[utoipa::path(
    post, path = "/api/v1/integrations/otp/resend", tag = "integrations", security(("api_key" = [])),
    request_body = KeyedResend, responses((status = OK, body = CodeSent))
)]
async fn resend_customer_code(
    ctx: Ctx,
    scope: ApiScope,
    Json(body): Json<KeyedResend>,
) -> ApiResult<Json<CodeSent>> {
    Ok(Json(integration::resend_code(&ctx, &scope, body).await?))
}

/// Sign a member out everywhere
///
/// Scope `sign_in:write`. The member can sign in again.
#[utoipa::path(
    post, path = "/api/v1/integrations/sessions/end", tag = "integrations", security(("api_key" = [])),
    request_body = SessionsToEnd, responses((status = OK, body = SessionsEnded))
)]
async fn end_customer_sessions(
    ctx: Ctx,
    scope: ApiScope,
    Json(body): Json<SessionsToEnd>,
) -> ApiResult<Json<SessionsEnded>> {
    Ok(Json(integration::end_sessions(&ctx, &scope, &body).await?))
}
