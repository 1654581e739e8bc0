//! The API's description of itself. The web build embeds `docs/openapi.json`, which a test holds equal to the handlers.

use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use regulars_http::{ApiResult, Routes};
use utoipa_axum::routes;

use crate::assets;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(openapi_document))
        .route("/api/docs", get(page))
        .route("/api/docs/", get(page))
}

/// This OpenAPI document
///
/// Any site may fetch it. `/api/docs` shows it as pages.
#[utoipa::path(
    get, path = "/api/v1/openapi.json", tag = "site", security(()), responses((status = OK, body = Object))
)]
async fn openapi_document(request: HeaderMap) -> ApiResult<impl IntoResponse> {
    Ok(([(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")], assets::reply("openapi.json", &request)?))
}

/// The reference is a page of the web app.
async fn page(request: HeaderMap) -> ApiResult<Response> {
    assets::reply("index.html", &request)
}
