//! Requests from the gateway and replies to it, with every byte and header kept.
//!
//! Left to itself, `lambda_http` drops all of a request's cookies if one is not ASCII. It decodes a reply that is called
//! text, which loses a byte-order mark, and it sends only the first of a repeated header.

use std::pin::Pin;

use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;
use lambda_http::request::LambdaRequest;
use lambda_http::{Body, IntoResponse, LambdaEvent};

pub fn with_every_cookie(mut event: LambdaEvent<LambdaRequest>) -> LambdaEvent<LambdaRequest> {
    if let LambdaRequest::ApiGatewayV2(request) = &mut event.payload {
        let cookies = request.cookies.take().unwrap_or_default();
        for cookie in cookies.iter().flat_map(|cookie| HeaderValue::from_bytes(cookie.as_bytes())) {
            request.headers.append(header::COOKIE, cookie);
        }
    }
    event
}

pub struct GatewayReply(pub Response);

impl IntoResponse for GatewayReply {
    fn into_response(self) -> Pin<Box<dyn Future<Output = Response<Body>> + Send>> {
        Box::pin(async move {
            let (mut parts, body) = self.0.into_parts();
            let Ok(bytes) = axum::body::to_bytes(body, usize::MAX).await else {
                let mut failure = Response::new(Body::Empty);
                *failure.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
                return failure;
            };
            join_repeats(&mut parts.headers);
            // Text is a quarter smaller than base64.
            let body = match String::from_utf8(bytes.into()) {
                Ok(text) if !text.starts_with('\u{feff}') => Body::Text(text),
                Ok(text) => Body::Binary(text.into_bytes()),
                Err(error) => Body::Binary(error.into_bytes()),
            };
            Response::from_parts(parts, body)
        })
    }
}

/// Cookies travel in a list of their own.
fn join_repeats(headers: &mut HeaderMap) {
    let names: Vec<_> = headers.keys().filter(|name| *name != header::SET_COOKIE).cloned().collect();
    for name in names {
        let values: Vec<_> = headers.get_all(&name).iter().map(HeaderValue::as_bytes).collect();
        if values.len() > 1
            && let Ok(joined) = HeaderValue::from_bytes(&values.join(&b", "[..]))
        {
            headers.insert(name, joined);
        }
    }
}
