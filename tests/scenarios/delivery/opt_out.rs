//! Twilio's 21610: the recipient has replied STOP.

use std::sync::Arc;

use serde_json::{Value, json};

use super::PHONE;
use super::callbacks::twilio_reports;
use super::loopback::*;
use crate::console::{Console, path_of};
use crate::support::*;

/// An installation that sends through `server`, and a member of `slug` who takes marketing by SMS and email.
async fn with_member(server: &Loopback, slug: &str, phone: &str) -> (TestApp, Value) {
    let app = TestApp::with_sender(TWILIO, Some(Arc::new(server.providers(TWILIO).await))).await;
    let member = json!({"phone_e164": phone, "marketing": {"sms": true, "email": true}});
    let member = Console::owner(&app, slug).await.post("/members", member).await.ok();
    (app, member)
}

/// Each channel's latest word, once the worker has run.
async fn consents(app: &TestApp, slug: &str, member: &Value) -> Value {
    app.run_jobs().await;
    let member = Console::owner(app, slug).await.get(&path_of(member, "")).await.ok();
    let word = |it: &Value| (it["channel"].text(), json!([it["granted"], it["source"]]));
    member["marketing"].as_array().unwrap().iter().map(word).collect()
}

fn without_sms() -> Value {
    json!({"sms": [false, "MEMBER"], "email": [true, "VENDOR"]})
}

fn refuse(server: &Loopback, code: u32) {
    server.reply(400, json!({"code": code, "status": 400}));
}

#[tokio::test]
async fn stop_is_explained_to_members_and_strangers_alike_and_withdraws_sms_consent() {
    let server = Loopback::start().await;
    let (app, member) = with_member(&server, ACME, PHONE).await;
    let ask = |phone| app.request_code(ACME, json!({"phone_e164": phone, "channel": "sms"}));

    refuse(&server, 21211);
    assert_eq!(ask(PHONE).await.refused("OTP_DELIVERY_FAILED")["reason"], Value::Null);
    assert_eq!(consents(&app, ACME, &member).await["sms"], json!([true, "VENDOR"]));

    refuse(&server, 21610);
    let refusal = ask(PHONE).await.refused("OTP_DELIVERY_FAILED");
    assert_eq!(refusal["reason"], "opted_out");
    assert!(["START", "email"].iter().all(|word| refusal["message"].text().contains(word)), "{refusal}");
    refuse(&server, 21610);
    assert_eq!(ask("+27821234568").await.refused("OTP_DELIVERY_FAILED"), refusal);
    assert_eq!(consents(&app, ACME, &member).await, without_sms());

    // START brings the codes back, but not the marketing.
    server.reply(201, TWILIO_ACCEPTS);
    ask(PHONE).await.ok();
    assert_eq!(consents(&app, ACME, &member).await, without_sms());
}

#[tokio::test]
async fn stop_withdraws_consent_when_the_worker_sends() {
    let (server, phone) = (Loopback::start().await, "+447400123457");
    let (app, member) = with_member(&server, STUDIO, phone).await;
    refuse(&server, 21610);
    app.request_code(STUDIO, recipient(phone)).await.ok();
    assert_eq!(consents(&app, STUDIO, &member).await, without_sms());
    assert!(app.stored("job").await.is_empty());
}

#[tokio::test]
async fn stop_in_a_later_callback_withdraws_consent_once() {
    let server = Loopback::start().await;
    let (app, member) = with_member(&server, ACME, PHONE).await;
    server.reply(201, TWILIO_ACCEPTS);
    app.request_code(ACME, json!({"phone_e164": PHONE, "channel": "sms"})).await.ok();
    let callback = json!(server.only_request().form())["StatusCallback"].text();

    twilio_reports(&app, &callback, ["failed", "21610"]).await;
    assert_eq!(consents(&app, ACME, &member).await, without_sms());

    let granted = |member: &mut Value| {
        member["marketing"].as_array_mut().unwrap().iter_mut().for_each(|it| it["granted"] = json!(true));
    };
    app.edit("member", ("member_id", &member["member_id"].text()), granted).await;
    twilio_reports(&app, &callback, ["failed", "21610"]).await;
    assert_eq!(consents(&app, ACME, &member).await["sms"][0], true);
}
