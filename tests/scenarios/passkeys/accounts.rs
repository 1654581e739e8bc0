//! What becomes of a member's passkeys as the account changes.

use super::*;
use crate::console::{Console, from, path_of};

#[tokio::test]
async fn a_password_reset_removes_them_and_a_change_does_not() {
    let app = TestApp::start().await;
    let (entrance, (ana, device)) =
        ("/vendors/atlas-app/members", member_with_passkey(&app, ATLAS, ANA).await);
    app.post("/me/password", json!({"new_password": NEW_PASSWORD})).bearer(&ana.token).await.ok();
    sign_in(&app, entrance, &device).await.ok();

    let reset = app.post(&format!("{entrance}/password/reset/request"), json!({"email": ANA}));
    let pending = app.receive(ATLAS, reset).await;
    let confirm = format!("{entrance}/password/reset/confirm");
    app.enter_code(&confirm, &pending, json!({"password": "another good password"})).await.ok();
    assert_refused(&sign_in(&app, entrance, &device).await, "passkey_removed");
}

#[tokio::test]
async fn the_shop_removes_them_by_detaching_or_changing_an_address_or_by_erasing() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    for (number, action) in ["detach", "change", "erase"].into_iter().enumerate() {
        let (member, device) = member_with_passkey(&app, ACME, &format!("+2782555010{number}")).await;
        let seen = owner.member(&member).await;
        let call = match action {
            "detach" => owner.post(&path_of(&seen, "/detach-phone"), from(&seen, json!({}))),
            "change" => {
                owner.put(&path_of(&seen, "/contact"), from(&seen, json!({"phone_e164": "+27825550199"})))
            }
            _ => owner.delete(&path_of(&seen, "")),
        };
        assert_eq!(app.stored_for("passkeys", &member.member_id).await.len(), 1);
        call.await.ok();
        assert_refused(&sign_in(&app, AT_ACME, &device).await, "passkey_removed");
        assert!(app.stored("passkeys").await.is_empty(), "{action}");
    }
}

#[tokio::test]
async fn one_that_is_added_while_the_number_is_detached_does_not_survive() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    for detach_first in [true, false] {
        let member = app.sign_in(ACME, "+27825550100").await;
        let (seen, given) = (owner.member(&member).await, options(&app, "/me", &member.token).await.ok());
        let add = app.post("/me/passkeys", Device::new(&given).create(&given)).bearer(&member.token);
        let detach = owner.post(&path_of(&seen, "/detach-phone"), from(&seen, json!({})));
        let (first, second) = if detach_first { (detach, add) } else { (add, detach) };
        let outcomes = crate::console::race(&app, first, second).await;
        assert!(app.stored("passkeys").await.is_empty(), "{outcomes:?}");
    }
}

#[tokio::test]
async fn a_recycled_number_cannot_touch_them_and_they_still_open_the_whole_account() {
    let app = TestApp::start().await;
    let (ana, device) = member_with_passkey(&app, ACME, ALMOST_THERE).await;
    let path = format!("/me/passkeys/{}", list(&app, "/me", &ana.token).await[0]["passkey_id"].text());
    app.advance_minutes(400 * 24 * 60);
    let stranger = app.sign_in(ACME, ALMOST_THERE).await;
    for call in [app.get("/me/passkeys"), app.get("/me/passkeys/options"), app.delete(&path)] {
        call.bearer(&stranger.token).await.refused_because("ROLE_FORBIDDEN", "second_proof_required");
    }
    let signed_in = sign_in(&app, AT_ACME, &device).await.ok();
    assert_eq!(signed_in["card_only"], false);
    assert_eq!(list(&app, "/me", &signed_in["member_token"].text()).await.len(), 1);
    app.get("/me/passkeys").bearer(&stranger.token).await.refused("ROLE_FORBIDDEN");
}

#[tokio::test]
async fn a_merge_keeps_only_those_of_the_record_that_is_kept() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let (kept, kept_device) = member_with_passkey(&app, ACME, ANA).await;
    let (other, other_device) = member_with_passkey(&app, ACME, ALMOST_THERE).await;
    let seen = owner.member(&kept).await;
    owner
        .post(&path_of(&seen, "/merge"), from(&seen, json!({"other_member_id": other.member_id})))
        .await
        .ok();
    sign_in(&app, AT_ACME, &kept_device).await.ok();
    assert_refused(&sign_in(&app, AT_ACME, &other_device).await, "passkey_removed");
    assert_eq!(app.stored("passkeys").await.len(), 1);
}

#[tokio::test]
async fn they_are_exported_and_go_with_the_account() {
    let app = TestApp::start().await;
    let (ana, _) = member_with_passkey(&app, ACME, ANA).await;
    let export = app.get("/me/export").bearer(&ana.token).await.ok();
    assert_eq!(export["passkeys"][0]["name"], "Ana’s phone");
    app.delete("/me/account").bearer(&ana.token).await.ok();
    assert!(!app.is_stored_anywhere("Ana’s phone").await);
}

#[tokio::test]
async fn a_deleted_vendor_leaves_no_passkey_or_link_and_the_others_keep_theirs() {
    let app = TestApp::start().await;
    member_with_passkey(&app, ACME, ANA).await;
    let (_, at_cafe) = member_with_passkey(&app, CAFE, ANA).await;
    let owners = add(&app, "/admin", &app.owner(ACME).await).await;
    outside::as_acme_owner(&app).await.ok();
    let path = format!("{}?slug={ACME}", app.platform_path(ACME).await);
    app.delete(&path).bearer(&app.super_admin().await.token).await.ok();
    assert_refused(&sign_in(&app, OWNERS, &owners).await, "passkey_removed");
    assert_eq!(outside::as_acme_owner(&app).await.ok()["no_business"], true);

    app.run_jobs().await;
    assert_eq!((app.stored("passkeys").await.len(), app.stored("owner_identity_claim").await.len()), (1, 0));
    sign_in(&app, AT_CAFE, &at_cafe).await.ok();
}
