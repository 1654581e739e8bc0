use regulars_core::access::vendor::VendorAddress;
use regulars_core::store::app::Client;
use regulars_core::workflows::jobs;

use super::*;
use crate::console::texts;
use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;

#[tokio::test]
async fn the_largest_stamp_is_one_transaction_of_the_same_size_whoever_listens() {
    let mut sizes = Vec::new();
    for endpoints in [0, 5] {
        let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
        let (owner, receiver) = (Console::owner(&app, CAFE).await, Receiver::start().await);
        let ana = json!({"email": "ana@example.com", "birthday": "1990-01-15"});
        owner.put("/programs/active", owner.fresh(json!({"version": null})).await).await.ok();
        let ana = owner.post("/members", ana).await.ok();
        owner
            .edit(
                "counter",
                json!({"stamps_per_visit": 10, "birthday_reward": "A cake", "bank_rewards": true}),
            )
            .await
            .ok();
        let milestone = json!({"stamps": 1, "reward_title": "A biscuit"});
        let terms =
            json!({"stamps_required": 2, "reward_title": "Tea", "welcome_stamps": 1, "milestone": milestone});
        owner.post("/programs", owner.fresh(json!({"program": terms})).await).await.ok();
        for _ in 0..endpoints {
            owner.subscribe(&receiver.url()).await;
        }
        let key = owner.api_key().await;

        app.proxy.take_calls();
        let stamp = json!({"member": {"member_id": ana["member_id"]}, "stamps": 10});
        app.post("/integrations/stamps", stamp).bearer(&key).header("idempotency-key", "sale").await.ok();
        let (_, transaction) = app.proxy.take_calls().pop().unwrap();
        sizes.push(transaction["TransactItems"].as_array().unwrap().len());

        app.run_jobs().await;
        // Six cards stamped; five cards, six milestones and a birthday earned.
        assert_eq!(receiver.take().len(), endpoints * 18);
        assert_eq!(owner.get("/report").await.ok()["total"]["stamps"], 10);
    }
    assert_eq!(sizes, [12, 12]);
}

#[tokio::test]
async fn a_refusal_by_the_database_is_logged_without_the_item_that_it_quotes() {
    let app = TestApp::start().await;
    app.proxy.inject(
        "Query",
        Fault::Invalid(format!(
            "1 validation error detected: Value '[{}]' at 'items'",
            "ana@example.com".repeat(9999)
        )),
    );
    let error = jobs::run_due(&app.app.begin(Client::default())).await.unwrap_err();
    assert_eq!(error.cause(), Some("DynamoDB: ValidationException: 1 validation error detected: Value"));

    app.edit_vendor(ACME, |vendor| vendor["disposable_email"] = "ana@example.com".into()).await;
    let ctx = app.app.begin(Client::default());
    let error = VendorAddress::parse(&ctx, ACME).unwrap().look_up(&ctx).await.err().unwrap();
    assert!(
        error.cause().unwrap().starts_with("cannot read a vendor")
            && !error.cause().unwrap().contains("ana@")
    );
}

#[tokio::test]
async fn a_log_that_nobody_opens_stays_short_and_a_daily_run_empties_it() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    for number in 0..110 {
        owner.post("/members", json!({"email": format!("m{number}@example.com")})).await.ok();
    }
    let unread = async || app.stored("event_entry").await.len();
    app.run_jobs().await;
    assert!(unread().await < 10);

    owner.add_member("Last", "last@example.com").await;
    let run =
        regulars_retention::run(&app.app, std::time::Instant::now() + std::time::Duration::from_mins(5));
    record::as_function("retention", run).await.unwrap();
    app.run_jobs().await;
    assert_eq!(
        (unread().await, owner.get("/report").await.ok()["holdings"]["members"].take()),
        (0, json!(111))
    );
}

#[tokio::test]
async fn events_count_once_though_their_entries_outlive_the_reading() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    owner.add_member("Ana", "ana@example.com").await;
    for _ in 0..4 {
        app.proxy.inject("BatchWriteItem", Fault::ServerError);
    }
    owner.get("/report").await.refused("UNAVAILABLE");

    owner.add_member("Bo", "bo@example.com").await;
    app.proxy.line_up("TransactWriteItems", 2);
    let (first, second) =
        tokio::join!(owner.get("/report").into_future(), owner.get("/report").into_future());
    assert_eq!([first, second].map(|report| report.ok()["total"]["joins"].take()), [2, 2]);
}

#[tokio::test]
async fn more_days_than_a_transaction_holds_are_all_counted() {
    let app = TestApp::start().await;
    let key = Console::owner(&app, CAFE).await.api_key().await;
    for number in 0..101 {
        let member = json!({"member": {"email": format!("m{number}@example.com")}});
        app.api(axum::http::Method::PUT, "/integrations/members").json(member).bearer(&key).await.ok();
        app.advance_minutes(24 * 60);
    }
    let report = Console::owner(&app, CAFE).await.get("/report?from=2030-01-15").await.ok();
    assert_eq!(report["days"].as_array().unwrap().iter().filter(|day| day["joins"] == 1).count(), 101);
}

#[tokio::test]
async fn an_undo_after_a_change_of_time_zone_comes_off_the_day_that_was_counted() {
    let app = TestApp::without_cooldown().await;
    let ana = app.sign_in(CAFE, "ana@example.com").await;
    app.visit(&app.stamper(CAFE).await, &ana).await.ok();
    // 22:00 on the 16th in New York, which is the 17th in Tokyo.
    app.advance_minutes(43 * 60);
    app.visit(&app.stamper(CAFE).await, &ana).await.ok();
    let owner = Console::owner(&app, CAFE).await;
    owner.edit("business", json!({"time_zone": "Asia/Tokyo"})).await.ok();
    owner.post(&format!("/members/{}/history/2/undo", ana.member_id), json!({"reason": "A slip"})).await.ok();

    let days = owner.get("/report?from=2030-01-15").await.ok()["days"].take();
    let figures = days.as_array().unwrap().iter().map(|day| json!([day["stamps"], day["returning_members"]]));
    assert_eq!(figures.collect::<Value>(), json!([[1, 0], [0, 0], [0, 0]]));
}

#[tokio::test]
async fn an_endpoint_that_has_only_failed_for_days_is_switched_off_and_its_owner_told_once() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let (owner, receiver) = (Console::owner(&app, ACME).await, Receiver::start().await);
    owner.subscribe(&receiver.url()).await;
    let endpoint = async || owner.get("/webhooks").await.ok()["endpoints"][0].take();
    let mut states = Vec::new();
    for (day, status) in [503, 503, 200, 503, 503, 503, 503].into_iter().enumerate() {
        receiver.answer(status);
        for number in 0..2 {
            owner.add_member("Joiner", &format!("m{day}-{number}@example.com")).await;
        }
        app.run_jobs().await;
        states.push(endpoint().await["off_reason"].take());
        app.advance_minutes(24 * 60);
    }
    assert_eq!(json!(states), json!([null, null, null, null, null, null, "FAILING"]));
    let told = app.outbox.to(ACME_OWNER);
    assert_eq!(texts(&json!(told), "subject"), ["A webhook of Acme Car Wash was switched off"]);
    assert_eq!(told[0].link().unwrap(), format!("{PUBLIC_URL}/v/{ACME}/admin/connections"));

    let path = format!("/webhooks/{}", endpoint().await["endpoint_id"].text());
    owner.put(&path, with(endpoint().await, json!({"active": true}))).await.ok();
    owner.add_member("Joiner", "again@example.com").await;
    app.run_jobs().await;
    assert_eq!(json!([endpoint().await["active"], endpoint().await["off_reason"]]), json!([true, null]));
}
