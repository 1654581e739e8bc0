//! Signing in through the real providers, and through the demo's inbox.

use std::sync::Arc;

use regulars::demo::Inbox;
use serde_json::json;

use super::loopback::*;
use super::*;
use crate::support::{ACME, TestApp, Text, env, recipient};

const TOKEN_EXPIRED: &str = r#"{"error": {"code": 190}}"#;

#[tokio::test]
async fn a_code_that_meta_refuses_arrives_by_sns_and_signs_in() {
    let server = Loopback::start().await;
    let app = TestApp::with_sender(META, Some(Arc::new(server.providers(META).await))).await;
    server.reply(401, TOKEN_EXPIRED);
    server.reply(200, SNS_ACCEPTS);
    let sent = app.request_code(ACME, recipient(PHONE)).await.ok();
    assert_eq!(sent["channel"], "sms");

    let [whatsapp, sms] = &server.received()[..] else { panic!("expected two requests") };
    let code = whatsapp.json()["template"]["components"][0]["parameters"][0]["text"].text();
    assert!(sms.form()["Message"].starts_with(&format!("Your Acme Car Wash verification code is: {code}.")));
    let attempt = json!({"otp_id": sent["otp_id"], "otp_code": code});
    app.post("/vendors/acme-carwash/members/otp/verify", attempt).await.ok();
    let reports = app.stored("delivery_report").await;
    assert_eq!(
        reports.iter().map(|it| [&it["channel"], &it["cause"]]).collect::<Vec<_>>(),
        [["whatsapp", "Meta: 190"]]
    );
}

#[tokio::test]
async fn a_whatsapp_provider_that_hangs_leaves_time_for_the_sms() {
    let (silent, sms) = (Loopback::start().await, Loopback::start().await);
    let url = silent.url();
    let settings = [TWILIO, &[("WHATSAPP_API_BASE_URL", &url), ("SEND_TIMEOUT_MS", "2000")]].concat();
    let app = TestApp::with_sender(TWILIO, Some(Arc::new(sms.providers(&settings).await))).await;
    sms.reply(201, TWILIO_ACCEPTS);
    assert_eq!(app.request_code(ACME, recipient(PHONE)).await.ok()["channel"], "sms");
    assert_eq!(silent.only_request().form()["To"], "whatsapp:+27821234567");
    assert_eq!(sms.only_request().form()["To"], PHONE);
}

#[tokio::test]
async fn when_both_refuse_the_caller_hears_only_that_it_failed() {
    let server = Loopback::start().await;
    let app = TestApp::with_sender(META, Some(Arc::new(server.providers(META).await))).await;
    server.reply(401, TOKEN_EXPIRED);
    server.reply(503, "");
    let error = app.request_code(ACME, recipient(PHONE)).await.refused("OTP_DELIVERY_FAILED");
    assert!(!error.to_string().contains("Meta"));
    assert_eq!(server.received().len(), 2);
}

#[tokio::test]
async fn the_demo_tries_a_configured_whatsapp_provider_and_keeps_a_copy() {
    let server = Loopback::start().await;
    let url = server.url();
    let inbox = Inbox::load(&env(&[META, &[("WHATSAPP_API_BASE_URL", &url)]].concat())).await.unwrap();
    let inbox = Arc::new(inbox);
    let app = TestApp::with_sender(META, Some(inbox.clone())).await;
    for (phone, status, body, channel) in
        [(PHONE, 200, META_ACCEPTS, Channel::Whatsapp), ("+27821234568", 401, TOKEN_EXPIRED, Channel::Sms)]
    {
        server.reply(status, body);
        app.request_code(ACME, recipient(phone)).await.ok();
        assert_eq!(server.only_request().json()["to"], phone);
        assert_eq!(inbox.messages(Some(phone)).iter().map(|it| it.channel).collect::<Vec<_>>(), [channel]);
    }
}

#[tokio::test]
async fn the_demo_needs_no_token_to_show_whatsapp_but_refuses_half_a_set_up() {
    let named = [("WHATSAPP_PROVIDER", "TWILIO")];
    let inbox = Arc::new(Inbox::load(&env(&named)).await.unwrap());
    let app = TestApp::with_sender(&named, Some(inbox.clone())).await;
    app.request_code(ACME, recipient(PHONE)).await.ok();
    assert_eq!(inbox.messages(None)[0].channel, Channel::Whatsapp);

    let half = Inbox::load(&env(&[named[0], ("WHATSAPP_API_TOKEN", "token")])).await;
    assert_eq!(half.err().unwrap().name, "TWILIO_WHATSAPP_FROM");
}
