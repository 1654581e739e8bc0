//! What holds for every route.

use axum::http::Method;
use serde_json::json;

use crate::support::*;

const VERIFY: &str = "/vendors/acme-carwash/members/otp/verify";

#[tokio::test]
async fn what_does_not_exist_is_a_json_404() {
    let app = TestApp::start().await;
    let too_long = format!("/vendors/{}/public", "a".repeat(3000));
    for path in
        ["/nothing", "/vendors/nobody/public", "/vendors/a%23b/public", "/vendors/%ff/public", &too_long]
    {
        app.get(path).await.refused("NOT_FOUND");
    }
}

#[tokio::test]
async fn a_bad_body_is_told_why() {
    let app = TestApp::start().await;
    for (body, cause) in [
        (&b""[..], "JSON object"),
        (b"[1, 2]", "JSON object"),
        (b"{\"otp_id\":", "not valid JSON"),
        (b"{\"\xff\"", "not valid JSON"),
    ] {
        let error =
            app.api(Method::POST, VERIFY).body("application/json", body).await.refused("VALIDATION_FAILED");
        assert!(error["message"].text().contains(cause), "{error}");
    }
    let error = app.api(Method::POST, VERIFY).await.refused("VALIDATION_FAILED");
    assert!(error["message"].text().contains("Content-Type"));
    app.post(VERIFY, json!({"otp_code": "123456"})).await.invalid("otp_id");
    app.post(VERIFY, json!({"otp_id": "7", "otp_code": "123456"})).await.invalid("otp_id");
    app.post(VERIFY, json!({"padding": "x".repeat(16 * 1024)})).await.refused("PAYLOAD_TOO_LARGE");
}

#[tokio::test]
async fn the_public_face_has_the_brand_and_reward_and_no_business_details() {
    let app = TestApp::start().await;
    let reply = app.get("/vendors/corner-cafe/public").await;
    let public = reply.ok();

    assert_eq!(
        (&public["vendor_slug"], &public["trading_name"], &public["status"]),
        (&json!(CAFE), &json!("Corner Cafe"), &json!("ACTIVE"))
    );
    assert_eq!(
        (&public["branding"]["primary_color"], public["branding"].get("logo_url")),
        (&json!("#7c2d12"), Some(&json!(null)))
    );
    assert_eq!(
        (&public["program"]["stamps_required"], &public["program"]["reward_title"]),
        (&json!(3), &json!("A free coffee"))
    );
    assert!(!public.to_string().contains("LLC") && !public.to_string().contains("billing"));
    assert_eq!(
        (reply.header("cache-control"), reply.header("x-content-type-options")),
        (Some("no-store"), Some("nosniff"))
    );
}
