//! The addresses that answer with the web app's shell. It is the same for every vendor, so a service worker
//! or an edge can keep one copy; the app then asks the API whose page it is.

use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use axum::routing::get;
use regulars_http::{ApiResult, Routes};

use crate::assets;

/// First path segments, as in `web/src/app/routes.ts`. A page owns every address beneath its own.
const PAGES: &[&str] = &["account", "admin", "card", "documents", "login", "portal", "staff"];

/// Pages that belong to no vendor, as in `web/src/app/platform-routes.ts`.
const PLATFORM_PAGES: [&str; 2] = ["/owner", "/platform-admin"];

/// Under a slug on the platform's host, and at the root on a vendor's own.
const BASES: [&str; 2] = ["/v/{slug}", ""];

pub fn router() -> Routes {
    let homes = ["/", "/v/{slug}", "/v/{slug}/"].map(str::to_owned);
    let pages = BASES.iter().flat_map(|base| PAGES.iter().map(move |page| format!("{base}/{page}")));
    let pages = pages.chain(PLATFORM_PAGES.map(str::to_owned));
    let addresses = pages.flat_map(|page| [format!("{page}/"), format!("{page}/{{*rest}}"), page]);
    addresses
        .chain(homes)
        .fold(Routes::new(), |routes, address| routes.route(&address, get(shell)))
        .route("/v/{slug}/{*rest}", get(unknown_page))
}

async fn shell(request: HeaderMap) -> ApiResult<Response> {
    assets::reply("index.html", &request)
}

/// A mistyped address gets the app's own words rather than JSON.
async fn unknown_page(request: HeaderMap) -> ApiResult<(StatusCode, Response)> {
    Ok((StatusCode::NOT_FOUND, shell(request).await?))
}
