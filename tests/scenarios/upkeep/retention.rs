//! Who retention takes, what it leaves, and how it gets to the end.

use std::time::{Duration, Instant};

use regulars_core::Timestamp;
use regulars_core::base::tables::Table;
use regulars_core::store::app::Client;
use regulars_core::workflows::retention::{self, Summary};
use serde_json::{Value, json};

use crate::console::{Console, from, path_of};
use crate::support::*;

/// Twenty-four months after [`START`].
const TWO_YEARS_ON: &str = "2032-01-15T08:00:00Z";
const JUST_AFTER: &str = "2032-01-15T08:00:01Z";
const ANA: &str = "+12025550111";

fn go_to(app: &TestApp, time: &str) {
    app.advance_seconds(app.now().seconds_until(time.parse::<Timestamp>().unwrap()));
}

async fn run(app: &TestApp) -> Summary {
    let summary = record::as_function(
        "retention",
        regulars_retention::run(&app.app, Instant::now() + Duration::from_mins(5)),
    )
    .await
    .unwrap();
    app.run_jobs().await;
    summary
}

async fn is_erased(app: &TestApp, member_id: &str) -> bool {
    app.stored_for("member", member_id).await[0]["erased_at"].is_string()
}

async fn audited(app: &TestApp, member_id: &str) -> Vec<Value> {
    let is_theirs = |it: &Value| it["action"] == "member.retire" && it["payload"]["member_id"] == member_id;
    app.stored("audit_entry").await.into_iter().filter(is_theirs).collect()
}

/// A member of the cafe with a redeemed card and a stamp on the next.
async fn regular(app: &TestApp) -> Member {
    let pending = app.pending(CAFE, json!({"phone_e164": ANA, "name": "Anastasia Okonkwo"})).await;
    let (ana, staff) = (Member::from(app.verify(&pending).await.ok()), app.stamper(CAFE).await);
    for _ in 0..3 {
        app.visit(&staff, &ana).await.ok();
    }
    app.redeem(&staff, &app.qr(&ana).await).await.ok();
    app.visit(&staff, &ana).await.ok();
    app.run_jobs().await;
    ana
}

/// The cafe's ledger, and its report on the first day.
async fn books(app: &TestApp) -> (Vec<Value>, Value) {
    let admin = Console::admin(app, CAFE).await;
    let report = admin.get("/report?from=2030-01-15&to=2030-01-15").await.ok();
    (admin.get("/ledger").await.ok()["entries"].as_array().unwrap().clone(), report)
}

fn column(entries: &[Value], fields: &[&str]) -> Vec<Vec<Value>> {
    entries.iter().map(|entry| fields.iter().map(|field| entry[field].clone()).collect()).collect()
}

#[tokio::test]
async fn a_member_is_anonymised_just_after_24_months_and_the_books_still_agree() {
    let app = TestApp::without_cooldown().await;
    let ana = regular(&app).await;
    let (ledger, report) = books(&app).await;
    go_to(&app, TWO_YEARS_ON);
    assert_eq!(run(&app).await.retired, 0);

    go_to(&app, JUST_AFTER);
    app.proxy.take_calls();
    assert!(run(&app).await.retired > 0);
    assert!(app.proxy.take_calls().iter().all(|(operation, _)| operation != "Scan"));

    for personal in [ANA, "Anastasia", "okonkwo"] {
        assert!(!app.is_stored_anywhere(personal).await, "{personal}");
    }
    assert!(app.stored_for("session", &ana.member_id).await.is_empty());
    let (ledger_now, report_now) = books(&app).await;
    let kept = ["member_id", "card_id", "sequence", "type", "stamps", "at"];
    assert_eq!((ledger_now.len(), column(&ledger_now, &kept)), (5, column(&ledger, &kept)));
    assert_eq!(report_now["days"], report["days"]);
    assert_eq!(["members", "stamps_on_cards"].map(|it| report_now["holdings"][it].clone()), [0, 0]);

    assert_eq!(run(&app).await.retired, 0);
    assert_eq!(column(&audited(&app, &ana.member_id).await, &["actor_type"]), [["SYSTEM"]]);
    assert_ne!(app.sign_in(CAFE, ANA).await.member_id, ana.member_id);
}

#[tokio::test]
async fn a_clients_documents_appointments_and_address_go_too() {
    let app = TestApp::start().await;
    let theirs =
        ["document", "document_claim", "appointment", "appointment_locator", "client_file", "points_entry"];
    let kinds_left = async || {
        let stored = app.everything_stored().await;
        theirs
            .into_iter()
            .filter(|kind| stored.iter().any(|(_, item)| item["kind"] == *kind))
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds_left().await, theirs);

    go_to(&app, JUST_AFTER);
    run(&app).await;

    assert_eq!(kinds_left().await, [""; 0]);
    assert!(!app.is_stored_anywhere("Alex Morgan").await && !app.is_stored_anywhere(CLIENT).await);
}

#[tokio::test]
async fn deleting_also_takes_the_id_out_of_the_ledger() {
    let app = TestApp::without_cooldown().await;
    let ana = regular(&app).await;
    // More than one step moves.
    let last = app.stored_for("ledger_entry", &ana.member_id).await.pop().unwrap();
    for sequence in 6..=45 {
        let position = last["gsi1sk"].text().replace("#0000000005", &format!("#{sequence:010}"));
        let place = json!({"sequence": sequence, "sk": format!("LEDGER#{sequence:010}"), "gsi1sk": position});
        app.put(Table::Data, &with(last.clone(), place)).await;
    }
    Console::owner(&app, CAFE).await.edit("retention", json!({"action": "DELETE"})).await.ok();
    let (ledger, report) = books(&app).await;
    go_to(&app, JUST_AFTER);
    run(&app).await;

    let stored = app.everything_stored().await.into_iter().map(|(_, item)| item);
    // The table would long since have dropped these by itself.
    let stored = stored.filter(|item| item["ttl"].as_i64().is_none_or(|end| end > app.now().seconds()));
    let naming_her: Vec<_> = stored.filter(|item| item.to_string().contains(&ana.member_id)).collect();
    assert_eq!(column(&naming_her, &["action"]), [["member.retire"]]);
    let (ledger_now, report_now) = books(&app).await;
    let kept = ["sequence", "type", "stamps", "at", "staff_name"];
    assert_eq!((ledger_now.len(), column(&ledger_now, &kept)), (45, column(&ledger, &kept)));
    assert_eq!((&report_now["days"], &report_now["holdings"]["members"]), (&report["days"], &json!(0)));
    let mut cards = column(&ledger_now, &["card_id"]);
    cards.dedup();
    assert!(cards.len() == 2 && cards.iter().all(|card| !column(&ledger, &["card_id"]).contains(card)));
}

#[tokio::test]
async fn each_kind_of_activity_keeps_a_member() {
    let app = TestApp::without_cooldown().await;
    let mut members = Vec::new();
    for name in ["idle", "signs-in", "stamped", "redeems", "edited"] {
        members.push(app.sign_in(CAFE, &format!("{name}@example.com")).await);
    }
    let staff = app.stamper(CAFE).await;
    for _ in 0..3 {
        app.visit(&staff, &members[3]).await.ok();
    }

    app.advance_minutes(10);
    app.sign_in(CAFE, "signs-in@example.com").await;
    app.visit(&staff, &members[2]).await.ok();
    app.redeem(&staff, &app.qr(&members[3]).await).await.ok();
    let admin = Console::admin(&app, CAFE).await;
    let record = admin.member(&members[4]).await;
    admin.patch(&path_of(&record, ""), from(&record, json!({"name": "Edie"}))).await.ok();
    go_to(&app, JUST_AFTER);
    run(&app).await;

    for (number, member) in members.iter().enumerate() {
        assert_eq!(is_erased(&app, &member.member_id).await, number == 0, "member {number}");
    }
}

#[tokio::test]
async fn a_stamp_moves_a_member_in_the_index_only_in_a_new_month() {
    let app = TestApp::start().await;
    let ana = app.sign_in(CAFE, ANA).await;
    let mut places = Vec::new();
    for day in ["2030-01-16", "2030-01-31", "2030-02-01"] {
        go_to(&app, &format!("{day}T12:00:00Z"));
        app.visit(&app.stamper(CAFE).await, &ana).await.ok();
        places.push(app.stored_for("member", &ana.member_id).await[0]["gsi2sk"].text());
    }
    assert!(places[0] == places[1] && places[1] < places[2], "{places:?}");
}

#[tokio::test]
async fn the_owner_chooses_the_months_and_nobody_goes_while_a_session_may_stand() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::owner(&app, CAFE).await, Console::admin(&app, CAFE).await);
    assert_eq!(admin.vendor().await["retention"], json!({"months": 24, "action": "ANONYMISE"}));
    admin.edit("retention", json!({"months": 6})).await.refused("ROLE_FORBIDDEN");
    for months in [0, 5, 121, -1] {
        owner.edit("retention", json!({"months": months})).await.invalid("retention.months");
    }
    owner.edit("retention", json!({"action": "SHRED"})).await.invalid("retention.action");
    owner.edit("retention", json!({"months": 6})).await.ok();
    let other = Console::owner(&app, ATLAS).await;
    other.edit("retention", json!({"months": 6})).await.ok();
    other.edit("sign_in", json!({"session_hours": 365 * 24})).await.ok();
    let mut members = Vec::new();
    for slug in [CAFE, ATLAS, ACME] {
        members.push(app.sign_in(slug, "ana@example.com").await.member_id);
    }

    for (time, gone) in
        [("2030-07-15T07:59:59Z", 0), ("2030-07-15T08:00:01Z", 1), ("2031-01-16T00:00:00Z", 2)]
    {
        go_to(&app, time);
        run(&app).await;
        for (number, member) in members.iter().enumerate() {
            assert_eq!(is_erased(&app, member).await, number < gone, "member {number} at {time}");
        }
    }
}

/// Holds the run's erasure of Ana, who is the only stale member, while `meanwhile` happens.
async fn interrupted(meanwhile: impl AsyncFnOnce(&TestApp)) -> (TestApp, Member, Summary) {
    let app = TestApp::start().await;
    let ana = app.sign_in(CAFE, ANA).await;
    let is_other = |member: &Value| member["member_id"] != ana.member_id;
    for member in app.stored("member").await.into_iter().filter(is_other) {
        app.put(Table::Data, &with(member, json!({"last_activity_at": TWO_YEARS_ON}))).await;
    }
    go_to(&app, JUST_AFTER);
    retention::begin(&app.app.begin(Client::default())).await.unwrap();
    app.proxy.take_calls();
    app.proxy.line_up("TransactWriteItems", 2);

    let interrupt = async {
        while !app.proxy.take_calls().iter().any(|(operation, _)| operation == "TransactWriteItems") {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
        meanwhile(&app.restarted_with(&[]).await).await;
        // Any transaction opens the gate.
        app.sign_in(ACME, "gate@example.com").await;
    };
    let both = async { tokio::join!(run(&app), interrupt).0 };
    let summary = tokio::time::timeout(Duration::from_mins(2), both).await.unwrap();
    (app, ana, summary)
}

#[tokio::test]
async fn a_member_who_signs_in_between_the_read_and_the_erasure_is_spared() {
    let (app, ana, summary) = interrupted(async |app| drop(app.sign_in(CAFE, ANA).await)).await;
    assert_eq!((summary.retired, summary.failures), (0, 0));
    assert!(!is_erased(&app, &ana.member_id).await && audited(&app, &ana.member_id).await.is_empty());
}

#[tokio::test]
async fn two_runs_at_once_erase_a_member_once() {
    let (app, ana, summary) = interrupted(async |app| assert_eq!(run(app).await.retired, 1)).await;
    assert_eq!((summary.retired, audited(&app, &ana.member_id).await.len()), (1, 1));
    assert_eq!(books(&app).await.1["holdings"]["members"], 0);
}

#[tokio::test]
async fn the_worker_finishes_a_run_that_its_function_did_not() {
    let app = TestApp::start().await;
    Console::owner(&app, CAFE).await.edit("retention", json!({"action": "DELETE"})).await.ok();
    app.sign_in(CAFE, ANA).await;
    app.edit_vendor(STUDIO, |vendor| vendor["status"] = "SUSPENDED".into()).await;
    go_to(&app, JUST_AFTER);
    assert_eq!(
        record::as_function("retention", regulars_retention::run(&app.app, Instant::now()))
            .await
            .unwrap()
            .finished_at,
        None
    );
    app.run_jobs().await;
    assert!(app.is_stored_anywhere(CLIENT).await);

    app.advance_minutes(5);
    app.run_jobs().await;

    assert!(!app.is_stored_anywhere(CLIENT).await && !app.is_stored_anywhere(ANA).await);
    assert!(app.stored("job").await.is_empty());
}

#[tokio::test]
async fn an_unreadable_member_holds_up_nobody_else() {
    let app = TestApp::start().await;
    let broken = app.sign_in(ACME, "broken@example.com").await.member_id;
    app.edit("member", ("member_id", &broken), |member| member["loyalty"] = "?".into()).await;
    go_to(&app, JUST_AFTER);

    assert_eq!(run(&app).await.failures, 1);
    assert!(!app.is_stored_anywhere(ALMOST_THERE).await && !app.is_stored_anywhere(CLIENT).await);
}

#[tokio::test]
async fn an_unreadable_vendor_holds_up_neither_those_before_it_nor_those_after() {
    let app = TestApp::start().await;
    app.edit_vendor(CAFE, |vendor| vendor["retention"] = "?".into()).await;
    go_to(&app, JUST_AFTER);

    let summary = run(&app).await;

    assert_eq!((summary.failures, summary.finished_at.is_some()), (1, true));
    assert!(!app.is_stored_anywhere(ALMOST_THERE).await && !app.is_stored_anywhere(CLIENT).await);
}

#[tokio::test]
async fn the_local_host_runs_it_once_a_day() {
    let app = TestApp::start().await;
    for (time, is_gone) in
        [(TWO_YEARS_ON, false), ("2032-01-15T23:59:00Z", false), ("2032-01-16T00:01:00Z", true)]
    {
        go_to(&app, time);
        regulars::retention::run_if_due(&app.app).await.unwrap();
        assert_eq!(app.is_stored_anywhere(CLIENT).await, !is_gone, "{time}");
    }
}
