//! The addresses that answer with the web app's shell. But for a shop's link preview it is the same for every
//! vendor, so a service worker can keep one copy; the app then asks the API whose page it is.

use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::any;
use regulars_core::{Ctx, Error};
use regulars_http::{ApiResult, Routes};

use crate::{assets, preview};

/// First path segments, as in `web/src/app/routes.ts`. A page owns every address beneath its own.
const PAGES: &[&str] =
    &["account", "admin", "card", "connect", "documents", "login", "portal", "printed", "staff"];

/// Pages that belong to no vendor, as in `web/src/app/platform-routes.ts`.
const PLATFORM_PAGES: &[&str] = &["owner", "platform-admin"];

/// Programs ask for what is under these, and must not take a page for it.
const NEVER_PAGES: &[&str] = &["api", "assets", "dev"];

pub fn router() -> Routes {
    Routes::new().route("/", any(shell)).route("/{*page}", any(shell))
}

/// A mistyped address gets the shell too, so that the app explains it in the reader's language.
async fn shell(
    ctx: Ctx,
    method: Method,
    address: Uri,
    request: HeaderMap,
) -> ApiResult<(StatusCode, Response)> {
    // People type addresses in capitals, and the app puts them right.
    let path = address.path().to_ascii_lowercase();
    let segments: Vec<_> = path.split('/').skip(1).collect();
    let is_page = match segments.as_slice() {
        [first, ..] if NEVER_PAGES.contains(first) => return Err(Error::NotFound("address").into()),
        [""] => true,
        ["v", slug] | ["v", slug, ""] => !slug.is_empty(),
        ["v", _, page, ..] => PAGES.contains(page),
        // On a vendor's own host its pages are at the root.
        [page, ..] => PAGES.contains(page) || PLATFORM_PAGES.contains(page),
        [] => false,
    };
    if !matches!(method, Method::GET | Method::HEAD) {
        return Err(if is_page { Error::MethodNotAllowed } else { Error::NotFound("address") }.into());
    }
    // Only the addresses that people share cost a read. A member's card opens without one.
    let shared = match segments.as_slice() {
        [""] | ["login"] => Some("-"),
        ["v", slug] | ["v", slug, "" | "login"] => Some(*slug),
        _ => None,
    };
    if let Some(slug) = shared
        && let Some(tags) = preview::tags(&ctx, slug).await
    {
        return Ok((StatusCode::OK, assets::shell_with(&tags)?));
    }
    Ok((
        if is_page { StatusCode::OK } else { StatusCode::NOT_FOUND },
        assets::reply(assets::SHELL, &request)?,
    ))
}
