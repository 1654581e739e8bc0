//! The capacity units behind the cost estimate, as the embedded database reports them.

use serde_json::json;

use crate::support::*;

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
        table.push_str(&format!("| {action} | {} | {written} |\n", read - idle));
    };

    app.verify(&app.pending(ACME, json!({"phone_e164": "+27821234567", "name": "Dana Okafor"})).await)
        .await
        .ok();
    measure("Join").await;
    let member = app.sign_in(ACME, "+27821234567").await;
    measure("Sign in again").await;
    let qr = app.qr(&member).await;
    measure("Show the card").await;
    app.stamp(&staff, &qr).header("idempotency-key", "a").await.ok();
    measure("Stamp").await;

    let manual = std::fs::read_to_string(repository().join("docs/operating.md")).unwrap();
    assert!(
        manual.contains(&table),
        "put these in docs/operating.md, and work its costs out again:\n{table}"
    );
}
