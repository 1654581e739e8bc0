//! The local host behind a TLS proxy. The test stands in for the proxy, on loopback.

use serde_json::{Value, json};

use crate::support::host::Host;
use crate::support::*;

/// The address that a session records, and whether its cookie is for HTTPS.
async fn seen_as(host: &Host, number: usize, forwarded_for: &str) -> (String, bool) {
    let email = format!("person{number}@example.com");
    let otp_id = host.post("/members/otp/request", recipient(&email)).await["otp_id"].take();
    let body = json!({"otp_id": otp_id, "otp_code": host.latest_code(&email).await, "session": "cookie"});
    let forwarded = |request: reqwest::RequestBuilder| {
        request.header("x-forwarded-for", forwarded_for).header("x-forwarded-proto", "https")
    };

    let verify =
        loopback_client().post(host.url("/api/v1/vendors/acme-carwash/members/otp/verify")).json(&body);
    let cookie = forwarded(verify).send().await.unwrap().headers()["set-cookie"].to_str().unwrap().to_owned();
    let list = loopback_client().get(host.url("/api/v1/me/sessions")).header("x-vendor", ACME);
    let sessions: Value = forwarded(list)
        .header("cookie", cookie.split(';').next().unwrap())
        .send()
        .await
        .unwrap()
        .json()
        .await
        .unwrap();
    (sessions["sessions"][0]["ip"].text(), cookie.starts_with("__Host-") && cookie.contains("; Secure"))
}

#[tokio::test]
async fn only_a_proxy_named_as_trusted_is_believed_and_only_about_what_it_saw() {
    let data = tempfile::tempdir().unwrap();
    let host = Host::start(data.path(), &["--demo", "--trusted-proxy", "127.0.0.1,203.0.113.0/24"]).await;
    for (number, (forwarded_for, client)) in [
        ("198.51.100.7", "198.51.100.7"),
        ("192.0.2.66, 198.51.100.7:4711", "198.51.100.7"),
        ("192.0.2.66, 2001:db8::7, 203.0.113.9", "2001:db8::7"),
        ("192.0.2.66, unknown", "127.0.0.1"),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(seen_as(&host, number, forwarded_for).await, (client.to_owned(), true));
    }
    drop(host);

    let host = Host::start(data.path(), &["--demo", "--trusted-proxy", "203.0.113.0/24"]).await;
    assert_eq!(seen_as(&host, 9, "198.51.100.7").await, ("127.0.0.1".to_owned(), false));
}
