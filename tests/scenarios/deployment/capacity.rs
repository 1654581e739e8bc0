//! The capacity units behind the cost estimate, as the embedded database reports them.

use crate::console::Console;
use serde_json::json;

use crate::support::*;

const DOLLARS_PER_MILLION_READS: f64 = 0.125;
const DOLLARS_PER_MILLION_WRITES: f64 = 0.625;

#[tokio::test]
async fn the_manual_gives_the_capacity_that_each_action_consumes() {
    let app = TestApp::without_cooldown().await;
    let staff = app.stamper(ACME).await;
    // A process writes down a channel's success once in five minutes, however many people join.
    app.pending(CAFE, recipient("+12025550142")).await;
    app.run_jobs().await;
    app.proxy.take_capacity();
    // The last look for jobs, which finds none, is no part of an action.
    app.run_jobs().await;
    let (idle, _) = app.proxy.take_capacity();
    let mut table = String::new();
    let mut measure = async |action: &str, (most_read, most_written): (f64, f64)| {
        app.run_jobs().await;
        let (read, written) = app.proxy.take_capacity();
        let (read, dollars) =
            (read - idle, (read - idle) * DOLLARS_PER_MILLION_READS + written * DOLLARS_PER_MILLION_WRITES);
        table.push_str(&format!("| {action} | {read} | {written} | {dollars:.2} |\n"));
        assert!(read <= most_read && written <= most_written, "over its target:\n{table}");
    };

    app.verify(&app.pending(ACME, json!({"phone_e164": "+27821234567", "name": "Dana Okafor"})).await)
        .await
        .ok();
    measure("Join", (14.0, 26.0)).await;
    let member = app.sign_in(ACME, "+27821234567").await;
    measure("Sign in again", (11.0, 19.0)).await;
    let qr = app.qr(&member).await;
    measure("Show a new card", (4.0, 0.0)).await;
    app.stamp(&staff, &qr).header("idempotency-key", "a").await.ok();
    measure("Stamp", (9.0, 14.0)).await;
    let rules =
        json!({"bank_rewards": true, "stamps_per_card_per_day": 100, "stamps_per_staff_per_hour": 1000});
    app.edit_vendor(ACME, |vendor| vendor["counter"] = with(vendor["counter"].take(), rules)).await;
    for _ in 0..32 {
        app.visit(&staff, &member).await.ok();
    }
    app.run_jobs().await;
    app.proxy.take_capacity();
    let poll = |version: &str| app.get(&format!("/me/card?known_version={version}")).bearer(&member.token);
    let version = poll("").await.ok()["version"].text();
    measure("Show a card with a long history", (12.0, 0.0)).await;
    poll(&version).await.ok();
    measure("Poll it, and find nothing new", (3.0, 0.0)).await;

    let admin = Console::admin(&app, ACME).await;
    admin.get("/report").await.ok();
    for _ in 0..50 {
        app.visit(&staff, &member).await.ok();
    }
    app.proxy.take_capacity();
    admin.get("/report").await.ok();
    measure("Open the report after 50 stamps", (50.0, 70.0)).await;

    let manual = std::fs::read_to_string(repository().join("docs/reference/performance.md")).unwrap();
    assert!(
        manual.contains(&table),
        "put these in docs/reference/performance.md, and work out the costs in docs/operator/operating.md again:\n{table}"
    );
}
