//! An invite-only vendor's answers must not show who its members are.

use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::{Value, json};

use crate::support::*;

/// It masks to the same text as [`CLIENT`].
const STRANGER: &str = "+447400999456";

/// All that a caller could observe of one call: the reply without its random parts, and the work behind it.
async fn observe(app: &TestApp, call: Call<'_>) -> (Value, Value) {
    app.proxy.take_calls();
    let sent = app.outbox.all().len();
    let (reply, round_trips) = app.counting_round_trips(call).await;
    assert_eq!(app.outbox.all().len(), sent, "a message was sent while the caller waited");
    let mut work: Vec<_> = app
        .proxy
        .take_calls()
        .into_iter()
        .map(|(operation, body)| (operation, body.to_string().len()))
        .collect();
    work.sort();

    let mut body = reply.json.clone();
    for random in ["otp_id", "link_binding"] {
        body.as_object_mut()
            .unwrap()
            .entry(random)
            .and_modify(|value| *value = value.to_string().len().into());
    }
    let headers = format!("{:?}", reply.headers);
    app.run_jobs().await;
    (reply.json, json!([reply.status.as_u16(), headers, body, round_trips, work]))
}

/// Asks, resends, guesses to the lock-out and asks past the limit, in an installation of its own.
async fn story(phone: &str, arrange: impl AsyncFn(&TestApp)) -> (Vec<Value>, TestApp) {
    let app = TestApp::start().await;
    arrange(&app).await;
    let (reply, first) = observe(&app, app.request_code(STUDIO, recipient(phone))).await;
    let sent_code = app.outbox.all().first().map(|_| app.outbox.latest_code());
    let pending = Pending {
        slug: STUDIO.to_owned(),
        otp_id: reply["otp_id"].text(),
        code: sent_code.unwrap_or("000000".to_owned()),
        reply,
    };

    let mut seen = vec![first, observe(&app, app.resend(&pending, None)).await.1];
    app.advance_minutes(1);
    seen.push(observe(&app, app.resend(&pending, None)).await.1);
    for _ in 0..6 {
        seen.push(observe(&app, app.guess_wrong(&pending)).await.1);
    }
    for _ in 0..2 {
        seen.push(observe(&app, app.request_code(STUDIO, recipient(phone))).await.1);
    }
    (seen, app)
}

/// Returns the installation in which the member asked.
async fn assert_indistinguishable(arrange: impl AsyncFn(&TestApp)) -> TestApp {
    let ((known, members_app), (unknown, strangers_app)) =
        (story(CLIENT, &arrange).await, story(STRANGER, &arrange).await);
    assert_eq!(known, unknown);
    let statuses: Vec<_> = known.iter().map(|seen| seen[0].clone()).collect();
    assert_eq!(statuses, [200, 429, 200, 400, 400, 400, 400, 400, 400, 200, 429]);
    assert!(strangers_app.outbox.all().is_empty());
    members_app
}

#[tokio::test]
async fn members_and_strangers_get_the_same_answers_from_the_same_work() {
    let app = assert_indistinguishable(async |_| {}).await;
    assert_eq!(app.outbox.to(CLIENT).len(), 3);
}

#[tokio::test]
async fn a_failing_provider_shows_to_the_owner_and_not_the_caller() {
    let app =
        assert_indistinguishable(async |app| app.outbox.fail(Channel::Sms, FailureKind::Provider)).await;
    assert_eq!(app.stored("delivery_report").await.len(), 3);
}

#[tokio::test]
async fn a_spent_budget_shows_to_the_owner_and_not_the_caller() {
    let budgets = json!({"budgets": {"phone_messages": 0, "emails": 0}});
    let app = assert_indistinguishable(async |app| app.set_policy(STUDIO, budgets.clone()).await).await;
    assert!(app.outbox.all().is_empty());
    assert_eq!(app.stored("delivery_report").await[0]["cause"], "vendor_budget");
}

#[tokio::test]
async fn an_invited_member_gets_a_link_and_a_ten_minute_code() {
    let app = TestApp::start().await;
    let pending = app.pending(STUDIO, recipient("07400 123456")).await;
    assert_eq!(pending.reply["expires_in_seconds"], 600);

    let body = json!({"link_token": app.outbox.latest_link_token()});
    let signed_in = app.post("/vendors/north-studio/members/link/verify", body).await.ok();

    assert_eq!(
        (&signed_in["member"]["name"], &signed_in["member"]["phone_verified"]),
        (&json!("Alex Morgan"), &json!(true))
    );
    assert!(app.stored("job").await.is_empty());
}

#[tokio::test]
async fn the_right_code_makes_no_member_once_sign_up_is_closed() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient("ana@example.com")).await;
    app.set_policy(ACME, json!({"sign_up": "invite_only"})).await;

    app.verify(&pending).await.refused_because("OTP_INVALID", "invalid_code");
}
