use serde_json::json;

use super::EMAIL;
use crate::support::*;

const PASSWORD: &str = "correct horse battery";
const NEWER: &str = "a newer, longer secret";

fn passwords<'a>(app: &'a TestApp, action: &str, email: &str, password: &str) -> Call<'a> {
    app.post(
        &format!("/vendors/atlas-app/members/password/{action}"),
        json!({"email": email, "password": password}),
    )
}

fn login<'a>(app: &'a TestApp, password: &str) -> Call<'a> {
    passwords(app, "login", EMAIL, password)
}

async fn signed_up(app: &TestApp, password: &str) -> Member {
    let pending = app.receive(ATLAS, passwords(app, "signup", EMAIL, password)).await;
    app.verify(&pending).await.ok().into()
}

#[tokio::test]
async fn a_password_works_only_after_the_emailed_code() {
    let app = TestApp::start().await;
    let pending = app.receive(ATLAS, passwords(&app, "signup", EMAIL, "contraseña segura")).await;
    assert_eq!(app.outbox.latest().link(), None);
    login(&app, "contraseña segura").await.refused("UNAUTHENTICATED");

    let member = Member::from(app.verify(&pending).await.ok());

    // Another keyboard writes the ñ as two characters.
    assert_eq!(login(&app, "contrasen\u{303}a segura").await.ok()["member"]["member_id"], member.member_id);
    assert!(app.is_stored_anywhere("$argon2id$").await && !app.is_stored_anywhere("segura").await);
}

#[tokio::test]
async fn a_password_set_before_verification_never_takes_effect_for_whoever_proves_the_address() {
    let app = TestApp::start().await;
    passwords(&app, "signup", EMAIL, "the stranger's password").await.ok();

    let owner_of_address = app.sign_in(ATLAS, EMAIL).await;

    login(&app, "the stranger's password").await.refused("UNAUTHENTICATED");
    passwords(&app, "signup", EMAIL, "the stranger's password").await.ok();
    login(&app, "the stranger's password").await.refused("UNAUTHENTICATED");
    assert_eq!(app.get("/me").bearer(&owner_of_address.token).await.ok()["member"]["has_password"], false);
}

#[tokio::test]
async fn login_reveals_no_accounts_and_is_throttled_alike_for_all() {
    let app = TestApp::start().await;
    let member = signed_up(&app, PASSWORD).await;
    for attempt in 0..11 {
        let known = passwords(&app, "login", EMAIL, "a wrong guess").network(attempt).await;
        let unknown = passwords(&app, "login", "nobody@example.com", "a wrong guess").network(attempt).await;
        assert_eq!(known.json, unknown.json);
        known.refused(if attempt < 10 { "UNAUTHENTICATED" } else { "RATE_LIMITED" });
    }

    login(&app, PASSWORD).await.refused("RATE_LIMITED");
    let from_known_device =
        json!({"email": EMAIL, "password": PASSWORD, "device_token": member.device_token});
    app.post("/vendors/atlas-app/members/password/login", from_known_device).await.ok();
    app.advance_minutes(15);
    for _ in 0..11 {
        login(&app, PASSWORD).await.ok();
    }
}

#[tokio::test]
async fn a_reset_ends_other_sessions_and_tells_the_member() {
    let app = TestApp::start().await;
    let before = signed_up(&app, PASSWORD).await;
    let reset = app.receive(ATLAS, passwords(&app, "reset/request", EMAIL, "")).await;
    let confirm = |code: &str, password| {
        let body = json!({"otp_id": reset.otp_id, "otp_code": code, "password": password});
        app.post("/vendors/atlas-app/members/password/reset/confirm", body)
    };

    app.verify(&reset).await.refused_because("OTP_INVALID", "expired");
    confirm(&reset.code, "short").await.invalid("password");
    confirm(&reset.wrong_code(), NEWER).await.refused_because("OTP_INVALID", "invalid_code");
    let after = Member::from(confirm(&reset.code, NEWER).await.ok());

    confirm(&reset.code, PASSWORD).await.refused_because("OTP_INVALID", "expired");
    app.get("/me").bearer(&before.token).await.refused("UNAUTHENTICATED");
    app.get("/me").bearer(&after.token).await.ok();
    login(&app, PASSWORD).await.refused("UNAUTHENTICATED");
    login(&app, NEWER).await.ok();
    app.run_jobs().await;
    assert_eq!(app.outbox.to(EMAIL).len(), 3);
}

#[tokio::test]
async fn a_reset_for_an_unknown_address_looks_the_same_and_sends_nothing() {
    let app = TestApp::start().await;
    signed_up(&app, PASSWORD).await;
    let ask =
        async |email| with(passwords(&app, "reset/request", email, "").await.ok(), json!({"otp_id": null}));

    assert_eq!(ask(EMAIL).await, ask("abe@example.com").await);

    assert_eq!(app.outbox.all().len(), 1);
    app.run_jobs().await;
    assert_eq!((app.outbox.to(EMAIL).len(), app.outbox.all().len()), (2, 2));
}

#[tokio::test]
async fn changing_a_password_takes_the_current_one_and_keeps_only_this_session() {
    let app = TestApp::start().await;
    let here = signed_up(&app, PASSWORD).await;
    let elsewhere = Member::from(login(&app, PASSWORD).await.ok());
    let change = |current| {
        app.post("/me/password", json!({"current_password": current, "new_password": NEWER}))
            .bearer(&here.token)
    };

    change(None).await.invalid("current_password");
    change(Some("a wrong guess")).await.invalid("current_password");
    change(Some(PASSWORD)).await.ok();

    app.get("/me").bearer(&here.token).await.ok();
    app.get("/me").bearer(&elsewhere.token).await.refused("UNAUTHENTICATED");
    login(&app, NEWER).await.ok();
}

#[tokio::test]
async fn setting_a_first_password_takes_a_recent_sign_in() {
    let app = TestApp::start().await;
    let set =
        |member: &Member| app.post("/me/password", json!({"new_password": PASSWORD})).bearer(&member.token);
    let stale = app.sign_in(ATLAS, EMAIL).await;
    app.advance_minutes(10);

    set(&stale).await.refused_because("ROLE_FORBIDDEN", "recent_sign_in_required");
    set(&app.sign_in(ATLAS, EMAIL).await).await.ok();
    login(&app, PASSWORD).await.ok();
}

#[tokio::test]
async fn passwords_stop_working_when_the_policy_drops_them() {
    let app = TestApp::start().await;
    signed_up(&app, PASSWORD).await;
    app.set_policy(ATLAS, json!({"passwords": false})).await;

    for action in ["signup", "login", "reset/request"] {
        passwords(&app, action, EMAIL, PASSWORD)
            .await
            .refused_because("VALIDATION_FAILED", "passwords_not_allowed");
    }
}
