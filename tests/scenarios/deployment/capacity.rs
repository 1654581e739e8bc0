//! The capacity units behind the cost estimate, as the embedded database reports them.

use serde_json::json;

use crate::support::*;

const DOLLARS_PER_MILLION_READS: f64 = 0.125;
const DOLLARS_PER_MILLION_WRITES: f64 = 0.625;

#[tokio::test]
async fn the_manual_gives_the_capacity_that_each_action_consumes() {
    let app = TestApp::without_cooldown().await;
    let staff = app.stamper(ACME).await;
    app.run_jobs().await;
    app.proxy.take_capacity();
    // The last look for jobs, which finds none, is no part of an action.
    app.run_jobs().await;
    let (idle, _) = app.proxy.take_capacity();
    let mut table = String::new();
    let mut measure = async |action: &str| {
        app.run_jobs().await;
        let (read, written) = app.proxy.take_capacity();
        let dollars = (read - idle) * DOLLARS_PER_MILLION_READS + written * DOLLARS_PER_MILLION_WRITES;
        table.push_str(&format!("| {action} | {} | {written} | {dollars:.2} |\n", read - idle));
    };

    app.verify(&app.pending(ACME, json!({"phone_e164": "+27821234567", "name": "Dana Okafor"})).await)
        .await
        .ok();
    measure("Join").await;
    let member = app.sign_in(ACME, "+27821234567").await;
    measure("Sign in again").await;
    let qr = app.qr(&member).await;
    measure("Show a new card").await;
    app.stamp(&staff, &qr).header("idempotency-key", "a").await.ok();
    measure("Stamp").await;
    let rules = json!({"bank_rewards": true, "stamps_per_card_per_day": 100});
    app.edit_vendor(ACME, |vendor| vendor["counter"] = with(vendor["counter"].take(), rules)).await;
    for _ in 0..32 {
        app.visit(&staff, &member).await.ok();
    }
    app.run_jobs().await;
    app.proxy.take_capacity();
    app.wallet(&member).await;
    measure("Show a card with a long history").await;

    let manual = std::fs::read_to_string(repository().join("docs/performance.md")).unwrap();
    assert!(
        manual.contains(&table),
        "put these in docs/performance.md, and work out the costs in docs/operating.md again:\n{table}"
    );
}
