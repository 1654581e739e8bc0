//! Signing keys through time, and through a change of the secret that guards them.

use regulars_core::base::secrets::Secret;

use super::*;
use crate::support::emulator::{Function, Moto};

const HOUR: u64 = 60;

#[tokio::test]
async fn a_key_is_published_hours_before_it_signs_and_after_its_last_token() {
    let app = TestApp::start().await;
    let site = Site::at(&app, ACME).await;
    let first = key_set(&app, ACME).await;
    assert_eq!(first.keys.len(), 1);

    app.advance_minutes(90 * 24 * HOUR - 2);
    let ana = app.sign_in(ACME, ANA).await;
    let cached = key_set(&app, ACME).await;
    assert_eq!(cached, first);
    app.advance_minutes(1);
    let both = key_set(&app, ACME).await;
    assert_eq!(both.keys.len(), 2);

    app.advance_minutes(6 * HOUR - 1);
    let last_of_old = site.tokens(&ana).await;
    assert!(verified(&last_of_old["access_token"], &cached).is_some());
    app.advance_minutes(1);
    let new = site.tokens(&ana).await;
    assert!(
        verified(&new["access_token"], &both).is_some() && verified(&new["access_token"], &cached).is_none()
    );
    site.user_info(&last_of_old).await.ok();
    assert_eq!(key_set(&app, ACME).await, both);

    app.advance_minutes(HOUR);
    assert_eq!(key_set(&app, ACME).await.keys, both.keys[1..]);
    assert!(app.stored("openid_keys").await[0]["keys"][0]["private"].is_null());
    // The old key is still known for signing out.
    let hint = encoded(&json!({"id_token_hint": last_of_old["id_token"]}));
    location(&app.get(&format!("{}?{hint}", site.path("logout"))).await);
    app.get("/me").bearer(&ana.token).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn replacing_either_secret_step_by_step_disturbs_no_app_and_a_lost_pepper_only_changes_the_key() {
    let app = TestApp::start().await;
    let site = Site::at(&app, ACME).await;
    let mut tokens = site.tokens(&app.sign_in(ACME, ANA).await).await;
    let cached = key_set(&app, ACME).await;

    let new = "a-new-secret-for-tests-only-0123456789";
    for step in ["OLD,NEW", "NEW,OLD", "NEW"] {
        let keys = |secret| step.replace("NEW", new).replace("OLD", &test_secret(secret));
        let [pepper, jwt] = [Secret::PinPepper, Secret::Jwt].map(keys);
        let deployed = app.restarted_with(&[("PIN_PEPPER", &pepper), ("JWT_SECRET", &jwt)]).await;
        tokens = site.through(&deployed).refresh(&tokens).await.ok();
        assert!(verified(&tokens["access_token"], &cached).is_some());
    }

    // The key that the old pepper guarded does not stay.
    app.advance_minutes(6 * HOUR);
    let deployed = app.restarted_with(&[("PIN_PEPPER", new), ("JWT_SECRET", new)]).await;
    let before = site.through(&deployed).refresh(&tokens).await.ok();
    assert!(verified(&before["access_token"], &cached).is_none());

    // Without its pepper the stored key is of no use, even to us.
    app.advance_minutes(5);
    let lost = app.restarted_with(&[("PIN_PEPPER", "another one"), ("JWT_SECRET", new)]).await;
    let after = site.through(&lost).refresh(&before).await.ok();
    assert_ne!(key_id(&after["access_token"]), key_id(&before["access_token"]));
    let keys = key_set(&lost, ACME).await;
    assert!([before, after].iter().all(|tokens| verified(&tokens["access_token"], &keys).is_some()));
}

#[tokio::test]
async fn the_function_binary_makes_a_vendors_first_key() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    let function = Function::start("openid", &moto, app.database.address).await;
    let published = function.ok("openid", &[]).await;
    assert_eq!(published["keys"][0]["n"], app.stored("openid_keys").await[0]["keys"][0]["n"].text());
    assert_eq!(function.ok("openid", &[]).await, published);
}
