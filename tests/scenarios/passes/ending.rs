//! Revoking, erasing, merging, and deleting the vendor.

use serde_json::{Value, json};

use super::ANA;
use super::updates::Holder;
use crate::console::{Console, from, path_of, texts};
use crate::support::wallets::*;
use crate::support::*;

fn assert_void_and_blank((pass, object): &(ApplePass, Value)) {
    pass.assert_valid(&credential("root.pem"));
    assert_eq!(
        json!([pass.json["voided"], pass.json["barcodes"], pass.field("stamps")]),
        json!([true, null, ""])
    );
    assert!(!pass.files.contains_key("strip.png"));
    assert_eq!(Vec::from_iter(object.as_object().unwrap().keys()).len(), 4, "{object}");
    assert_eq!(
        json!([object["state"], object["textModulesData"][0]["body"]]),
        json!(["INACTIVE", "This pass is no longer valid."])
    );
}

fn codes(app: &TestApp, holder: &Holder) -> [String; 2] {
    [holder.phone.passes[0].code(), google_code(&holder.object, app.now())]
}

#[tokio::test]
async fn a_revoked_pass_stops_at_once_and_a_new_one_can_be_added() {
    let (wallets, app) = Wallets::with_app().await;
    let (mut ana, staff) = (Holder::new(&wallets, &app, ANA).await, app.stamper(ACME).await);
    let ([apple, google], token) = (codes(&app, &ana), ana.member.token.clone());
    let export = app.get("/me/export").bearer(&token).await.ok();
    assert_eq!(texts(&export["passes"], "kind"), ["APPLE", "GOOGLE"]);

    for _ in 0..2 {
        app.delete("/me/passes/apple").bearer(&token).await.ok();
    }
    app.stamp(&staff, &apple).await.refused("TOKEN_INVALID");
    assert_eq!(texts(&app.get("/me/passes").bearer(&token).await.ok()["passes"], "kind"), ["GOOGLE"]);
    let record =
        Console::owner(&app, ACME).await.delete(&format!("/members/{}/passes", ana.member.member_id)).await;
    assert_eq!(record.ok()["passes"], json!([]));
    app.stamp(&staff, &google).await.refused("TOKEN_INVALID");
    assert_void_and_blank(&ana.updated().await);

    app.stamp(&staff, &app.apple_pass(&ana.member).await.code()).await.ok();
    app.stamp(&staff, &apple).await.refused("TOKEN_INVALID");
    // Three have been made so far.
    for _ in 3..10 {
        app.advance_seconds(1);
        app.stamp(&staff, &google).await.refused("TOKEN_INVALID");
        assert_ne!(wallets.save_to_google(&app, &ana.member).await["id"], ana.object["id"]);
        app.delete("/me/passes/google").bearer(&token).await.ok();
    }
    app.get("/me/passes/google").bearer(&token).await.refused_because("RATE_LIMITED", "new_passes");
}

#[tokio::test]
async fn after_a_merge_the_passes_show_the_one_card_and_an_erasure_blanks_them() {
    let (wallets, app) = Wallets::with_app().await;
    let (mut ana, staff) = (Holder::new(&wallets, &app, ANA).await, app.stamper(ACME).await);
    let (owner, thandi) = (Console::owner(&app, ACME).await, app.sign_in(ACME, ALMOST_THERE).await);
    let kept = owner.member(&thandi).await;
    owner
        .post(&path_of(&kept, "/merge"), from(&kept, json!({"other_member_id": ana.member.member_id})))
        .await
        .ok();

    ana.assert_shows("9/10").await;
    let [apple, google] = codes(&app, &ana);
    assert_eq!(app.stamp(&staff, &apple).await.ok()["member"]["member_id"], thandi.member_id);
    app.redeem(&staff, &google).await.ok();
    ana.assert_shows("0/10").await;

    owner.delete(&path_of(&kept, "")).await.ok();
    app.advance_seconds(30);
    for code in codes(&app, &ana) {
        app.stamp(&staff, &code).await.refused("TOKEN_INVALID");
    }
    assert_void_and_blank(&ana.updated().await);
    let left = [app.stored("pass").await, app.stored("pass_registration").await].concat();
    assert!(left.len() == 3 && left.iter().all(|item| item["ttl"].is_number()), "{left:?}");
    assert!(
        [&thandi.member_id, &ana.member.member_id, &apple]
            .iter()
            .all(|it| !json!(left).to_string().contains(*it))
    );
}

#[tokio::test]
async fn a_pass_that_its_member_no_longer_lists_is_void() {
    let (_wallets, app) = Wallets::with_app().await;
    let ana = app.sign_in(ACME, ANA).await;
    let pass = app.apple_pass(&ana).await;
    app.edit("member", ("member_id", &ana.member_id), |member| member["passes"] = json!([])).await;
    assert_eq!(ApplePass::of(&pass.fetch(&app).await).json["voided"], true);
    app.stamp(&app.stamper(ACME).await, &pass.code()).await.refused("TOKEN_INVALID");
}

#[tokio::test]
async fn a_deleted_vendors_passes_are_void_and_name_it_no_more() {
    let (wallets, app) = Wallets::with_app().await;
    let mut ana = Holder::new(&wallets, &app, ANA).await;
    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await);
    app.delete(&format!("{path}?slug={ACME}")).bearer(&admin.token).await.ok();

    let shown = ana.updated().await;

    assert_void_and_blank(&shown);
    assert_eq!(shown.0.json["organizationName"], "Regulars");
    app.advance_minutes(5);
    app.run_jobs().await;
    let id = path.rsplit('/').next().unwrap();
    for (_, item) in app.everything_stored().await {
        assert!(item["kind"] == "audit_entry" || !item.to_string().contains(id), "{item}");
    }
    assert_eq!(shown.0.fetch(&app).await.status, 304);
}
