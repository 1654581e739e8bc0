use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::json;

use super::{EMAIL, PHONE};
use crate::support::*;

#[tokio::test]
async fn a_code_arrives_by_sms_and_is_not_stored() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(PHONE)).await;

    assert_eq!(
        (&pending.reply["channel"], &pending.reply["expires_in_seconds"]),
        (&json!("sms"), &json!(300))
    );
    assert_eq!(pending.reply["masked_destination"], "+27••••••567");
    let code = &pending.code;
    assert_eq!(
        app.outbox.to(PHONE)[0].text,
        format!(
            "Your Acme Car Wash verification code is: {code}. It expires in 5 minutes.\n\n@cards.example.com #{code}"
        )
    );
    assert!(!app.is_stored_anywhere(&format!("\"{code}\"")).await);
}

#[tokio::test]
async fn a_code_works_once() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(EMAIL)).await;
    assert_eq!(
        (&pending.reply["channel"], &pending.reply["masked_destination"]),
        (&json!("email"), &json!("a•••@example.com"))
    );

    app.verify(&pending).await.ok();
    app.verify(&pending).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn a_code_lives_as_long_as_the_vendor_says() {
    let app = TestApp::start().await;
    app.set_policy(CAFE, json!({"code_minutes": 1})).await;
    for (slug, lifetime) in [(ACME, 300), (CAFE, 60)] {
        let in_time = app.pending(slug, recipient("early@example.com")).await;
        let too_late = app.pending(slug, recipient("late@example.com")).await;
        app.advance_seconds(lifetime - 1);
        app.verify(&in_time).await.ok();
        app.advance_seconds(1);
        app.verify(&too_late).await.refused_because("OTP_INVALID", "expired");
    }
}

#[tokio::test]
async fn the_fifth_attempt_counts_and_the_sixth_does_not() {
    let app = TestApp::start().await;
    let (saved, lost) =
        (app.pending(ACME, recipient(PHONE)).await, app.pending(ACME, recipient(EMAIL)).await);
    for left in (1..5).rev() {
        assert_eq!(
            app.guess_wrong(&saved).await.refused_because("OTP_INVALID", "invalid_code")["attempts_left"],
            left
        );
        app.guess_wrong(&lost).await.refused("OTP_INVALID");
    }
    // A slip that is not six digits costs no attempt.
    app.verify_with(&saved, json!({"otp_code": "12345"})).await.invalid("otp_code");
    app.verify(&saved).await.ok();

    app.guess_wrong(&lost).await.refused_because("OTP_INVALID", "invalid_code");
    app.verify(&lost).await.refused_because("OTP_INVALID", "too_many_attempts");
}

#[tokio::test]
async fn a_new_request_supersedes_the_earlier_one() {
    let app = TestApp::start().await;
    let (first, second) =
        (app.pending(ACME, recipient(PHONE)).await, app.pending(ACME, recipient("082 123 4567")).await);

    app.verify(&first).await.refused_because("OTP_INVALID", "expired");
    app.verify(&second).await.ok();
}

#[tokio::test]
async fn a_code_opens_no_other_vendor() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(EMAIL)).await;

    app.verify(&Pending { slug: CAFE.to_owned(), ..pending }).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn a_recipient_gets_five_an_hour_with_no_burst_at_the_edge_and_ten_a_day() {
    let app = TestApp::start().await;
    let ask = || app.request_code(ACME, recipient(PHONE));
    ask().await.ok();
    app.advance_minutes(59);
    for _ in 0..4 {
        ask().await.ok();
    }
    let refusal = ask().await;
    assert_eq!(refusal.refused_because("RATE_LIMITED", "recipient")["retry_after_seconds"], 60);
    assert_eq!(refusal.header("retry-after"), Some("60"));

    app.advance_minutes(1);
    ask().await.ok();
    ask().await.refused("RATE_LIMITED");

    app.advance_minutes(60);
    for _ in 0..4 {
        ask().await.ok();
    }
    assert_eq!(ask().await.refused("RATE_LIMITED")["retry_after_seconds"], 22 * 3600);
    assert_eq!(app.outbox.all().len(), 10);
    app.request_code(CAFE, recipient(EMAIL)).await.ok();
}

#[tokio::test]
async fn a_network_gets_twenty_an_hour_at_each_vendor_whatever_its_headers_claim() {
    let app = TestApp::start().await;
    let ask = |slug, n: usize| {
        let claimed = format!("198.51.100.{n}");
        let call = app.request_code(slug, recipient(&format!("person{n}@example.com")));
        let call = call.header("x-forwarded-for", &claimed).header("x-real-ip", &claimed);
        call.header("forwarded", &format!("for={claimed}")).ip(&format!("2001:db8:0:1::{n:x}"))
    };
    for n in 0..20 {
        ask(ACME, n).await.ok();
    }

    ask(ACME, 20).await.refused_because("RATE_LIMITED", "ip");
    ask(ACME, 20).ip("2001:db8:0:2::1").await.ok();
    ask(CAFE, 20).await.ok();
    let guards = [app.stored("window").await, app.stored("recipient_allowance").await].concat();
    assert!(guards.iter().all(|item| !item.to_string().contains("2001:") && !item.to_string().contains('@')));
}

#[tokio::test]
async fn a_refused_send_uses_up_neither_allowance_nor_budget() {
    let app = TestApp::start().await;
    app.outbox.fail(Channel::Sms, FailureKind::Recipient);
    for _ in 0..6 {
        app.request_code(ACME, recipient(PHONE)).await.refused("OTP_DELIVERY_FAILED");
    }
    assert!(app.stored("message_count").await.iter().all(|count| count["sent"] == 0));

    app.outbox.recover();
    for _ in 0..5 {
        app.request_code(ACME, recipient(PHONE)).await.ok();
    }
}

#[tokio::test]
async fn a_request_names_what_is_wrong_with_it() {
    let app = TestApp::start().await;
    for (body, field) in [
        (json!({}), "phone_e164"),
        (json!({"phone_e164": PHONE, "email": EMAIL}), "email"),
        (json!({"phone_e164": 27821234567_u64}), "phone_e164"),
        (json!({"phone_e164": PHONE, "channel": "email"}), "channel"),
        (json!({"phone_e164": PHONE, "channel": "pigeon"}), "channel"),
        (json!({"phone_e164": PHONE, "country": "XX"}), "country"),
        (json!({"email": EMAIL, "name": "x".repeat(101)}), "name"),
        (json!({"email": EMAIL, "name": "Ana\nBcc: x"}), "name"),
    ] {
        app.request_code(ACME, body).await.invalid(field);
    }
    app.request_code(ATLAS, recipient("+34612345678"))
        .await
        .refused_because("VALIDATION_FAILED", "channel_not_allowed");
    assert!(app.outbox.all().is_empty());
}

#[tokio::test]
async fn the_app_presets_codes_last_ten_minutes() {
    let app = TestApp::start().await;
    let pending = app.pending(ATLAS, recipient(EMAIL)).await;
    assert_eq!(pending.reply["expires_in_seconds"], 600);
    app.advance_seconds(599);
    app.verify(&pending).await.ok();
}
