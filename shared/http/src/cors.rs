//! Calls from other sites: those that the installation lists, and those that the vendor in question lists.
//! Cookies are never allowed across origins, so such sites use bearer tokens.

use axum::extract::{MatchedPath, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;

use crate::AppState;
use crate::auth::VENDOR_HEADER;
use crate::extract::{ctx, path_slug};

const PREFLIGHT: [(HeaderName, &str); 3] = [
    (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, PUT, PATCH, DELETE"),
    (header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type, idempotency-key, x-vendor"),
    (header::ACCESS_CONTROL_MAX_AGE, "600"),
];

/// An app in a browser calls these from wherever it is served. Each takes its own proof, and no session.
const OPEN_TO_ALL: [&str; 3] = ["/openid/token", "/openid/userinfo", "/openid/revoke"];

pub(crate) async fn apply(State(state): State<AppState>, request: Request, next: Next) -> Response {
    let (mut parts, body) = request.into_parts();
    let Some(origin) = foreign_origin(&parts) else {
        return next.run(Request::from_parts(parts, body)).await;
    };
    let is_preflight =
        parts.method == Method::OPTIONS && parts.headers.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD);
    let allowed = is_allowed(&mut parts, &state, &origin, is_preflight).await;

    // Another origin on the same site would have the browser's cookies attached.
    parts.headers.remove(header::COOKIE);
    let mut response = match (is_preflight, allowed) {
        (true, true) => (StatusCode::NO_CONTENT, PREFLIGHT).into_response(),
        (true, false) => StatusCode::NO_CONTENT.into_response(),
        (false, _) => next.run(Request::from_parts(parts, body)).await,
    };
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("origin"));
    if allowed {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(
            header::ACCESS_CONTROL_EXPOSE_HEADERS,
            HeaderValue::from_static("retry-after, x-next-cursor"),
        );
    }
    response
}

fn foreign_origin(parts: &Parts) -> Option<HeaderValue> {
    let text = |name: &str| parts.headers.get(name)?.to_str().ok();
    let origin = parts.headers.get(header::ORIGIN).filter(|_| parts.uri.path().starts_with("/api/"))?;
    let is_own = match text("sec-fetch-site") {
        Some(site) => site == "same-origin",
        // Older browsers, and any page served without HTTPS, do not say.
        None => {
            let authority = origin.to_str().ok()?.split_once("://").map(|(_, authority)| authority);
            let host = authority.and_then(|authority| authority.split(':').next());
            host.is_some() && host == ctx(parts).ok()?.client.host.as_deref()
        }
    };
    (!is_own).then(|| origin.clone())
}

async fn is_allowed(parts: &mut Parts, state: &AppState, origin: &HeaderValue, is_preflight: bool) -> bool {
    let route = parts.extensions.get::<MatchedPath>().map_or("", MatchedPath::as_str);
    if OPEN_TO_ALL.iter().any(|open| route.ends_with(open)) {
        return true;
    }
    if state
        .0
        .settings
        .cors_allowed_origins
        .iter()
        .any(|listed| listed == "*" || origin == listed.trim_end_matches('/'))
    {
        return true;
    }
    let slug = path_slug(parts, state).await;
    let text = |name: &str| parts.headers.get(name)?.to_str().ok();
    match (slug.as_deref().or(text(VENDOR_HEADER)), ctx(parts)) {
        (Some(slug), Ok(ctx)) => vendor_lists(ctx, slug, origin).await,
        // A preflight names `X-Vendor` without its value. The request itself is checked against that vendor.
        _ => {
            let asked = text(header::ACCESS_CONTROL_REQUEST_HEADERS.as_str()).unwrap_or_default();
            is_preflight && asked.split(',').any(|name| name.trim().eq_ignore_ascii_case(VENDOR_HEADER))
        }
    }
}

async fn vendor_lists(ctx: &Ctx, slug: &str, origin: &HeaderValue) -> bool {
    let Ok(address) = VendorAddress::parse(ctx, slug) else { return false };
    address
        .look_up(ctx)
        .await
        .is_ok_and(|vendor| vendor.sign_in.allowed_origins.iter().any(|listed| origin == listed))
}
