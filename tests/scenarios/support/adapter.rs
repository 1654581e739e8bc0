//! Every scenario's request and reply also cross the Lambda adapter, and must come out as they went in.

use std::collections::BTreeMap;
use std::convert::Infallible;

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, Request, Response, header};
use data_encoding::BASE64;
use lambda_http::{Adapter, Context, LambdaEvent, service_fn};
use regulars_http::gateway::{GatewayReply, with_every_cookie};
use serde_json::{Value, json};
use tower::ServiceExt;

/// The most that Lambda returns.
const LARGEST_REPLY: usize = 6 << 20;

/// As payload 2.0 has them: repeats joined, and cookies apart.
fn joined(headers: &HeaderMap) -> BTreeMap<&str, String> {
    let names = headers.keys().filter(|name| ![header::COOKIE, header::SET_COOKIE].contains(name));
    names.map(|name| (name.as_str(), lines(headers, name.as_str()).join(", "))).collect()
}

fn lines(headers: &HeaderMap, name: &str) -> Vec<String> {
    headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned()).collect()
}

fn cookies(headers: &HeaderMap) -> Vec<String> {
    lines(headers, "cookie")
        .join(";")
        .split(';')
        .map(|it| it.trim().to_owned())
        .filter(|it| !it.is_empty())
        .collect()
}

fn event(request: &Request<Bytes>) -> Value {
    let (method, path) = (request.method().as_str(), request.uri().path());
    json!({
        "version": "2.0", "routeKey": "$default", "rawPath": path, "rawQueryString": request.uri().query().unwrap_or(""),
        "headers": joined(request.headers()), "cookies": Some(cookies(request.headers())).filter(|it| !it.is_empty()),
        "body": BASE64.encode(request.body()), "isBase64Encoded": true,
        "requestContext": {"stage": "$default", "domainName": "cards.example.com", "timeEpoch": 0, "http": {"method": method, "path": path}},
    })
}

fn assert_same_request(arrived: &lambda_http::Request, sent: &Request<Bytes>) {
    let query = |uri: &axum::http::Uri| -> Vec<(String, String)> {
        url::form_urlencoded::parse(uri.query().unwrap_or("").as_bytes()).into_owned().collect()
    };
    assert_eq!((arrived.method(), query(arrived.uri())), (sent.method(), query(sent.uri())));
    // The adapter resolves dot segments, as a browser has done already.
    if !sent.uri().path().to_lowercase().replace("%2e", ".").contains("/.") {
        assert_eq!(arrived.uri().path(), sent.uri().path());
    }
    assert!(arrived.body()[..] == sent.body()[..], "the body of {} changed", sent.uri());
    assert_eq!(cookies(arrived.headers()), cookies(sent.headers()));
    let headers = joined(arrived.headers());
    for (name, value) in joined(sent.headers()) {
        assert_eq!(headers.get(name), Some(&value), "{name}");
    }
}

pub async fn assert_unchanged(request: &Request<Bytes>, reply: &Response<Bytes>) {
    let function = service_fn(|arrived| {
        assert_same_request(&arrived, request);
        std::future::ready(Ok::<_, Infallible>(GatewayReply(reply.clone().map(Body::from))))
    });
    let event =
        LambdaEvent::new(serde_json::from_str(&event(request).to_string()).unwrap(), Context::default());
    let given =
        serde_json::to_value(Adapter::from(function).oneshot(with_every_cookie(event)).await.unwrap())
            .unwrap();

    let text = given["body"].as_str().unwrap_or("").as_bytes();
    let body = if given["isBase64Encoded"] == true { BASE64.decode(text).unwrap() } else { text.to_vec() };
    assert!(body == reply.body()[..], "the reply to {} changed", request.uri());
    assert!(text.len() < LARGEST_REPLY, "the reply to {} is too large for Lambda", request.uri());
    assert_eq!(
        [&given["statusCode"], &given["headers"], &given["cookies"]],
        [
            &json!(reply.status().as_u16()),
            &json!(joined(reply.headers())),
            &json!(lines(reply.headers(), "set-cookie"))
        ],
        "{}",
        request.uri()
    );
}
