//! Stopping the email of a vendor that endangers the others.

use regulars::demo::SUPER_ADMIN;
use regulars_core::base::tables::Table;
use serde_json::{Value, json};

use super::{EMAIL, PHONE};
use crate::console::Console;
use crate::support::*;

const OWNER: &str = "owner@acme-carwash.example";

/// Sends a code to each of these numbered addresses, and has SES report on it.
async fn suffer(app: &TestApp, numbers: std::ops::Range<usize>, event: impl Fn(&str) -> Value) {
    for number in numbers {
        let address = format!("typo{number}@example.com");
        app.request_code(ACME, recipient(&address)).network(number).await.ok();
        app.ses_reports(&event(&address)).await;
    }
    app.run_jobs().await;
}

async fn stop(owner: &Console<'_>) -> Value {
    owner.get("/messages/today").await.ok()["email_stop"]["reason"].take()
}

#[tokio::test]
async fn a_vendor_whose_email_bounces_is_stopped_told_and_resumed() {
    let app = TestApp::start().await;
    let (owner, ana) = (Console::owner(&app, ACME).await, app.sign_in(ACME, EMAIL).await);
    let bounce = |address: &str| app.bounce_of(address, "Permanent");
    app.edit_vendor(ACME, |vendor| vendor["portal"]["documents"] = json!(true)).await;
    let documents = format!("/members/{}/documents", ana.member_id);
    owner.post(&documents, json!({"doctype": "quote", "content": {"title": "Wax"}})).await.ok();
    let invite = || owner.post(&format!("{documents}/quote/1/send"), json!({"channel": "email"}));
    suffer(&app, 0..19, bounce).await;
    assert_eq!(stop(&owner).await, Value::Null);

    suffer(&app, 19..20, bounce).await;

    assert_eq!(stop(&owner).await, "bounces");
    for (reader, page) in [(OWNER, "/admin/messages"), (SUPER_ADMIN, "/platform-admin/vendors/")] {
        let told = app.outbox.to(reader);
        assert!(
            told.len() == 1 && told[0].text.contains("bounced") && told[0].link().unwrap().contains(page)
        );
    }
    app.request_code(ACME, recipient(EMAIL)).await.refused_because("VALIDATION_FAILED", "email_stopped");
    invite().await.refused_because("VALIDATION_FAILED", "email_stopped");
    app.pending(ACME, json!({"email": EMAIL, "device_token": ana.device_token})).await;
    app.sign_in(ACME, PHONE).await;
    app.sign_in(CAFE, EMAIL).await;
    let code = app.receive("", app.post("/owners/otp/request", recipient(OWNER))).await;
    app.enter_code("/owners/otp/verify", &code, json!({})).await.ok();

    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await + "/email");
    let seen = app.get(&path).bearer(&admin.token).await.ok();
    assert_eq!(seen, owner.get("/messages").await.ok()["email"]);
    assert_eq!([&seen["sent"], &seen["bounces"]], [22, 20]);
    let resume = || app.post(&format!("{path}/resume"), json!({})).bearer(&admin.token);
    assert_eq!(resume().await.ok()["email_stop"], Value::Null);
    resume().await.refused("CONFLICT");

    suffer(&app, 20..22, bounce).await;
    assert_eq!(stop(&owner).await, Value::Null);
    invite().await.ok();
    app.advance_minutes(7 * 24 * 60);
    assert_eq!(owner.get("/messages").await.ok()["email"]["bounces"], 0);
}

#[tokio::test]
async fn a_large_vendor_is_judged_by_its_rate() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    app.pending(ACME, recipient(EMAIL)).await;
    for count in app.stored("message_count").await {
        app.put(Table::Guards, &with(count, json!({"sent": 1400}))).await;
    }
    app.advance_minutes(24 * 60);

    suffer(&app, 0..20, |address| app.bounce_of(address, "Permanent")).await;
    suffer(&app, 20..25, |address| app.complaint_of(address)).await;
    assert_eq!(stop(&owner).await, Value::Null);
    suffer(&app, 25..26, |address| app.complaint_of(address)).await;
    assert_eq!(stop(&owner).await, "complaints");
}
