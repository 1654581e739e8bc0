use futures::future::join_all;
use regulars_core::base::secrets::Secret;
use serde_json::json;

use super::at_the_cafe;
use crate::support::*;

const PIN: &str = "591837";

#[tokio::test]
async fn a_pin_starts_a_shift_at_its_own_vendor_only() {
    let app = TestApp::start().await;
    let shift = app.pin_login(CAFE, "591 837").await.ok();
    assert_eq!((&shift["staff"]["role"], &shift["staff"]["name"]), (&json!("STAMPER"), &json!("Jordan")));
    assert!(
        app.stored("branch").await.iter().any(|branch| branch["branch_id"] == shift["staff"]["branch_id"])
    );
    assert!(!app.is_stored_anywhere(&format!("\"{PIN}\"")).await);

    app.pin_login(ACME, PIN).await.refused("UNAUTHENTICATED");
    app.pin_login(CAFE, "12345").await.invalid("pin");
    app.advance_minutes(12 * 60 - 1);
    app.get("/staff/me").bearer(&shift["staff_token"].text()).await.ok();
    app.advance_minutes(1);
    app.get("/staff/me").bearer(&shift["staff_token"].text()).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn signing_out_and_being_disabled_take_effect_at_once() {
    let app = TestApp::start().await;
    let (member, leaving) = at_the_cafe(&app).await;
    let staying = app.stamper(CAFE).await;

    app.post("/staff/logout", json!({})).bearer(&leaving).await.ok();
    app.visit(&leaving, &member).await.refused("UNAUTHENTICATED");

    app.edit("staff", ("name", "Jordan"), |staff| staff["status"] = json!("DISABLED")).await;
    app.visit(&staying, &member).await.refused("STAFF_DISABLED");
    app.pin_login(CAFE, PIN).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn the_eleventh_attempt_in_a_minute_locks_an_address_out_for_five() {
    let app = TestApp::start().await;
    for _ in 0..10 {
        app.pin_login(CAFE, "000001").await.refused("UNAUTHENTICATED");
        app.advance_seconds(5);
    }

    assert_eq!(
        app.pin_login(CAFE, PIN).await.refused_because("RATE_LIMITED", "pin_attempts")["retry_after_seconds"],
        300
    );
    app.pin_login(CAFE, PIN).network(1).await.ok();
    app.advance_seconds(299);
    app.pin_login(CAFE, PIN).header("x-forwarded-for", "198.51.100.1").await.refused("RATE_LIMITED");
    app.advance_seconds(1);
    app.pin_login(CAFE, PIN).await.ok();
}

#[tokio::test]
async fn parallel_guesses_get_ten_tries() {
    let app = TestApp::start().await;
    app.proxy.line_up("TransactWriteItems", 20);

    let replies = join_all((0..20).map(|n| app.pin_login(CAFE, &format!("{n:06}")).into_future())).await;

    assert_eq!(replies.iter().filter(|reply| reply.outcome() == "UNAUTHENTICATED").count(), 10);
}

#[tokio::test]
async fn guessing_from_many_addresses_runs_out_and_spares_the_shops_own_devices() {
    let app = TestApp::start().await;
    let login = || app.post("/vendors/corner-cafe/staff/login", json!({"pin": PIN, "session": "cookie"}));
    let till = login().await.cookies();
    let another_shops = app.pin_login(ACME, "482915").await.ok()["device_token"].take();
    for n in 0..30 {
        app.pin_login(CAFE, &format!("{n:06}")).network(n).await.refused("UNAUTHENTICATED");
    }

    login().network(30).await.refused_because("RATE_LIMITED", "pin_failures");
    let borrowed = json!({"pin": PIN, "device_token": another_shops});
    app.post("/vendors/corner-cafe/staff/login", borrowed)
        .await
        .refused_because("RATE_LIMITED", "pin_failures");
    login().header("cookie", &till).await.ok();
    app.stamper(ACME).await;
}

#[tokio::test]
async fn signing_in_moves_a_pin_to_the_newest_pepper() {
    let app = TestApp::start().await;
    let both = format!("a new pepper,{}", test_secret(Secret::PinPepper));
    app.restarted_with(&[("PIN_PEPPER", &both)]).await.stamper(CAFE).await;

    let only_new = app.restarted_with(&[("PIN_PEPPER", "a new pepper")]).await;
    only_new.pin_login(CAFE, PIN).await.ok();
    only_new.pin_login(CAFE, "264908").await.refused("UNAUTHENTICATED");
}
