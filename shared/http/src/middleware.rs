//! Around every request: its context, a time limit, headers that every reply needs, and one log line.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use regulars_core::Error;
use regulars_core::base::metrics::Metric;
use regulars_core::store::app::Client;
use tracing::Instrument;
use tracing::field::Empty;
use uuid::Uuid;

use crate::error::{ErrorCode, Failure};
use crate::{ApiError, AppState};

/// The gateway gives up at 30 seconds, with a reply that is not ours.
const TIME_LIMIT: Duration = Duration::from_secs(25);
const LONGEST_USER_AGENT: usize = 250;

/// The other end of the connection, as the host knows it. No caller's header can change it.
#[derive(Clone, Debug, Default)]
pub struct Peer {
    pub ip: Option<IpAddr>,
    /// The host that the caller asked for, where that is not the `Host` header.
    pub host: Option<String>,
    pub https: bool,
    pub request_id: Option<String>,
    /// It reached the gateway without passing our edge.
    pub went_around_edge: bool,
}

pub(crate) async fn frame(State(state): State<AppState>, mut request: Request, next: Next) -> Response {
    let started = Instant::now();
    let peer: Peer = request.extensions().get().cloned().unwrap_or_default();
    let ctx = state.0.begin(client(&request, &peer));
    let request_id = peer.request_id.unwrap_or_else(|| Uuid::new_v4().to_string());
    // The route's pattern, never the address itself, which may hold what someone typed.
    let route = request.extensions().get::<MatchedPath>().map_or("unmatched", MatchedPath::as_str);
    let method = request.method().as_str();
    let span = tracing::info_span!("request", request_id, method, route, vendor = Empty, member_id = Empty);
    request.extensions_mut().insert(ctx);

    let answer = async {
        if peer.went_around_edge {
            return ApiError(Error::RoleForbidden("Use the installation's public address.")).into_response();
        }
        next.run(request).await
    };
    let reply = tokio::time::timeout(TIME_LIMIT, answer).instrument(span.clone()).await;
    let mut response = reply
        .unwrap_or_else(|_| ApiError(Error::Unavailable { cause: "timed out".to_owned() }).into_response());
    span.in_scope(|| log(&response, started.elapsed()));

    let headers = response.headers_mut();
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

fn client(request: &Request, peer: &Peer) -> Client {
    let text = |name| request.headers().get(name)?.to_str().ok();
    let authority =
        peer.host.as_deref().or(text(header::HOST)).and_then(|host| host.parse::<Authority>().ok());
    let host = authority.map(|authority| authority.host().trim_end_matches('.').to_ascii_lowercase());
    Client {
        ip: peer.ip.map(|ip| ip.to_canonical()),
        user_agent: text(header::USER_AGENT).map(|agent| agent.chars().take(LONGEST_USER_AGENT).collect()),
        host: host.filter(|host| host.len() <= 253),
        https: peer.https,
    }
}

fn log(response: &Response, latency: Duration) {
    let failure = response.extensions().get::<Failure>();
    if matches!(failure, Some(Failure { code: ErrorCode::RateLimited, .. })) {
        Metric::RateLimits.count();
    }
    let code = failure.and_then(|failure| serde_json::to_value(failure.code).ok());
    tracing::info!(
        status = response.status().as_u16(),
        outcome = code.as_ref().and_then(|code| code.as_str()).unwrap_or("OK"),
        reason = failure.and_then(|failure| failure.reason),
        cause = failure.and_then(|failure| failure.cause.as_deref()),
        latency_ms = latency.as_secs_f64() * 1000.0,
        "answered"
    );
}
