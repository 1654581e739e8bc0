use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::{Value, json};

use super::{Console, texts};
use crate::support::*;

/// Joins, stamps, redemptions and returning members.
fn figures(activity: &Value) -> [Value; 4] {
    ["joins", "stamps", "redemptions", "returning_members"].map(|name| activity[name].clone())
}

/// Members, stamps on cards and rewards owed, once the worker has caught up.
async fn holdings(app: &TestApp, slug: &str) -> [Value; 3] {
    app.run_jobs().await;
    let report = Console::admin(app, slug).await.get("/report").await.ok();
    ["members", "stamps_on_cards", "rewards_owed"].map(|name| report["holdings"][name].clone())
}

#[tokio::test]
async fn the_report_counts_by_the_vendors_own_days() {
    let app = TestApp::without_cooldown().await;
    // 23:30 on the 15th in New York, and already the 16th in UTC.
    app.advance_minutes(20 * 60 + 30);
    let (ana, staff) = (app.sign_in(CAFE, "ana@example.com").await, app.stamper(CAFE).await);
    app.visit(&staff, &ana).await.ok();
    app.advance_minutes(30);
    let bo = app.sign_in(CAFE, "bo@example.com").await;
    for member in [&bo, &bo, &ana, &ana] {
        app.visit(&staff, member).await.ok();
    }
    app.visit(&staff, &ana).await.refused("CARD_FULL");
    assert_eq!(holdings(&app, CAFE).await, [2, 5, 1]);

    app.redeem(&staff, &app.qr(&ana).await).await.ok();
    assert_eq!(holdings(&app, CAFE).await, [2, 2, 0]);
    app.delete("/me/account").bearer(&bo.token).await.ok();
    assert_eq!(holdings(&app, CAFE).await, [1, 0, 0]);

    let admin = Console::admin(&app, CAFE).await;
    let report = admin.get("/report?from=2030-01-14").await.ok();
    assert_eq!(texts(&report["days"], "date"), ["2030-01-14", "2030-01-15", "2030-01-16"]);
    assert_eq!(
        [0, 1, 2].map(|day| figures(&report["days"][day])),
        [[0, 0, 0, 0], [1, 1, 0, 0], [1, 4, 1, 1]]
    );
    assert_eq!(figures(&report["total"]), [2, 5, 1, 1]);
    let usual = admin.get("/report?to=2030-01-15").await.ok();
    assert_eq!((&usual["days"][0]["date"], &usual["total"]["stamps"]), (&json!("2029-12-17"), &json!(1)));

    for (query, field) in [
        ("from=2030-01-17", "from"),
        ("from=2029-01-15", "from"),
        ("to=2030-02-30", "to"),
        ("to=9999-12-31", "to"),
    ] {
        admin.get(&format!("/report?{query}")).await.invalid(field);
    }
}

#[tokio::test]
async fn an_opening_balance_is_owed_but_is_no_stamp_of_the_day() {
    let app = TestApp::start().await;
    assert_eq!(holdings(&app, ACME).await, [1, 9, 0]);
    assert_eq!(figures(&Console::admin(&app, ACME).await.get("/report").await.ok()["total"]), [1, 0, 0, 0]);
}

#[tokio::test]
async fn a_stamp_counts_exactly_once_whatever_befalls_the_worker() {
    let app = TestApp::without_cooldown().await;
    let (ana, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);
    let admin = Console::admin(&app, ACME).await;
    let read_the_log = || async { admin.get("/report").await.ok() };
    read_the_log().await;

    for fault in [Fault::LostReply, Fault::Conflict, Fault::ServerError] {
        app.visit(&staff, &ana).await.ok();
        app.proxy.inject("TransactWriteItems", fault);
        futures::join!(app.run_jobs(), read_the_log(), read_the_log());
        assert_eq!(app.proxy.faults_left(), 0);
    }
    app.advance_minutes(10);

    assert_eq!(holdings(&app, ACME).await, [2, 12, 0]);
}

#[tokio::test]
async fn a_stamp_writes_no_search_entry_and_nothing_that_the_vendor_shares() {
    let app = TestApp::start().await;
    let (thandi, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    let token = app.qr(&thandi).await;
    app.proxy.take_calls();

    app.stamp(&staff, &token).await.ok();

    let (_, transaction) = app.proxy.take_calls().pop().unwrap();
    let written = transaction["TransactItems"].as_array().unwrap().iter();
    let mut kinds: Vec<_> = written.map(|write| write["Put"]["Item"]["kind"]["S"].text()).collect();
    kinds.sort();
    assert_eq!(kinds, ["event_entry", "ledger_entry", "member", "staff_turns"]);
}

#[tokio::test]
async fn the_ledger_is_listed_by_day_branch_staff_and_flag() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let harbour = owner.add_branch("Harbour").await;
    let hired = owner.hire(&harbour, json!({})).await.ok();
    app.advance_minutes(20 * 60 + 59);
    let zola = app.pin_login(CAFE, &hired["pin"].text()).await.ok()["staff_token"].text();
    let (owner, jordan) = (Console::owner(&app, CAFE).await, app.stamper(CAFE).await);
    let mut members = Vec::new();
    for (name, staff) in [("Ana", &jordan), ("Bo", &zola), ("Cy", &jordan)] {
        let pending = app.pending(CAFE, json!({"email": format!("{name}@example.com"), "name": name})).await;
        members.push(Member::from(app.verify(&pending).await.ok()));
        app.visit(staff, members.last().unwrap()).await.ok();
        // The first stamp is a minute before midnight in New York, and the second on the stroke of it.
        app.advance_minutes(1);
    }
    for _ in 0..3 {
        app.visit(&zola, &members[0]).await.refused("COOLDOWN_ACTIVE");
    }
    app.advance_minutes(30);
    app.visit(&zola, &members[0]).await.ok();

    let jordan = owner.named("staff", "Jordan").await["staff_id"].text();
    for (filter, names) in [
        (String::new(), &["Ana", "Cy", "Bo", "Ana"][..]),
        ("to=2030-01-15".to_owned(), &["Ana"]),
        ("from=2030-01-16&to=2030-01-16".to_owned(), &["Ana", "Cy", "Bo"]),
        (format!("branch_id={}", harbour["branch_id"].text()), &["Ana", "Bo"]),
        (format!("staff_id={jordan}"), &["Cy", "Ana"]),
        (format!("staff_id={jordan}&from=2030-01-16"), &["Cy"]),
        ("flagged=true".to_owned(), &["Ana"]),
        (format!("flagged=true&staff_id={jordan}"), &[]),
    ] {
        let entries = owner.every(&format!("/ledger?limit=1&{filter}"), "entries").await;
        assert_eq!(texts(&entries, "member_name"), names, "{filter}");
    }
    let flagged = owner.get("/ledger?flagged=true").await.ok();
    assert_eq!(flagged["entries"][0]["flags"], json!(["REPEATED_COOLDOWN_REFUSALS"]));
    owner.get("/ledger?staff_id=jordan").await.invalid("staff_id");
    owner.get("/ledger?from=2030-01-16&to=2030-01-15").await.invalid("from");
}

#[tokio::test]
async fn messages_are_shown_against_the_budget_and_failures_are_listed() {
    let app = TestApp::start().await;
    app.pending(ACME, recipient(ALMOST_THERE)).await;
    app.advance_minutes(24 * 60);
    app.pending(ACME, recipient("ana@example.com")).await;
    app.pending(CAFE, recipient("ana@example.com")).await;
    let owner = Console::owner(&app, ACME).await;
    app.edit_vendor(ACME, |vendor| vendor["ceilings"]["budgets"]["emails"] = json!(50)).await;

    let usage = owner.get("/messages").await.ok();
    assert_eq!(usage["budgets"], json!({"phone_messages": 1000, "emails": 50}));
    assert_eq!(usage["days"][28], json!({"date": "2030-01-15", "phone_messages": 1, "emails": 0}));
    assert_eq!(usage["days"][29], json!({"date": "2030-01-16", "phone_messages": 0, "emails": 1}));

    app.outbox.fail(Channel::Email, FailureKind::Recipient);
    app.request_code(ACME, recipient("bo@example.com")).await.refused("OTP_DELIVERY_FAILED");
    let causes = async |slug| {
        texts(&Console::owner(&app, slug).await.get("/messages/undelivered").await.ok()["messages"], "cause")
    };
    assert_eq!((causes(ACME).await, causes(CAFE).await), (vec!["refused by the test".to_owned()], vec![]));
    app.advance_minutes(30 * 24 * 60);
    assert!(causes(ACME).await.is_empty());
}
