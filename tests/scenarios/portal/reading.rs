//! How much a request may read, and how often a key may ask.

use regulars_core::base::tables::Table;

use super::*;

/// Stores `count` more like `model`, each with what `change` gives for its number.
async fn copy(app: &TestApp, model: &Value, count: u32, change: impl Fn(u32) -> Value) {
    for number in 1..=count {
        app.put(Table::Data, &with(model.clone(), change(number))).await;
    }
}

#[tokio::test]
async fn an_undo_reads_at_most_five_hundred_later_entries() {
    let app = TestApp::start().await;
    let (ana, owner) = (app.sign_in(CAFE, "ana@example.com").await, Console::owner(&app, CAFE).await);
    app.visit(&app.stamper(CAFE).await, &ana).await.ok();
    let undo_with = async |length: u32| {
        app.edit("member", ("member_id", &ana.member_id), |member| {
            member["loyalty"]["ledger_length"] = length.into()
        })
        .await;
        owner.post(&format!("/members/{}/history/1/undo", ana.member_id), json!({"reason": "A slip"})).await
    };
    app.proxy.take_calls();
    undo_with(502).await.refused_because("CONFLICT", "too_old");
    assert!(app.proxy.take_calls().iter().all(|(operation, _)| operation != "Query"));
    undo_with(501).await.ok();
}

#[tokio::test]
async fn the_dashboard_looks_past_only_so_many_cancelled_appointments() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    shop.book("Cancelled", 1, json!({"status": "CANCELLED"})).await.ok();
    let ana = app.sign_in(ACME, ANA).await;
    let model = app.stored_for("appointment", &ana.member_id).await.remove(0);
    copy(&app, &model, 400, |number| json!({"sk": format!("{}{number}", model["sk"].text())})).await;
    app.proxy.take_items_read();
    me(&app, &ana).await;
    assert!((250..300).contains(&app.proxy.take_items_read()));
}

#[tokio::test]
async fn an_export_reads_each_row_once() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    shop.points(5).await.ok();
    let model = app.stored_for("points_entry", &shop.ana["member_id"].text()).await.remove(0);
    for number in 0..3 {
        let member =
            shop.owner.add_member("Saver", &format!("m{number}@example.com")).await["member_id"].text();
        let partition = model["pk"].text().replace(&shop.ana["member_id"].text(), &member);
        copy(&app, &model, 260, |number| json!({"pk": partition, "sk": format!("POINTS#{number:010}")}))
            .await;
    }
    app.proxy.take_items_read();
    let export = shop.owner.get("/exports/points").await;
    assert_eq!(String::from_utf8_lossy(&export.bytes).lines().count(), 1 + 1 + 3 * 260);
    assert!((781..820).contains(&app.proxy.take_items_read()));
}

#[tokio::test]
async fn a_vendors_keys_share_six_thousand_requests_a_minute() {
    let app = TestApp::start().await;
    let (first, second) = (System::of(&app, ACME).await, System::of(&app, ACME).await);
    let ask =
        |system: &System| app.get("/integrations/context?phone_e164=%2B27821110009").bearer(&system.key);
    app.advance_seconds(20);
    let twenty = async || {
        for _ in 0..20 {
            ask(&first).await.ok();
        }
    };
    twenty().await;
    let count = app.stored("api_request_count").await.remove(0);
    app.put(Table::Guards, &with(count, json!({"requests": 5980}))).await;

    twenty().await;
    assert_eq!(ask(&second).await.refused_because("RATE_LIMITED", "api_key")["retry_after_seconds"], 40);
    ask(&System::of(&app, CAFE).await).await.refused("NOT_FOUND");
    app.advance_seconds(40);
    ask(&second).await.ok();
}
