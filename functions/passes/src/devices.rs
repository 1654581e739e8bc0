//! The web service that Apple's devices call. Its paths, names and statuses are Apple's.

use std::time::UNIX_EPOCH;

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use regulars_core::features::passes::apple::devices::{self, ChangedPasses, PassClaim};
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Json, Path, Query, Routes};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::file_reply;

const LINES_LOGGED: usize = 3;
const WORDS_LOGGED: usize = 60;
/// A longer word may be a serial number, a token or an address.
const LONGEST_WORD: usize = 20;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(register_pass_device, unregister_pass_device))
        .routes(routes!(changed_passes))
        .routes(routes!(latest_pass))
        .routes(routes!(log_pass_problems))
}

/// Each route has some of these.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Named {
    device: String,
    pass_type: String,
    serial: String,
}

impl Named {
    fn claim(&self, headers: &HeaderMap) -> PassClaim {
        let token =
            headers.get(header::AUTHORIZATION).and_then(|it| it.to_str().ok()?.strip_prefix("ApplePass "));
        let token = token.unwrap_or_default().trim().to_owned();
        PassClaim { pass_type: self.pass_type.clone(), serial: self.serial.clone(), token }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct PassDevice {
    push_token: String,
}

/// Register a device for a pass's updates
///
/// It needs the pass's token, as `Authorization: ApplePass TOKEN`.
#[utoipa::path(
    post, path = "/api/v1/passes/apple/v1/devices/{device}/registrations/{pass_type}/{serial}", tag = "wallets",
    security(()), request_body = PassDevice,
    responses((status = CREATED, description = "Registered."), (status = OK, description = "It was registered already."))
)]
async fn register_pass_device(
    ctx: Ctx,
    headers: HeaderMap,
    Path(named): Path<Named>,
    Json(body): Json<PassDevice>,
) -> ApiResult<StatusCode> {
    let is_new = devices::register(&ctx, &named.claim(&headers), &named.device, &body.push_token).await?;
    Ok(if is_new { StatusCode::CREATED } else { StatusCode::OK })
}

/// Stop a pass's updates to a device
///
/// It needs the pass's token, as `Authorization: ApplePass TOKEN`.
#[utoipa::path(
    delete, path = "/api/v1/passes/apple/v1/devices/{device}/registrations/{pass_type}/{serial}", tag = "wallets",
    security(()), responses((status = OK, description = "It is not registered any more."))
)]
async fn unregister_pass_device(ctx: Ctx, headers: HeaderMap, Path(named): Path<Named>) -> ApiResult<()> {
    Ok(devices::unregister(&ctx, &named.claim(&headers), &named.device).await?)
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Since {
    /// The `lastUpdated` of an earlier reply.
    passes_updated_since: Option<String>,
}

/// Which of a device's passes have changed
#[utoipa::path(
    get, path = "/api/v1/passes/apple/v1/devices/{device}/registrations/{pass_type}", tag = "wallets",
    security(()), params(Since),
    responses((status = OK, body = ChangedPasses), (status = NO_CONTENT, description = "None has."))
)]
async fn changed_passes(
    ctx: Ctx,
    Path(named): Path<Named>,
    Query(since): Query<Since>,
) -> ApiResult<Response> {
    let tag = since.passes_updated_since.unwrap_or_default();
    let changed = devices::changed(&ctx, &named.pass_type, &named.device, &tag).await?;
    Ok(changed.map_or_else(|| StatusCode::NO_CONTENT.into_response(), |it| Json(it).into_response()))
}

/// The latest version of a pass
///
/// It needs the pass's token, as `Authorization: ApplePass TOKEN`.
#[utoipa::path(
    get, path = "/api/v1/passes/apple/v1/passes/{pass_type}/{serial}", tag = "wallets", security(()),
    responses(
        (status = OK, content(("application/vnd.apple.pkpass"))),
        (status = NOT_MODIFIED, description = "`If-Modified-Since` names this version.")
    )
)]
async fn latest_pass(ctx: Ctx, headers: HeaderMap, Path(named): Path<Named>) -> ApiResult<Response> {
    let has = headers.get(header::IF_MODIFIED_SINCE).and_then(|date| {
        let since = httpdate::parse_http_date(date.to_str().ok()?).ok()?.duration_since(UNIX_EPOCH).ok()?;
        Some(Timestamp::from_seconds(since.as_secs().cast_signed()))
    });
    let file = devices::fetch(&ctx, &named.claim(&headers), has).await?;
    Ok(file.map_or_else(|| StatusCode::NOT_MODIFIED.into_response(), |it| file_reply(it).into_response()))
}

#[derive(Deserialize, ToSchema)]
struct PassProblems {
    logs: Vec<String>,
}

/// Take a device's complaints about this web service
#[utoipa::path(
    post, path = "/api/v1/passes/apple/v1/log", tag = "wallets", security(()),
    request_body = PassProblems, responses((status = OK, description = "Noted."))
)]
async fn log_pass_problems(Json(body): Json<PassProblems>) {
    for line in body.logs.iter().take(LINES_LOGGED) {
        let words = line.split_whitespace().take(WORDS_LOGGED);
        let words =
            words.map(|word| if word.len() > LONGEST_WORD || word.contains('@') { "…" } else { word });
        tracing::info!(
            complaint = words.collect::<Vec<_>>().join(" "),
            "a device reports a problem with a pass"
        );
    }
}
