//! What real DynamoDB does and the embedded engine never does.

use regulars_core::base::channel::Channel;
use regulars_core::base::tables::Table;
use regulars_core::messaging::sender::FailureKind;
use serde_json::{Value, json};

use crate::console::Console;
use crate::support::*;

#[tokio::test]
async fn a_stamp_lands_once_through_any_passing_fault() {
    for (operation, fault) in [
        ("TransactWriteItems", Fault::Conflict),
        ("TransactWriteItems", Fault::Throttled),
        ("TransactWriteItems", Fault::ServerError),
        ("TransactWriteItems", Fault::LostReply),
        ("BatchGetItem", Fault::Unprocessed),
        ("BatchGetItem", Fault::ServerError),
    ] {
        let app = TestApp::start().await;
        let (member, staff) = (app.sign_in(CAFE, "dana@example.com").await, app.stamper(CAFE).await);
        let token = app.qr(&member).await;
        app.proxy.inject(operation, fault.clone());

        let reply = app.stamp(&staff, &token).await;

        assert_eq!((reply.outcome(), app.proxy.faults_left()), ("OK", 0), "{fault:?}");
        assert_eq!(app.stored_for("ledger_entry", &member.member_id).await.len(), 1, "{fault:?}");
    }
}

#[tokio::test]
async fn the_embedded_database_is_sent_no_request_token() {
    let app = TestApp::start().await;
    app.proxy.take_calls();

    app.sign_in(CAFE, "dana@example.com").await;

    let writes =
        app.proxy.take_calls().into_iter().filter(|(operation, _)| operation == "TransactWriteItems");
    let has_token: Vec<_> = writes.map(|(_, body)| body.get("ClientRequestToken").is_some()).collect();
    assert_eq!(has_token, [false, false]);
}

#[tokio::test]
async fn a_lost_reply_or_a_conflict_spends_one_attempt() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient("ana@example.com")).await;
    for (fault, left) in [(Fault::LostReply, 4), (Fault::Conflict, 3)] {
        app.proxy.inject("UpdateItem", fault);
        assert_eq!(
            app.guess_wrong(&pending).await.refused_because("OTP_INVALID", "invalid_code")["attempts_left"],
            left
        );
    }

    app.proxy.inject("TransactWriteItems", Fault::LostReply);
    let member = Member::from(app.verify(&pending).await.ok());
    app.get("/me").bearer(&member.token).await.ok();
    assert_eq!(app.proxy.faults_left(), 0);
}

#[tokio::test]
async fn a_database_that_stays_down_is_unavailable_and_sends_nothing() {
    let app = TestApp::start().await;
    for _ in 0..4 {
        app.proxy.inject("TransactWriteItems", Fault::ServerError);
    }

    let error = app.request_code(ACME, recipient("ana@example.com")).await.refused("UNAVAILABLE");

    assert!(!error.to_string().contains("DynamoDB") && app.outbox.all().is_empty());
}

#[tokio::test]
async fn an_item_from_a_newer_version_is_refused_and_not_misread() {
    let app = TestApp::start().await;
    app.edit_vendor(ACME, |vendor| vendor["format"] = 99.into()).await;
    app.get("/vendors/acme-carwash/public").await.refused("INTERNAL");
}

#[tokio::test]
async fn a_job_that_twelve_workers_died_on_is_not_run_again() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let import = owner.upload_import(b"Email\na@example.com").await;
    owner.post(&format!("{import}/preview"), json!({})).await.ok();
    let reading =
        async || app.stored("job").await.into_iter().find(|job| job["task"]["type"] == "run_import").unwrap();
    app.put(Table::Jobs, &with(reading().await, json!({"attempts": 12}))).await;

    app.run_jobs().await;

    assert_eq!(reading().await["given_up"], true);
    assert_eq!(owner.get(&import).await.ok()["state"], "READING");
}

/// Spoils the first write that `is_it` picks by its JSON.
fn overtake(app: &TestApp, is_it: fn(&str) -> bool) {
    let mut fault = Some(Fault::LostAndOvertaken);
    app.proxy.set_weather(move |operation, body| {
        fault.take_if(|_| operation != "BatchGetItem" && is_it(&body.to_string()))
    });
}

#[tokio::test]
async fn a_right_pin_forgives_only_its_own_attempt_though_the_reply_is_lost() {
    let app = TestApp::start().await;
    for _ in 0..3 {
        app.pin_login(ACME, "000000").await.refused("UNAUTHENTICATED");
    }
    overtake(&app, |write| write.contains("PIN_FAILURES") && !write.contains("PIN_NETWORK"));

    app.stamper(ACME).await;

    let failures = app.stored("window").await.into_iter().find(|it| it["pk"].text().contains("PIN_FAILURES"));
    assert_eq!(failures.unwrap()["hits"][0][1], 3);
}

#[tokio::test]
async fn a_failed_send_frees_only_its_own_budget_though_the_reply_is_lost() {
    let app = TestApp::start().await;
    app.pending(ACME, recipient("ana@example.com")).await;
    app.outbox.fail(Channel::Email, FailureKind::Provider);
    overtake(&app, |write| write.contains("#SENT#") && write.contains(r#"{"N":"-1"}"#));

    app.request_code(ACME, recipient("bo@example.com")).await.refused("OTP_DELIVERY_FAILED");

    let counts: Vec<_> = app.stored("message_count").await.into_iter().map(|it| it["sent"].clone()).collect();
    assert_eq!(counts, [1, 1]);
}

#[tokio::test]
async fn a_large_installation_spreads_its_jobs_and_its_budget_over_more_keys() {
    let small = TestApp::start().await;
    let app = small.restarted_with(&[("JOB_LISTS", "64"), ("DAILY_EMAIL_BUDGET", "64000000")]).await;
    for number in 0..16 {
        let email = format!("m{number}@example.com");
        app.sign_in(CAFE, &email).await;
        app.post("/owners/otp/request", json!({"email": email})).await.ok();
    }
    let distinct = |items: Vec<Value>, key: &str| {
        items.iter().map(|it| it[key].text()).collect::<std::collections::HashSet<_>>().len()
    };
    assert!(
        distinct(app.stored("job").await, "gsi1pk") > 4
            && distinct(app.stored("message_count").await, "pk") > 5
    );

    app.run_jobs().await;
    let owner = Console::owner(&app, CAFE).await;
    app.proxy.take_calls();
    assert_eq!(owner.get("/report").await.ok()["holdings"]["members"], json!(16));
    // One transaction counts them all.
    let transactions =
        app.proxy.take_calls().into_iter().filter(|(operation, _)| operation == "TransactWriteItems");
    assert_eq!((transactions.count(), app.stored("job").await.len()), (1, 0));
}
