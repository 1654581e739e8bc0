//! The built web app, embedded in the binary. Nothing here reads the database.

use axum::http::{HeaderMap, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use regulars_core::Error;
use regulars_http::{ApiResult, Routes};

struct File {
    path: &'static str,
    plain: &'static [u8],
    gzipped: &'static [u8],
}

pub const SHELL: &str = "index.html";

static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The scanner's decoder is WebAssembly, and a vendor's pictures may be on its own host.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
    style-src 'self'; img-src 'self' https:; connect-src 'self'; manifest-src 'self'; worker-src 'self'; \
    base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn router() -> Routes {
    Routes::new().route("/sw.js", get(by_address)).route("/assets/{name}", get(by_address))
}

async fn by_address(address: Uri, request: HeaderMap) -> ApiResult<Response> {
    reply(address.path().trim_start_matches('/'), &request)
}

pub fn reply(path: &str, request: &HeaderMap) -> ApiResult<Response> {
    let file = find(path)?;
    // Only under `assets/` does a file's name change with its content.
    let caching =
        if path.starts_with("assets/") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        (header::CONTENT_TYPE, media_type(path)),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    Ok(if accepts_gzip(request) {
        (headers, [(header::CONTENT_ENCODING, "gzip")], file.gzipped).into_response()
    } else {
        (headers, file.plain).into_response()
    })
}

/// The shell with `tags` in its head. It is small enough to go uncompressed.
pub fn shell_with(tags: &str) -> ApiResult<Response> {
    let (head, _) = reply(SHELL, &HeaderMap::new())?.into_parts();
    let html = String::from_utf8_lossy(find(SHELL)?.plain).replacen("</head>", &format!("{tags}</head>"), 1);
    Ok(Response::from_parts(head, html.into()))
}

fn find(path: &str) -> Result<&'static File, Error> {
    FILES.iter().find(|file| file.path == path).ok_or(Error::NotFound("file"))
}

fn accepts_gzip(request: &HeaderMap) -> bool {
    let accepted = request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok());
    accepted.unwrap_or_default().split(',').any(|choice| {
        let (coding, weight) = choice.split_once(';').unwrap_or((choice, ""));
        let refused = weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
        coding.trim().eq_ignore_ascii_case("gzip") && !refused
    })
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    }
}
