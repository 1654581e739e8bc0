//! Bounces and complaints, and the suppression list.

use serde_json::{Value, json};

use super::EMAIL;
use crate::console::{Console, path_of, texts};
use crate::support::*;

async fn is_told_of_a_bounce(app: &TestApp, slug: &str, otp_id: &str) -> bool {
    let delivery = app.post(&format!("/vendors/{slug}/members/otp/delivery"), json!({"otp_id": otp_id}));
    delivery.await.ok()["bounced"].as_bool().unwrap()
}

async fn is_refused(app: &TestApp, slug: &str, address: &str) -> bool {
    let (before, reply) = (app.outbox.all().len(), app.request_code(slug, recipient(address)).await);
    if reply.outcome() != "OK" {
        assert_eq!(reply.refused_because("VALIDATION_FAILED", "email_bounced")["field"], "email");
    }
    assert_eq!(app.outbox.all().len() > before, reply.outcome() == "OK");
    reply.outcome() != "OK"
}

async fn figures(owner: &Console<'_>) -> [Value; 3] {
    let email = owner.get("/messages").await.ok()["email"].take();
    ["sent", "bounces", "complaints"].map(|name| email[name].clone())
}

#[tokio::test]
async fn a_bounce_is_told_to_the_person_and_the_owner_and_stops_the_next_email() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    let pending = app.pending("bakery", recipient(EMAIL)).await;
    assert!(!is_told_of_a_bounce(&app, "bakery", &pending.otp_id).await);

    app.bounce(EMAIL).await;

    assert!(is_told_of_a_bounce(&app, "bakery", &pending.otp_id).await);
    assert!(is_refused(&app, "bakery", EMAIL).await);
    assert!(!is_refused(&app, "bakery", "ana.silva@example.com").await);
    assert!(!is_refused(&app, ACME, EMAIL).await);
    assert_eq!(figures(&owner).await, [2, 1, 0]);
    assert_eq!(owner.get("/messages").await.ok()["email"]["bounce_rate"], 0.5);
    let mut causes = texts(&owner.get("/messages/undelivered").await.ok()["messages"], "cause");
    causes.sort();
    assert_eq!(causes, ["SES: Permanent bounce, General", "email_bounced"]);
    let kept = [app.stored("suppression").await, app.stored("noted_setback").await].concat();
    assert!(kept.len() == 2 && !json!(kept).to_string().contains("example.com"), "{kept:?}");
}

#[tokio::test]
async fn a_code_tries_the_address_again_after_a_pause_that_grows_and_a_new_pepper_forgets_nothing() {
    let app = TestApp::start().await;
    app.pending(ACME, recipient(EMAIL)).await;
    for hours in [1, 4, 16] {
        app.bounce(EMAIL).await;
        app.advance_minutes(hours * 60 - 1);
        assert!(is_refused(&app, ACME, EMAIL).await);
        app.advance_minutes(1);
        assert!(!is_refused(&app, ACME, EMAIL).await);
    }
    assert!(!is_refused(&app, ACME, EMAIL).await);

    app.bounce(EMAIL).await;
    let peppers = format!("a newer pepper,{}", test_secret(regulars_core::base::secrets::Secret::OtpPepper));
    assert!(is_refused(&app.restarted_with(&[("OTP_PEPPER", &peppers)]).await, ACME, EMAIL).await);
}

#[tokio::test]
async fn repeated_late_passing_and_strange_events_do_no_harm() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    app.pending(ACME, recipient(EMAIL)).await;
    let (first, complaint) = (app.bounce_of(EMAIL, "Permanent"), app.complaint_of(EMAIL));
    for harmless in [
        app.bounce_of(EMAIL, "Transient"),
        app.bounce_of(EMAIL, "Novel"),
        with(
            first.clone(),
            json!({"bounce": {"bounceType": "Permanent", "bounceSubType": "OnAccountSuppressionList"}}),
        ),
        with(first.clone(), json!({"eventType": "Delivery"})),
        with(first.clone(), json!({"bounce": 7})),
        with(first.clone(), json!({"mail": {"destination": [EMAIL], "tags": {}}})),
        with(complaint, json!({"complaint": {"complaintFeedbackType": "not-spam"}})),
        json!([]),
    ] {
        app.ses_reports(&harmless).await;
    }
    app.ses_reports(&"Successfully validated SNS topic for Amazon SES event publishing.").await;
    assert!(!is_refused(&app, ACME, EMAIL).await);
    assert_eq!(figures(&owner).await, [2, 0, 0]);

    let second = app.bounce_of(EMAIL, "Permanent");
    tokio::join!(app.ses_reports(&second), app.ses_reports(&second));
    assert_eq!(figures(&owner).await, [2, 1, 0]);

    // The mailbox has been mended, and then the oldest report arrives.
    app.advance_minutes(60);
    assert!(!is_refused(&app, ACME, EMAIL).await);
    app.ses_reports(&first).await;
    app.ses_reports(&second).await;
    assert!(!is_refused(&app, ACME, EMAIL).await);
    assert_eq!(figures(&owner).await, [4, 2, 0]);
}

#[tokio::test]
async fn a_complaint_ends_invitations_and_marketing_but_never_a_code_and_the_owner_can_lift_it() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    app.edit_vendor(ACME, |vendor| vendor["portal"]["documents"] = json!(true)).await;
    let ana = owner.post("/members", json!({"email": EMAIL, "marketing": {"email": true}})).await.ok();
    owner
        .post(&path_of(&ana, "/documents"), json!({"doctype": "quote", "content": {"title": "Wax"}}))
        .await
        .ok();
    let invite = || owner.post(&path_of(&ana, "/documents/quote/1/send"), json!({"channel": "email"}));
    let block = path_of(&ana, "/email-block");
    invite().await.ok();
    app.run_jobs().await;

    // This one is waiting in the queue when the complaint comes.
    invite().await.ok();
    app.ses_reports(&app.complaint_of(EMAIL)).await;
    app.run_jobs().await;

    assert_eq!(app.outbox.to(EMAIL).len(), 1);
    invite().await.refused_because("VALIDATION_FAILED", "email_complained");
    let export = app.get("/me/export").bearer(&app.sign_in(ACME, EMAIL).await.token).await.ok();
    assert_eq!(export["contacts"][0]["complained_at"], json!(app.now()));
    assert_eq!(owner.get(&block).await.ok(), json!({"bounced_at": null, "complained_at": app.now()}));

    app.bounce(EMAIL).await;
    invite().await.refused_because("VALIDATION_FAILED", "email_bounced");
    owner.delete(&block).await.ok();
    invite().await.ok();
    app.run_jobs().await;
    assert_eq!(app.outbox.to(EMAIL).len(), 3);
    assert_eq!(owner.get(&path_of(&ana, "")).await.ok()["marketing"][0]["granted"], false);
}

#[tokio::test]
async fn an_invite_only_vendor_tells_a_bounce_only_to_a_browser_that_has_signed_in_with_the_address() {
    let app = TestApp::start().await;
    let (ana, other) = (app.sign_in(ACME, EMAIL).await, app.sign_in(ACME, "ben@example.com").await);
    app.set_policy(ACME, json!({"sign_up": "invite_only"})).await;
    let ask = async |body: Value| {
        let otp_id = app.request_code(ACME, body).await.ok()["otp_id"].text();
        app.run_jobs().await;
        otp_id
    };
    let first = ask(recipient(EMAIL)).await;
    app.bounce(EMAIL).await;
    let sent = app.outbox.to(EMAIL).len();

    assert!(!is_told_of_a_bounce(&app, ACME, &first).await);
    for address in [EMAIL, "nobody@example.com"] {
        assert!(!is_told_of_a_bounce(&app, ACME, &ask(recipient(address)).await).await);
    }
    let at_home = ask(json!({"email": EMAIL, "device_token": ana.device_token})).await;
    assert!(is_told_of_a_bounce(&app, ACME, &at_home).await);
    assert_eq!((app.outbox.to(EMAIL).len(), app.stored("job").await.len()), (sent, 0));

    // Nor does another member learn it by giving the address as their own.
    app.advance_seconds(1);
    let change = app.post("/me/contact/request", recipient(EMAIL)).bearer(&other.token).await.ok();
    assert!(!is_told_of_a_bounce(&app, ACME, &change["otp_id"].text()).await);
}

#[tokio::test]
async fn the_list_costs_a_code_no_round_trip() {
    let app = TestApp::start().await;
    app.pending(ACME, recipient("ben@example.com")).await;
    let (reply, round_trips) = app.counting_round_trips(app.request_code(ACME, recipient(EMAIL))).await;
    assert_eq!((reply.outcome(), round_trips), ("OK", 3));
}
