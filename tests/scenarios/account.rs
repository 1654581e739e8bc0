//! What members do to their own account.

use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::{Value, json};

use crate::support::*;

const EMAIL: &str = "thandi@example.com";
const NEW_PHONE: &str = "+27835550123";

fn ask_to_change<'a>(app: &'a TestApp, member: &Member, contact: &str) -> Call<'a> {
    app.post("/me/contact/request", recipient(contact)).bearer(&member.token)
}

fn confirm<'a>(app: &'a TestApp, member: &Member, pending: &Pending) -> Call<'a> {
    app.post("/me/contact/verify", json!({"otp_id": pending.otp_id, "otp_code": pending.code}))
        .bearer(&member.token)
}

async fn change(app: &TestApp, member: &Member, contact: &str) -> Reply {
    confirm(app, member, &app.receive(ACME, ask_to_change(app, member, contact)).await).await
}

async fn sessions(app: &TestApp, member: &Member) -> Vec<Value> {
    app.get("/me/sessions").bearer(&member.token).await.ok()["sessions"].as_array().unwrap().clone()
}

#[tokio::test]
async fn a_member_edits_name_and_consent_channel_by_channel() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;
    let edit =
        async |change| app.patch("/me/profile", change).bearer(&member.token).await.ok()["member"].take();

    let granted = edit(json!({"marketing": {"sms": true, "email": true}, "language": "fr"})).await;
    assert_eq!((&granted["name"], &granted["language"]), (&json!("Thandi Nkosi"), &json!("fr")));
    app.advance_minutes(1);
    let withdrawn = edit(json!({"name": "<b>T</b>", "marketing": {"sms": false}})).await;

    assert_eq!(withdrawn["name"], "<b>T</b>");
    assert_eq!(
        withdrawn["marketing"],
        json!([
            {"channel": "email", "granted": true, "at": "2030-01-15T08:00:00.000Z", "source": "MEMBER"},
            {"channel": "sms", "granted": false, "at": "2030-01-15T08:01:00.000Z", "source": "MEMBER"},
        ])
    );
    assert_eq!(edit(json!({"name": ""})).await["name"], Value::Null);
}

#[tokio::test]
async fn a_new_number_keeps_the_stamps_tells_the_old_one_and_frees_it() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;

    assert_eq!(change(&app, &member, NEW_PHONE).await.ok()["member"]["phone_e164"], NEW_PHONE);

    app.run_jobs().await;
    let notice = app.outbox.latest();
    assert!(notice.to == ALMOST_THERE && notice.text.contains("changed") && !notice.text.contains(NEW_PHONE));
    assert!(!app.is_stored_anywhere(ALMOST_THERE).await);
    assert_eq!(app.wallet(&app.sign_in(ACME, NEW_PHONE).await).await["card"]["stamps_count"], 9);
    assert_ne!(app.sign_in(ACME, ALMOST_THERE).await.member_id, member.member_id);
}

#[tokio::test]
async fn an_added_email_opens_the_same_account_and_the_notice_outlasts_a_providers_bad_minute() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;
    change(&app, &member, EMAIL).await.ok();

    app.outbox.fail(Channel::Sms, FailureKind::Provider);
    app.run_jobs().await;
    assert!(!app.stored("job").await.iter().any(|job| job.to_string().contains(ALMOST_THERE)));
    app.outbox.recover();
    app.advance_minutes(1);
    app.run_jobs().await;

    assert_eq!(app.outbox.to(ALMOST_THERE).len(), 2);
    assert_eq!(app.sign_in(ACME, EMAIL).await.member_id, member.member_id);
}

#[tokio::test]
async fn a_notice_to_a_refused_recipient_is_not_tried_again() {
    let app = TestApp::start().await;
    change(&app, &app.sign_in(ACME, ALMOST_THERE).await, EMAIL).await.ok();
    app.outbox.fail(Channel::Sms, FailureKind::Recipient);

    app.run_jobs().await;

    assert_eq!((app.stored("job").await.len(), app.stored("pending_notice").await.len()), (0, 0));
}

#[tokio::test]
async fn a_code_for_a_new_address_serves_only_that_member_and_that_purpose() {
    let app = TestApp::start().await;
    let (member, other) =
        (app.sign_in(ACME, ALMOST_THERE).await, app.sign_in(ACME, "other@example.com").await);
    let pending = app.receive(ACME, ask_to_change(&app, &member, EMAIL)).await;

    app.verify(&pending).await.refused_because("OTP_INVALID", "expired");
    confirm(&app, &other, &pending).await.refused_because("OTP_INVALID", "expired");
    confirm(&app, &member, &app.pending(ACME, recipient(NEW_PHONE)).await)
        .await
        .refused_because("OTP_INVALID", "expired");
    confirm(&app, &member, &pending).await.ok();
}

#[tokio::test]
async fn another_members_address_is_refused_but_only_after_it_is_proven() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, EMAIL).await;

    assert_eq!(change(&app, &member, ALMOST_THERE).await.refused("CONFLICT")["field"], "phone_e164");
    assert_eq!(app.get("/me").bearer(&member.token).await.ok()["member"]["phone_e164"], Value::Null);
}

#[tokio::test]
async fn rotating_replaces_the_token_but_does_not_count_as_signing_in() {
    let app = TestApp::start().await;
    let old = app.sign_in(ACME, EMAIL).await;
    app.advance_minutes(10);

    let rotated = app.post("/me/session/rotate", json!({})).bearer(&old.token).await.ok();

    assert_eq!(rotated["expires_at"], "2030-02-14T08:00:00.000Z");
    app.get("/me").bearer(&old.token).await.refused("UNAUTHENTICATED");
    let new = Member { token: rotated["member_token"].text(), ..old };
    ask_to_change(&app, &new, NEW_PHONE).await.refused_because("ROLE_FORBIDDEN", "recent_sign_in_required");
    app.delete("/me/account")
        .bearer(&new.token)
        .await
        .refused_because("ROLE_FORBIDDEN", "recent_sign_in_required");
}

#[tokio::test]
async fn rotating_a_cookie_never_shows_the_token_to_the_page() {
    let app = TestApp::start().await;
    let cookies = app
        .verify_with(&app.pending(ACME, recipient(EMAIL)).await, json!({"session": "cookie"}))
        .await
        .cookies();

    let rotated = app
        .post("/me/session/rotate", json!({"session": "token"}))
        .header("cookie", &cookies)
        .header("x-vendor", ACME)
        .await;

    assert_eq!(rotated.ok().get("member_token"), None);
    app.get("/me").header("cookie", &rotated.cookies()).header("x-vendor", ACME).await.ok();
}

#[tokio::test]
async fn a_member_lists_and_ends_their_own_sessions_only() {
    let app = TestApp::start().await;
    let (here, tablet, laptop) =
        (app.sign_in(ACME, EMAIL).await, app.sign_in(ACME, EMAIL).await, app.sign_in(ACME, EMAIL).await);
    let other = app.sign_in(ACME, ALMOST_THERE).await;
    let listed = sessions(&app, &tablet).await;
    assert_eq!(listed.len(), 3);
    let tablets = format!(
        "/me/sessions/{}",
        listed.iter().find(|it| it["current"] == true).unwrap()["session_id"].text()
    );

    app.delete(&tablets).bearer(&other.token).await.refused("NOT_FOUND");
    app.delete(&tablets).bearer(&here.token).await.ok();
    app.get("/me").bearer(&tablet.token).await.refused("UNAUTHENTICATED");
    app.get("/me").bearer(&laptop.token).await.ok();

    app.delete("/me/sessions").bearer(&here.token).await.ok();
    app.get("/me").bearer(&laptop.token).await.refused("UNAUTHENTICATED");
    assert_eq!(sessions(&app, &here).await.len(), 1);
    app.get("/me/sessions?cursor=AAAA").bearer(&here.token).await.invalid("cursor");
}

#[tokio::test]
async fn a_member_downloads_their_data() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;
    app.visit(&app.stamper(ACME).await, &member).await.ok();

    let reply = app.get("/me/export").bearer(&member.token).await;

    assert_eq!(
        reply.header("content-disposition"),
        Some("attachment; filename=\"acme-carwash-my-data.json\"")
    );
    let export = reply.ok();
    assert_eq!(
        export["contacts"],
        json!([{"address": ALMOST_THERE, "source": "IMPORT", "verified_at": "2030-01-15T08:00:00.000Z"}])
    );
    assert_eq!((&export["history"][0]["stamps"], &export["history"][1]["stamps"]), (&json!(1), &json!(9)));
    assert_eq!(
        (&export["card"]["stamps_count"], &export["sessions"][0]["ip"]),
        (&json!(10), &json!("192.0.2.1"))
    );
}

#[tokio::test]
async fn deleting_the_account_leaves_nothing_of_the_person_and_the_ledger_whole() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(ALMOST_THERE)).await;
    let member = Member::from(app.verify(&pending).ip("198.51.100.77").await.ok());
    change(&app, &member, EMAIL).await.ok();
    app.pending(ACME, json!({"email": EMAIL, "name": "Thandi"})).await;
    app.receive(ACME, ask_to_change(&app, &member, NEW_PHONE)).await;
    let (qr, ledger) = (app.qr(&member).await, app.stored("ledger_entry").await);

    app.outbox.fail(Channel::Sms, FailureKind::Provider);
    app.delete("/me/account").bearer(&member.token).await.ok();

    app.get("/me").bearer(&member.token).await.refused("UNAUTHENTICATED");
    app.stamp(&app.stamper(ACME).await, &qr).await.refused("CARD_NOT_ELIGIBLE");
    app.run_jobs().await;
    for personal in ["Thandi", "thandi", "nkosi", ALMOST_THERE, NEW_PHONE, "198.51.100.77"] {
        assert!(!app.is_stored_anywhere(personal).await, "{personal} is still stored");
    }
    assert_eq!(app.stored("ledger_entry").await, ledger);
    app.outbox.recover();
    assert_eq!(app.wallet(&app.sign_in(ACME, ALMOST_THERE).await).await["card"]["stamps_count"], 0);
}
