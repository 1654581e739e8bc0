//! Requests to the router, and assertions on their replies.

use std::net::IpAddr;

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, Method, Request, Response, StatusCode, Uri, header};
use futures::future::LocalBoxFuture;
use regulars_http::Peer;
use serde_json::Value;
use tower::ServiceExt;

use super::{TestApp, adapter, gateway, record};

/// Awaiting it sends it.
pub struct Call<'a> {
    app: &'a TestApp,
    request: axum::http::request::Builder,
    body: Vec<u8>,
    peer: Peer,
}

impl TestApp {
    /// `path` is the whole path, for what lies outside the API.
    pub fn call(&self, method: Method, path: &str) -> Call<'_> {
        let peer = Peer { ip: Some(IpAddr::from([192, 0, 2, 1])), https: true, ..Peer::default() };
        let request = Request::builder().method(method).uri(path).header(header::HOST, "cards.example.com");
        Call { app: self, request, body: Vec::new(), peer }
    }

    /// The request that `reply` answered, without its credentials.
    pub fn again(&self, reply: &Reply) -> Call<'_> {
        let Sent { method, uri, content_type, body, .. } = &reply.sent;
        let call = self.call(method.clone(), &uri.to_string());
        match content_type {
            Some(content_type) => call.body(content_type, body.clone()),
            None => call,
        }
    }

    pub fn api(&self, method: Method, path: &str) -> Call<'_> {
        self.call(method, &format!("/api/v1{path}"))
    }

    pub fn get(&self, path: &str) -> Call<'_> {
        self.api(Method::GET, path)
    }

    pub fn delete(&self, path: &str) -> Call<'_> {
        self.api(Method::DELETE, path)
    }

    pub fn post(&self, path: &str, body: Value) -> Call<'_> {
        self.api(Method::POST, path).json(body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Call<'_> {
        self.api(Method::PATCH, path).json(body)
    }
}

impl Call<'_> {
    pub fn header(mut self, name: &str, value: &str) -> Self {
        let name: axum::http::HeaderName = name.parse().unwrap();
        self.request.headers_mut().unwrap().insert(name, value.as_bytes().try_into().unwrap());
        self
    }

    pub fn bearer(self, token: &str) -> Self {
        self.header("authorization", &format!("Bearer {token}"))
    }

    pub fn json(self, body: Value) -> Self {
        self.body("application/json", body.to_string())
    }

    pub fn body(self, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..self.header("content-type", content_type) }
    }

    /// The address is only a label on an in-process request; nothing connects to it.
    pub fn ip(mut self, ip: &str) -> Self {
        self.peer.ip = Some(ip.parse().unwrap());
        self
    }

    /// One of many distinct client addresses, from the range kept for documentation.
    pub fn network(self, number: usize) -> Self {
        self.ip(&format!("2001:db8:0:{number:x}::1"))
    }

    pub fn over_plain_http(mut self) -> Self {
        self.peer.https = false;
        self
    }
}

impl<'a> IntoFuture for Call<'a> {
    type Output = Reply;
    type IntoFuture = LocalBoxFuture<'a, Reply>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let body = Bytes::from(self.body);
            let request = self.request.extension(self.peer).body(body.clone()).unwrap();
            let content_type = request.headers().get(header::CONTENT_TYPE);
            let sent = Sent {
                method: request.method().clone(),
                uri: request.uri().clone(),
                content_type: content_type.and_then(|it| it.to_str().ok()).map(str::to_owned),
                body,
                earlier_database_calls: self.app.proxy.calls_waiting(),
            };
            record::note_private_fields(&serde_json::from_slice(&sent.body).unwrap_or_default());
            let function = &gateway::route_for(sent.uri.path()).function;
            let reply = record::as_function(
                function,
                self.app.router.clone().oneshot(request.clone().map(Body::from)),
            )
            .await;
            let (parts, body) = reply.unwrap().into_parts();
            let bytes = axum::body::to_bytes(body, usize::MAX).await.unwrap();
            adapter::assert_unchanged(&request, &Response::from_parts(parts.clone(), bytes.clone())).await;
            let json = serde_json::from_slice(&bytes).unwrap_or_default();
            record::note_private_fields(&json);
            Reply { status: parts.status, headers: parts.headers, json, bytes, sent }
        })
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// `Null` if the body is not JSON.
    pub json: Value,
    pub bytes: Bytes,
    pub sent: Sent,
}

#[derive(Debug)]
pub struct Sent {
    pub method: Method,
    pub uri: Uri,
    content_type: Option<String>,
    pub body: Bytes,
    /// Where this request's own calls begin, among those that the proxy holds.
    pub earlier_database_calls: usize,
}

impl Reply {
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, StatusCode::OK, "{}", String::from_utf8_lossy(&self.bytes));
        self.json.clone()
    }

    /// Asserts the code and the status that goes with it, and returns the `error` object.
    #[track_caller]
    pub fn refused(&self, code: &str) -> Value {
        let status = match code {
            "VALIDATION_FAILED" | "OTP_INVALID" | "TOKEN_INVALID" | "TOKEN_EXPIRED" => 400,
            "UNAUTHENTICATED" => 401,
            "ROLE_FORBIDDEN" | "STAFF_DISABLED" | "VENDOR_SUSPENDED" => 403,
            "NOT_FOUND" => 404,
            "METHOD_NOT_ALLOWED" => 405,
            "TOKEN_REPLAYED" | "COOLDOWN_ACTIVE" | "CARD_FULL" | "CARD_NOT_ELIGIBLE" | "CONFLICT" => 409,
            "PAYLOAD_TOO_LARGE" => 413,
            "RATE_LIMITED" => 429,
            "INTERNAL" => 500,
            "OTP_DELIVERY_FAILED" => 502,
            "UNAVAILABLE" => 503,
            _ => panic!("{code} is not an error code"),
        };
        assert_eq!((self.status.as_u16(), self.outcome()), (status, code), "{}", self.json);
        assert!(!self.json["error"]["message"].text().is_empty());
        self.json["error"].clone()
    }

    #[track_caller]
    pub fn refused_because(&self, code: &str, reason: &str) -> Value {
        let error = self.refused(code);
        assert_eq!(error["reason"], reason, "{error}");
        error
    }

    #[track_caller]
    pub fn invalid(&self, field: &str) -> Value {
        let error = self.refused("VALIDATION_FAILED");
        assert_eq!(error["field"], field, "{error}");
        error
    }

    /// The error code, or `OK`.
    pub fn outcome(&self) -> &str {
        self.json["error"]["code"].as_str().unwrap_or(if self.status.is_success() { "OK" } else { "?" })
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    pub fn set_cookies(&self) -> Vec<&str> {
        self.headers.get_all(header::SET_COOKIE).iter().map(|value| value.to_str().unwrap()).collect()
    }

    /// The `Cookie` header that a browser would send back.
    pub fn cookies(&self) -> String {
        self.set_cookies()
            .iter()
            .map(|cookie| cookie.split(';').next().unwrap())
            .collect::<Vec<_>>()
            .join("; ")
    }
}

pub trait Text {
    fn text(&self) -> String;
}

impl Text for Value {
    #[track_caller]
    fn text(&self) -> String {
        self.as_str().unwrap_or_else(|| panic!("{self} is not text")).to_owned()
    }
}
