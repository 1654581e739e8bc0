//! Nobody can drain the message budget, or lock a member out.

use futures::future::join_all;
use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::json;

use super::{EMAIL, PHONE};
use crate::support::*;

const REGULAR: &str = "+12025550999";

#[tokio::test]
async fn five_hundred_consecutive_foreign_numbers_are_sent_nothing() {
    let app = TestApp::start().await;
    for n in 0..500 {
        let request = app.request_code(CAFE, recipient(&format!("+447400123{n:03}"))).network(n);
        request.await.refused_because("VALIDATION_FAILED", "country_not_allowed");
    }
    // Jamaica shares the calling code of the United States.
    app.request_code(CAFE, recipient("+18762101234"))
        .await
        .refused_because("VALIDATION_FAILED", "country_not_allowed");
    assert!(app.outbox.all().is_empty());
}

#[tokio::test]
async fn five_hundred_consecutive_domestic_numbers_stop_at_the_cap_and_a_member_still_gets_in() {
    let app = TestApp::start().await;
    app.sign_in(CAFE, REGULAR).await;
    app.advance_minutes(24 * 60);

    for n in 0..500 {
        let reply = app.request_code(CAFE, recipient(&format!("+12025550{n:03}"))).network(n).await;
        if n >= 30 {
            reply.refused_because("RATE_LIMITED", "number_prefix");
        }
    }

    assert_eq!(app.outbox.all().len(), 1 + 30);
    app.sign_in(CAFE, REGULAR).await;
    app.sign_in(CAFE, "+13125550101").await;
}

#[tokio::test]
async fn strangers_get_four_fifths_of_a_budget_and_members_the_rest() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"budgets": {"phone_messages": 5, "emails": 5}})).await;
    for n in 0..4 {
        app.request_code(ACME, recipient(&format!("+2782{n}234567"))).await.ok();
    }

    let refusal = app
        .request_code(ACME, recipient("+27825234567"))
        .await
        .refused_because("RATE_LIMITED", "vendor_budget");
    assert_eq!(refusal["retry_after_seconds"], 16 * 3600);
    app.sign_in(ACME, ALMOST_THERE).await;
    app.request_code(ACME, recipient(ALMOST_THERE)).await.refused_because("RATE_LIMITED", "vendor_budget");
    app.sign_in(ACME, EMAIL).await;
    app.advance_minutes(16 * 60);
    app.sign_in(ACME, PHONE).await;
}

#[tokio::test]
async fn the_installations_budget_covers_all_vendors() {
    let app = TestApp::with(&[("DAILY_EMAIL_BUDGET", "2")]).await;
    app.request_code(ACME, recipient(EMAIL)).await.ok();
    app.request_code(CAFE, recipient(EMAIL)).await.ok();
    app.request_code(ATLAS, recipient(EMAIL)).await.refused_because("RATE_LIMITED", "installation_budget");
}

#[tokio::test]
async fn the_platforms_ceilings_hold_whatever_the_policy_says() {
    let app = TestApp::start().await;
    app.edit_vendor(ACME, |vendor| {
        vendor["ceilings"] = json!({"budgets": {"phone_messages": 1, "emails": 0}, "countries": "own"})
    })
    .await;

    app.request_code(ACME, recipient(CLIENT))
        .await
        .refused_because("VALIDATION_FAILED", "country_not_allowed");
    app.request_code(ACME, recipient(EMAIL)).await.refused_because("RATE_LIMITED", "vendor_budget");
    app.request_code(ACME, recipient(PHONE)).await.ok();
    app.request_code(ACME, recipient(PHONE)).await.refused_because("RATE_LIMITED", "vendor_budget");
}

#[tokio::test]
async fn parallel_requests_cannot_overspend() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"budgets": {"phone_messages": 5, "emails": 5}})).await;
    app.proxy.line_up("TransactWriteItems", 20);

    join_all(
        (0..20).map(|n| {
            app.request_code(ACME, recipient(&format!("p{n}@example.com"))).network(n).into_future()
        }),
    )
    .await;

    assert_eq!(app.outbox.all().len(), 4);
    let counts: Vec<_> =
        app.stored("message_count").await.iter().map(|count| count["sent"].clone()).collect();
    assert_eq!(counts, [4, 4]);
}

#[tokio::test]
async fn a_send_that_got_no_answer_stays_on_the_budget() {
    let app = TestApp::start().await;
    app.outbox.fail(Channel::Email, FailureKind::NoAnswer);
    app.request_code(ACME, recipient(EMAIL)).await.refused("OTP_DELIVERY_FAILED");
    assert_eq!(app.stored("message_count").await[0]["sent"], 1);
}

#[tokio::test]
async fn a_stranger_can_neither_lock_out_a_known_browser_nor_supersede_its_code() {
    let app = TestApp::start().await;
    let first = app.pending(ACME, recipient(PHONE)).await;
    let browser = app.verify_with(&first, json!({"session": "cookie"})).await.cookies();
    let from_known_browser = || app.request_code(ACME, recipient(PHONE)).header("cookie", &browser);
    let mine = app.receive(ACME, from_known_browser()).await;

    for _ in 0..4 {
        app.request_code(ACME, recipient(PHONE)).await.ok();
    }
    app.request_code(ACME, recipient(PHONE)).await.refused("RATE_LIMITED");

    app.verify(&mine).await.ok();
    from_known_browser().await.ok();
}

#[tokio::test]
async fn being_known_for_one_address_counts_for_no_other_and_has_limits_too() {
    let app = TestApp::start().await;
    let mallory = app.sign_in(ACME, EMAIL).await;
    let ask = |contact| {
        app.request_code(ACME, with(recipient(contact), json!({"device_token": mallory.device_token})))
    };
    for _ in 0..5 {
        app.request_code(ACME, recipient(PHONE)).await.ok();
        ask(EMAIL).await.ok();
    }

    ask(PHONE).await.refused_because("RATE_LIMITED", "recipient");
    ask(EMAIL).await.refused_because("RATE_LIMITED", "recipient");
}

#[tokio::test]
async fn health_reports_a_channel_that_keeps_failing_until_it_recovers() {
    let app = TestApp::start().await;
    let sms_after_failures = async |kind| {
        app.outbox.fail(Channel::Sms, kind);
        for _ in 0..3 {
            assert_eq!(app.get("/health").await.ok()["channels"]["sms"], "ok");
            app.request_code(ACME, recipient(PHONE)).await.refused("OTP_DELIVERY_FAILED");
        }
        app.get("/health").await.ok()
    };

    assert_eq!(sms_after_failures(FailureKind::Recipient).await["channels"]["sms"], "ok");
    let health = sms_after_failures(FailureKind::Provider).await;
    let channels = json!({"whatsapp": "ok", "sms": "failing", "email": "ok"});
    let never = json!({"whatsapp": null, "sms": null, "email": null});
    assert_eq!(health, json!({"ok": true, "degraded": true, "channels": channels, "last_succeeded": never}));

    app.outbox.recover();
    app.request_code(ACME, recipient(PHONE)).await.ok();
    assert_eq!(sms_after_failures(FailureKind::NoAnswer).await["channels"]["sms"], "failing");
    app.advance_minutes(10);
    assert_eq!(app.get("/health").await.ok()["channels"]["sms"], "ok");
}

#[tokio::test]
async fn a_send_by_any_function_ends_a_channels_failing() {
    let app = TestApp::start().await;
    let sign_up = json!({
        "email": "zoe@bakery.example", "password": "correct horse battery",
        "business_name": "Bakery", "country": "GB", "time_zone": "Europe/London",
    });
    for path in ["/vendors/atlas-app/members/password/signup", "/owners/signup"] {
        app.outbox.fail(Channel::Email, FailureKind::Provider);
        for _ in 0..3 {
            app.request_code(ACME, recipient(EMAIL)).await.refused("OTP_DELIVERY_FAILED");
        }
        assert_eq!(app.get("/health").await.ok()["channels"]["email"], "failing");

        app.outbox.recover();
        app.post(path, sign_up.clone()).await.ok();
        assert_eq!(app.get("/health").await.ok()["channels"]["email"], "ok", "{path}");
    }
}
