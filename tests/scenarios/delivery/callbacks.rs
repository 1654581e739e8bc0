//! Providers' signed reports.

use std::sync::Arc;

use axum::http::Method;
use data_encoding::{BASE64, HEXLOWER};
use hmac::{Hmac, KeyInit, Mac};
use regulars_core::messaging::health::{ChannelStatus, channel_statuses};
use regulars_core::store::app::Client;
use serde_json::{Value, json};

use super::loopback::*;
use super::*;
use crate::support::{ACME, PUBLIC_URL, Reply, TestApp, Text, recipient};

fn reference() -> String {
    format!("{}_{}", VendorId::random(), MessageId::random())
}

fn status(reference: &str, status: &str, code: Option<u64>) -> Value {
    let errors: Vec<_> = code.iter().map(|code| json!({"code": code, "title": PHONE})).collect();
    json!({"id": "wamid.1", "status": status, "recipient_id": PHONE, "biz_opaque_callback_data": reference, "errors": errors})
}

fn meta_event(statuses: &[Value]) -> String {
    let changes = json!([{"field": "messages", "value": {"statuses": statuses}}]);
    format!("{:#}", json!({"object": "whatsapp_business_account", "entry": [{"changes": changes}]}))
}

fn meta_signature(secret: &str, body: &str) -> String {
    let hmac = Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(body);
    format!("sha256={}", HEXLOWER.encode(&hmac.finalize().into_bytes()))
}

async fn post_meta(app: &TestApp, signature: &str, body: &str) -> Reply {
    let call = app.api(Method::POST, "/callbacks/meta").header("x-hub-signature-256", signature);
    call.body("application/json", body).await
}

async fn meta_reports(app: &TestApp, statuses: &[Value]) {
    let body = meta_event(statuses);
    post_meta(app, &meta_signature("app-secret", &body), &body).await.ok();
}

/// Signs `url`, and posts to `path` with the fields out of order and under the gateway's host.
async fn post_twilio(app: &TestApp, token: &str, url: &str, path: &str, [status, code]: [&str; 2]) -> Reply {
    let hmac = Hmac::<sha1::Sha1>::new_from_slice(token.as_bytes()).unwrap();
    let hmac = hmac.chain_update(format!("{url}ErrorCode{code}MessageStatus{status}To{PHONE}"));
    app.call(Method::POST, path)
        .header("host", "abc.execute-api.us-east-1.amazonaws.com")
        .header("x-twilio-signature", &BASE64.encode(&hmac.finalize().into_bytes()))
        .body(
            "application/x-www-form-urlencoded",
            format!("To=%2B27821234567&MessageStatus={status}&ErrorCode={code}"),
        )
        .await
}

pub(super) async fn twilio_reports(app: &TestApp, url: &str, outcome: [&str; 2]) {
    let reply = post_twilio(app, "twilio-token", url, url.strip_prefix(PUBLIC_URL).unwrap(), outcome).await;
    assert_eq!(reply.status, 204, "{}", reply.json);
}

async fn reports(app: &TestApp) -> Value {
    let all = app.stored("delivery_report").await;
    all.iter().map(|it| json!([it["vendor_id"], it["channel"], it["status"], it["cause"]])).collect()
}

async fn acme_id(app: &TestApp) -> Value {
    app.stored("vendor").await.into_iter().find(|vendor| vendor["slug"] == ACME).unwrap()["vendor_id"].take()
}

async fn is_failing(app: &TestApp, channel: Channel) -> bool {
    channel_statuses(&app.app.begin(Client::default())).await.unwrap()[&channel] == ChannelStatus::Failing
}

#[tokio::test]
async fn meta_gets_its_challenge_back_only_for_the_right_token() {
    let app = TestApp::with(META).await;
    let ask = |mode: &str, token: &str| {
        app.get(&format!("/callbacks/meta?hub.mode={mode}&hub.verify_token={token}&hub.challenge=1158201444"))
    };
    let reply = ask("subscribe", "verify-token").await;
    assert_eq!((reply.status.as_u16(), &reply.bytes[..]), (200, &b"1158201444"[..]));
    assert_eq!(reply.header("content-type"), Some("text/plain; charset=utf-8"));
    for (mode, token) in [("subscribe", "wrong"), ("subscribe", ""), ("unsubscribe", "verify-token")] {
        ask(mode, token).await.refused("ROLE_FORBIDDEN");
    }
}

#[tokio::test]
async fn metas_report_reaches_the_vendor_whose_message_it_was() {
    let server = Loopback::start().await;
    let app = TestApp::with_sender(META, Some(Arc::new(server.providers(META).await))).await;
    server.reply(200, META_ACCEPTS);
    app.request_code(ACME, recipient(PHONE)).await.ok();
    let (ours, acme) = (server.only_request().json()["biz_opaque_callback_data"].text(), acme_id(&app).await);

    meta_reports(&app, &[status(&ours, "sent", None), status("another program's", "failed", Some(190))])
        .await;
    assert_eq!(reports(&app).await, json!([]));
    meta_reports(&app, &[status(&ours, "failed", Some(131026))]).await;
    assert_eq!(reports(&app).await, json!([[acme, "whatsapp", "FAILED", "Meta: 131026"]]));
    assert!(!app.stored("delivery_report").await[0].to_string().contains(PHONE));

    // One of a person's devices can fail after another has the message.
    meta_reports(&app, &[status(&ours, "read", None), status(&ours, "failed", Some(131026))]).await;
    assert_eq!(reports(&app).await, json!([[acme, "whatsapp", "DELIVERED", null]]));
}

#[tokio::test]
async fn metas_signature_covers_the_exact_bytes_of_a_batch_of_any_size() {
    let app = TestApp::with(META).await;
    let body = meta_event(&(0..60).map(|_| status(&reference(), "delivered", None)).collect::<Vec<_>>());
    assert!(body.len() > 16 * 1024);
    let good = meta_signature("app-secret", &body);
    for signature in ["", "sha256=", &meta_signature("another", &body), good.trim_start_matches("sha256=")] {
        post_meta(&app, signature, &body).await.refused("UNAUTHENTICATED");
    }
    post_meta(&app, &good, &format!("{body} ")).await.refused("UNAUTHENTICATED");
    post_meta(&app, &meta_signature("app-secret", "{"), "{").await.refused("VALIDATION_FAILED");
    post_meta(&app, &good, &" ".repeat(4 << 20)).await.refused("PAYLOAD_TOO_LARGE");
    assert_eq!(reports(&app).await, json!([]));
    post_meta(&app, &good, &body).await.ok();
    assert_eq!(app.stored("delivery_report").await.len(), 60);
}

#[tokio::test]
async fn a_callback_without_a_secret_takes_nothing() {
    let app = TestApp::with(&[("WHATSAPP_PROVIDER", "META_CLOUD")]).await;
    post_meta(&app, &meta_signature("", "{}"), "{}").await.refused("NOT_FOUND");
    app.get("/callbacks/meta?hub.mode=subscribe&hub.verify_token=&hub.challenge=1")
        .await
        .refused("NOT_FOUND");
    let path = format!("/api/v1/callbacks/twilio/sms/{}", reference());
    post_twilio(&app, "", &format!("{PUBLIC_URL}{path}"), &path, ["failed", "30002"])
        .await
        .refused("NOT_FOUND");
}

#[tokio::test]
async fn twilios_report_counts_only_at_the_address_that_it_signed() {
    let server = Loopback::start().await;
    let app = TestApp::with_sender(TWILIO, Some(Arc::new(server.providers(TWILIO).await))).await;
    server.reply(201, TWILIO_ACCEPTS);
    app.request_code(ACME, json!({"phone_e164": PHONE, "channel": "sms"})).await.ok();
    let url = server.only_request().form()["StatusCallback"].clone();
    let (path, failed) = (url.strip_prefix(PUBLIC_URL).unwrap(), ["undelivered", "30003"]);

    for (token, signed, posted) in [
        ("another", url.as_str(), path),
        ("twilio-token", &format!("https://abc.execute-api.us-east-1.amazonaws.com{path}"), path),
        ("twilio-token", &url, &format!("/api/v1/callbacks/twilio/sms/{}", reference())),
        ("twilio-token", &url, &path.replace("/sms/", "/whatsapp/")),
    ] {
        post_twilio(&app, token, signed, posted, failed).await.refused("UNAUTHENTICATED");
    }
    post_twilio(&app, "twilio-token", &url, "/api/v1/callbacks/twilio/sms/1", failed)
        .await
        .refused("NOT_FOUND");
    twilio_reports(&app, &url, ["sent", ""]).await;
    assert_eq!(reports(&app).await, json!([]));
    twilio_reports(&app, &url, failed).await;
    assert_eq!(reports(&app).await, json!([[acme_id(&app).await, "sms", "FAILED", "Twilio: 30003"]]));
}

#[tokio::test]
async fn late_failures_of_the_whole_provider_count_toward_health_once_each() {
    let app = TestApp::with(META).await;
    let unpaid = status(&reference(), "failed", Some(131042));
    for _ in 0..3 {
        meta_reports(&app, &[unpaid.clone(), status(&reference(), "failed", Some(131026))]).await;
    }
    assert!(!is_failing(&app, Channel::Whatsapp).await);

    // Meta goes on accepting messages that it will not deliver, so that is no sign of recovery.
    for phone in [PHONE, "+27821234568"] {
        assert_eq!(app.request_code(ACME, recipient(phone)).await.ok()["channel"], "whatsapp");
        meta_reports(&app, &[status(&reference(), "failed", Some(131042))]).await;
    }
    assert!(is_failing(&app, Channel::Whatsapp).await);
    meta_reports(&app, &[status(&reference(), "delivered", None)]).await;
    assert!(!is_failing(&app, Channel::Whatsapp).await);
}

#[tokio::test]
async fn a_suspended_twilio_account_shows_in_health_and_unreachable_phones_do_not() {
    let app = TestApp::with(TWILIO).await;
    for (code, failing) in [("30003", false), ("30002", true)] {
        for _ in 0..3 {
            let url = format!("{PUBLIC_URL}/api/v1/callbacks/twilio/sms/platform_{}", MessageId::random());
            twilio_reports(&app, &url, ["failed", code]).await;
        }
        assert_eq!(is_failing(&app, Channel::Sms).await, failing);
    }
}
