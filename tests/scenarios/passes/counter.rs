//! What a pass's code is good for.

use serde_json::json;

use super::ANA;
use crate::console::Console;
use crate::support::wallets::*;
use crate::support::*;

#[tokio::test]
async fn apples_fixed_code_stamps_within_the_cooldown_and_redeems_with_an_admin() {
    let (_wallets, app) = Wallets::with_app().await;
    let owner = Console::owner(&app, ACME).await;
    owner.edit("counter", json!({"cooldown_minutes": 30})).await.ok();
    let (thandi, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    let code = app.apple_pass(&thandi).await.code();
    assert!(code.bytes().all(|it| it.is_ascii_uppercase() || it.is_ascii_digit()));

    app.stamp(&app.stamper(CAFE).await, &code).await.refused("TOKEN_INVALID");
    let stamped = app.stamp(&staff, &code.to_lowercase()).await.ok();
    assert_eq!(json!([stamped["card"]["stamps_count"], stamped["redeem_token"]]), json!([10, null]));
    app.redeem(&staff, &code).await.refused("ROLE_FORBIDDEN");
    let admin = app.admin_staff(ACME).await;
    let read = app.post("/staff/scan", json!({"member_rotating_token": code})).bearer(&admin).await.ok();
    app.redeem(&admin, &read["redeem_token"].text()).await.ok();
    app.stamp(&staff, &code).await.refused("COOLDOWN_ACTIVE");
    let history = app.wallet(&thandi).await["history"].take();
    assert_eq!([&history[0]["identified_by"], &history[1]["identified_by"]], ["APPLE_PASS"; 2]);

    owner.edit("counter", json!({"any_staff_redeem_apple": true})).await.ok();
    app.redeem(&staff, &code).await.refused("CARD_NOT_ELIGIBLE");
    owner.edit("counter", json!({"wallet_passes": false})).await.ok();
    app.stamp(&staff, &code).await.refused_because("CONFLICT", "passes_off");
}

#[tokio::test]
async fn googles_code_works_once_in_its_own_time_at_its_own_shop_and_outlives_our_keys() {
    let (wallets, app) = Wallets::with_app().await;
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;
    let object = wallets.save_to_google(&app, &thandi).await;
    let anas = wallets.save_to_google(&app, &app.sign_in(ACME, ANA).await).await;
    let early = google_code(&object, app.now());
    app.advance_minutes(100 * 24 * 60);
    let app = app.restarted_with(&wallets.settings(&[("TOKEN_SIGNING_SECRET", "a key that is new")])).await;
    let (staff, code) = (app.stamper(ACME).await, google_code(&object, app.now()));

    app.stamp(&staff, &early).await.refused("TOKEN_EXPIRED");
    let later = google_code(&object, app.now() + std::time::Duration::from_mins(5));
    app.stamp(&staff, &later).await.refused("TOKEN_EXPIRED");
    app.stamp(&app.stamper(CAFE).await, &code).await.refused("TOKEN_INVALID");
    let mut mixed = anas.clone();
    mixed["rotatingBarcode"]["valuePattern"] = object["rotatingBarcode"]["valuePattern"].clone();
    app.stamp(&staff, &google_code(&mixed, app.now())).await.refused("TOKEN_INVALID");

    let stamped = app.stamp(&staff, &code).await.ok();
    app.stamp(&staff, &code).await.refused("TOKEN_REPLAYED");
    app.redeem(&staff, &stamped["redeem_token"].text()).await.ok();
    let entries = app.stored_for("ledger_entry", &thandi.member_id).await;
    assert_eq!(entries.iter().filter(|entry| entry["identified_by"] == "GOOGLE_PASS").count(), 2);
}

#[tokio::test]
async fn a_session_that_opens_only_the_card_gets_no_pass() {
    let (_wallets, app) = Wallets::with_app().await;
    app.advance_minutes(5 * 365 * 24 * 60);
    let stranger = app.sign_in(ACME, ALMOST_THERE).await;
    assert_eq!(app.wallet(&stranger).await.get("passes_offered"), None);
    for path in ["/me/passes/apple", "/me/passes/google"] {
        app.get(path)
            .bearer(&stranger.token)
            .await
            .refused_because("ROLE_FORBIDDEN", "second_proof_required");
    }
    assert!(app.stored("pass").await.is_empty());
}
