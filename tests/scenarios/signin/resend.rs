use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::json;

use super::PHONE;
use crate::support::*;

const WHATSAPP: &[(&str, &str)] = &[("WHATSAPP_PROVIDER", "META_CLOUD")];

#[tokio::test]
async fn a_resend_repeats_the_code_and_neither_resets_attempts_nor_extends_life() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(PHONE)).await;
    app.guess_wrong(&pending).await.refused("OTP_INVALID");

    app.advance_seconds(59);
    assert_eq!(
        app.resend(&pending, None).await.refused_because("RATE_LIMITED", "resend_wait")["retry_after_seconds"],
        1
    );
    app.advance_seconds(1);
    let again = app.receive(ACME, app.resend(&pending, None)).await;

    assert_eq!((&again.otp_id, &again.code), (&pending.otp_id, &pending.code));
    assert_eq!(again.reply["expires_in_seconds"], 240);
    assert!(app.outbox.latest().text.contains("It expires in 4 minutes."));
    app.resend(&pending, None).await.refused_because("RATE_LIMITED", "resend_wait");
    assert_eq!(app.guess_wrong(&pending).await.refused("OTP_INVALID")["attempts_left"], 3);
    app.verify(&pending).await.ok();
}

#[tokio::test]
async fn a_dead_code_is_not_sent_again() {
    let app = TestApp::start().await;
    let (locked, stale) =
        (app.pending(ACME, recipient(PHONE)).await, app.pending(ACME, recipient(ALMOST_THERE)).await);
    for _ in 0..5 {
        app.guess_wrong(&locked).await.refused("OTP_INVALID");
    }
    app.advance_minutes(4);
    app.resend(&locked, None).await.refused_because("OTP_INVALID", "too_many_attempts");
    app.resend(&stale, None).await.ok();
    app.advance_minutes(1);
    app.resend(&stale, None).await.refused_because("OTP_INVALID", "expired");
    app.verify(&stale).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn resends_count_toward_the_limits() {
    let app = TestApp::start().await;
    let pending = app.pending(STUDIO, recipient(CLIENT)).await;
    for _ in 0..2 {
        app.advance_minutes(1);
        app.resend(&pending, None).await.ok();
    }
    app.advance_minutes(1);
    app.resend(&pending, None).await.refused_because("RATE_LIMITED", "recipient");
}

#[tokio::test]
async fn whatsapp_comes_first_only_where_there_is_a_provider() {
    let without = TestApp::start().await;
    let with = without.restarted_with(WHATSAPP).await;
    let asking_for = |channel| json!({"phone_e164": PHONE, "channel": channel});

    assert_eq!(without.request_code(ACME, asking_for("whatsapp")).await.ok()["channel"], "sms");
    let by_whatsapp = with.pending(ACME, recipient(PHONE)).await;
    assert_eq!(by_whatsapp.reply["channel"], "whatsapp");
    // The demo shows the template's fixed words, which cannot name the business.
    let fixed =
        format!("{} is your verification code. For your security, do not share this code.", by_whatsapp.code);
    assert_eq!(with.outbox.latest().text, fixed);
    assert_eq!(with.verify(&by_whatsapp).await.ok()["member"]["phone_verified"], true);
    assert_eq!(with.request_code(ACME, asking_for("sms")).await.ok()["channel"], "sms");
    assert_eq!(
        with.request_code(ACME, json!({"phone_e164": PHONE, "method": "link"})).await.ok()["channel"],
        "sms"
    );
    assert_eq!(
        without.get("/vendors/acme-carwash/public").await.ok()["sign_in"]["channels"],
        json!(["sms", "email"])
    );
    assert_eq!(with.get("/vendors/acme-carwash/public").await.ok()["sign_in"]["channels"][0], "whatsapp");
}

#[tokio::test]
async fn sms_instead_of_whatsapp_needs_only_a_short_wait() {
    let app = TestApp::with(WHATSAPP).await;
    let pending = app.pending(ACME, recipient(PHONE)).await;

    assert_eq!(app.resend(&pending, Some("sms")).await.refused("RATE_LIMITED")["retry_after_seconds"], 10);
    app.advance_seconds(10);
    app.resend(&pending, Some("email")).await.invalid("channel");
    let by_sms = app.receive(ACME, app.resend(&pending, Some("sms"))).await;

    assert_eq!((app.outbox.latest().channel, by_sms.code), (Channel::Sms, pending.code));
}

#[tokio::test]
async fn a_refused_whatsapp_message_goes_by_sms() {
    let app = TestApp::with(WHATSAPP).await;
    app.outbox.fail(Channel::Whatsapp, FailureKind::Recipient);
    let pending = app.pending(ACME, recipient(PHONE)).await;

    assert_eq!((&pending.reply["channel"], app.outbox.latest().channel), (&json!("sms"), Channel::Sms));
    app.advance_seconds(10);
    app.resend(&pending, Some("sms")).await.refused_because("RATE_LIMITED", "resend_wait");
    app.verify(&pending).await.ok();
}
