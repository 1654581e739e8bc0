//! Keeps a browser's cookies small enough to be sent. Past 10,240 bytes of headers the gateway refuses every request,
//! and common proxies refuse a line of 8,192.

use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use cookie::Cookie;
use cookie::time::Duration;

use crate::cookies::{self, SECURE_PREFIX};

/// The rest is for the address and the other headers, of which the edge adds some.
const MOST_BYTES: usize = 7000;

/// What goes first. A device cookie opens nothing, and a member loses least by signing in again.
const FIRST_TO_GO: [&str; 4] =
    ["regulars_device_member_", "regulars_member_", "regulars_device_", "regulars_"];

/// A reply that sets a cookie also removes as many others as it must.
pub(crate) async fn apply(request: Request, next: Next) -> Response {
    let mut held: Vec<_> = cookies::sent(request.headers()).map(Cookie::into_owned).collect();
    let mut response = next.run(request).await;
    let set: Vec<_> = response
        .headers()
        .get_all(header::SET_COOKIE)
        .iter()
        .flat_map(|line| Cookie::parse(String::from_utf8_lossy(line.as_bytes()).into_owned()))
        .collect();
    if set.is_empty() {
        return response;
    }
    held.retain(|cookie| set.iter().all(|new| new.name() != cookie.name()));
    let mut total: usize = held.iter().chain(&set).map(size).sum();

    // Browsers send the oldest first, and the sort keeps that order.
    let mut ours: Vec<_> = held.iter().filter_map(|cookie| Some((rank(cookie)?, cookie))).collect();
    ours.sort_by_key(|(rank, _)| *rank);
    for (_, cookie) in ours {
        if total <= MOST_BYTES {
            break;
        }
        total -= size(cookie);
        let removal =
            Cookie::build((cookie.name(), "")).path("/").secure(cookie.name().starts_with(SECURE_PREFIX));
        if let Ok(line) = HeaderValue::try_from(removal.max_age(Duration::ZERO).to_string()) {
            response.headers_mut().append(header::SET_COOKIE, line);
        }
    }
    response
}

fn size(cookie: &Cookie) -> usize {
    cookie.name().len() + cookie.value().len() + "=; ".len()
}

/// `None` for another application's cookie.
fn rank(cookie: &Cookie) -> Option<usize> {
    let name = cookie.name().trim_start_matches(SECURE_PREFIX);
    FIRST_TO_GO.iter().position(|prefix| name.starts_with(prefix))
}
