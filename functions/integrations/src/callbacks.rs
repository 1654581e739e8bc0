//! Providers' reports on messages. They carry a signature in place of a session.

use axum::extract::DefaultBodyLimit;
use axum::http::{HeaderMap, StatusCode};
use regulars_core::Ctx;
use regulars_core::base::channel::Channel;
use regulars_core::messaging::callbacks;
use regulars_http::{ApiResult, Path, Query, Routes, Upload};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

/// Meta sends many statuses in one request.
const META_BODY_LIMIT: usize = 3 * 1024 * 1024;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(confirm_meta_webhook, receive_meta_statuses))
        .layer(DefaultBodyLimit::max(META_BODY_LIMIT))
        .routes(routes!(receive_twilio_status))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Subscription {
    #[serde(rename = "hub.mode")]
    mode: String,
    #[serde(rename = "hub.verify_token")]
    verify_token: String,
    #[serde(rename = "hub.challenge")]
    challenge: String,
}

/// Confirm the WhatsApp webhook to Meta
#[utoipa::path(
    get, path = "/api/v1/callbacks/meta", tag = "callbacks", security(()), params(Subscription),
    responses((status = OK, description = "The challenge.", body = String, content_type = "text/plain"))
)]
async fn confirm_meta_webhook(ctx: Ctx, Query(query): Query<Subscription>) -> ApiResult<String> {
    callbacks::confirm_meta_subscription(&ctx, &query.mode, &query.verify_token)?;
    Ok(query.challenge)
}

/// Take Meta's reports on WhatsApp messages
#[utoipa::path(
    post, path = "/api/v1/callbacks/meta", tag = "callbacks", security(()),
    params(("X-Hub-Signature-256" = String, Header, description = "`sha256=` and the body's HMAC under the app secret.")),
    request_body(content = Object, content_type = "application/json"),
    responses((status = OK, description = "Recorded, or of no concern."))
)]
async fn receive_meta_statuses(ctx: Ctx, headers: HeaderMap, Upload(body): Upload) -> ApiResult<()> {
    Ok(callbacks::receive_meta_callback(&ctx, header(&headers, "x-hub-signature-256"), &body).await?)
}

/// Take Twilio's report on a message
#[utoipa::path(
    post, path = "/api/v1/callbacks/twilio/{channel}/{reference}", tag = "callbacks", security(()),
    params(("X-Twilio-Signature" = String, Header, description = "The HMAC of this address and the form under the auth token.")),
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = NO_CONTENT, description = "Recorded, or of no concern."))
)]
async fn receive_twilio_status(
    ctx: Ctx,
    Path((channel, reference)): Path<(Channel, String)>,
    headers: HeaderMap,
    Upload(body): Upload,
) -> ApiResult<StatusCode> {
    let signature = header(&headers, "x-twilio-signature");
    callbacks::receive_twilio_callback(&ctx, channel, reference.parse()?, signature, &body).await?;
    Ok(StatusCode::NO_CONTENT)
}

fn header<'a>(headers: &'a HeaderMap, name: &str) -> &'a [u8] {
    headers.get(name).map_or(&[], |value| value.as_bytes())
}
