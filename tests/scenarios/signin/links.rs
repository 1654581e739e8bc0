use axum::http::Method;
use serde_json::{Value, json};

use super::EMAIL;
use crate::support::*;

async fn link(app: &TestApp) -> (Pending, String) {
    let pending = app
        .pending(ACME, json!({"email": EMAIL, "method": "link", "next": "/v/acme-carwash/card?x=1"}))
        .await;
    (pending, app.outbox.latest_link_token())
}

fn open<'a>(app: &'a TestApp, token: &str, binding: &Value) -> Call<'a> {
    app.post(
        "/vendors/acme-carwash/members/link/verify",
        json!({"link_token": token, "link_binding": binding}),
    )
}

#[tokio::test]
async fn in_the_browser_that_asked_a_link_uses_up_the_whole_challenge() {
    let app = TestApp::start().await;
    let (pending, token) = link(&app).await;
    assert_eq!(pending.reply["link_expires_in_seconds"], 900);
    let secret = token.split_once('.').unwrap().1;
    assert_eq!(data_encoding::BASE64URL_NOPAD.decode(secret.as_bytes()).unwrap().len(), 32);
    assert!(
        !app.is_stored_anywhere(secret).await
            && !app.is_stored_anywhere(&pending.reply["link_binding"].text()).await
    );

    let signed_in = open(&app, &token, &pending.reply["link_binding"]).await.ok();

    assert_eq!(
        (&signed_in["next"], &signed_in["member"]["email_verified"]),
        (&json!("/v/acme-carwash/card?x=1"), &json!(true))
    );
    open(&app, &token, &pending.reply["link_binding"]).await.refused_because("OTP_INVALID", "expired");
    app.verify(&pending).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn elsewhere_a_link_works_once_and_leaves_the_code_usable() {
    let app = TestApp::start().await;
    let (pending, token) = link(&app).await;

    let by_link = Member::from(open(&app, &token, &Value::Null).await.ok());

    open(&app, &token, &Value::Null).await.refused_because("OTP_INVALID", "expired");
    assert_eq!(Member::from(app.verify(&pending).await.ok()).member_id, by_link.member_id);
}

#[tokio::test]
async fn a_vendor_can_ask_for_the_code_elsewhere() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"link_elsewhere": "code"})).await;
    let (pending, token) = link(&app).await;

    for binding in [Value::Null, json!("a guess")] {
        open(&app, &token, &binding).await.refused_because("OTP_INVALID", "code_required");
    }
    open(&app, &token, &pending.reply["link_binding"]).await.ok();
}

#[tokio::test]
async fn a_link_outlives_its_code_and_wrong_codes_but_not_its_own_time() {
    let app = TestApp::start().await;
    for (wait, outcome) in [(899, "OK"), (900, "OTP_INVALID")] {
        let (pending, token) = link(&app).await;
        for _ in 0..5 {
            app.guess_wrong(&pending).await.refused("OTP_INVALID");
        }
        app.advance_seconds(wait);
        assert_eq!(open(&app, &token, &Value::Null).await.outcome(), outcome);
    }
}

#[tokio::test]
async fn a_newer_request_ends_a_long_lived_link() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"link_minutes": 30 * 24 * 60})).await;
    let (pending, token) = link(&app).await;
    let allowance = &app.stored("recipient_allowance").await[0];
    assert_eq!(allowance["ttl"], app.stored("challenge").await[0]["ttl"]);
    assert_eq!(pending.reply["link_expires_in_seconds"], 30 * 24 * 3600);

    app.advance_minutes(29 * 24 * 60);
    app.pending(ACME, recipient(EMAIL)).await;

    open(&app, &token, &Value::Null).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn using_one_of_two_resent_links_ends_both() {
    let app = TestApp::start().await;
    let (pending, first) = link(&app).await;
    app.advance_minutes(1);
    app.resend(&pending, None).await.ok();
    let second = app.outbox.latest_link_token();

    open(&app, &first, &Value::Null).await.ok();
    open(&app, &second, &Value::Null).await.refused("OTP_INVALID");
}

#[tokio::test]
async fn fetching_or_guessing_at_a_link_changes_nothing() {
    let app = TestApp::start().await;
    let (pending, token) = link(&app).await;
    let before = app.stored("challenge").await;

    for method in [Method::GET, Method::HEAD] {
        app.call(method.clone(), "/v/acme-carwash/login/verify").await;
        let api =
            app.api(method, &format!("/vendors/acme-carwash/members/link/verify?link_token={token}")).await;
        assert_eq!(api.status, 405);
    }
    for guess in [
        format!("{}.{}", pending.otp_id, pending.code),
        format!("{}.", pending.otp_id),
        "nonsense".to_owned(),
    ] {
        open(&app, &guess, &pending.reply["link_binding"])
            .await
            .refused_because("OTP_INVALID", "invalid_code");
    }

    assert_eq!(app.stored("challenge").await, before);
}

#[tokio::test]
async fn a_link_is_built_from_the_configured_host() {
    let app = TestApp::start().await;
    let request = app.request_code(ACME, json!({"phone_e164": ALMOST_THERE, "method": "link"}));
    let pending = app
        .receive(ACME, request.header("host", "other.example").header("x-forwarded-host", "other.example"))
        .await;

    let sms = app.outbox.latest();
    assert!(sms.link().unwrap().starts_with("https://cards.example.com/v/acme-carwash/login/verify#"));
    assert!(sms.text.ends_with(&format!("\n@cards.example.com #{}", pending.code)));
}

#[tokio::test]
async fn there_is_no_link_unless_asked_for_and_allowed() {
    let app = TestApp::start().await;
    assert_eq!(app.pending(ACME, recipient(EMAIL)).await.reply["link_binding"], Value::Null);
    assert_eq!(app.outbox.latest().link(), None);

    app.set_policy(ACME, json!({"methods": ["code"]})).await;
    app.request_code(ACME, json!({"email": EMAIL, "method": "link"})).await.invalid("method");
}
