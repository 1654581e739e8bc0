//! The signed file, and the web service.

use axum::http::Method;
use serde_json::json;

use super::ANA;
use crate::console::{Console, path_of};
use crate::support::wallets::*;
use crate::support::*;

#[tokio::test]
async fn the_pass_is_signed_and_carries_the_brand_the_terms_and_the_way_back() {
    let (_wallets, app) = Wallets::with_app().await;
    let owner = Console::owner(&app, ACME).await;
    owner.edit("counter", json!({"card_expiry_months": 6})).await.ok();
    owner.post("/branches", json!({"name": "Bay", "coordinates": "-33.9249, 18.4241"})).await.ok();
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;
    assert_eq!(app.wallet(&thandi).await["passes_offered"], json!(["APPLE", "GOOGLE"]));

    let pass = app.apple_pass(&thandi).await;

    pass.assert_valid(&credential("root.pem"));
    let named = ["passTypeIdentifier", "teamIdentifier", "logoText", "backgroundColor"]
        .map(|it| pass.json[it].text());
    assert_eq!(named, [PASS_TYPE, "A1B2C3D4E5", "Acme Car Wash", "rgb(3, 105, 161)"]);
    let card_page = format!("{PUBLIC_URL}/v/{ACME}/card");
    assert_eq!(
        ["stamps", "reward", "expires", "card"].map(|key| pass.field(key)),
        ["9/10", "A free full wash", "2030-07-15T12:00:00Z", &card_page]
    );
    assert!(pass.field("terms").starts_with("One stamp for each paid wash."));
    let place = &pass.json["locations"][0];
    assert_eq!(json!([place["latitude"], place["longitude"]]), json!([-33.9249, 18.4241]));
    assert!(
        ["Thandi", "27821110009", &thandi.member_id].iter().all(|it| !pass.json.to_string().contains(it))
    );

    app.patch("/me/profile", json!({"language": "de"})).bearer(&thandi.token).await.ok();
    let again = app.apple_pass(&thandi).await;
    assert_eq!((again.code(), &again.json["serialNumber"]), (pass.code(), &pass.json["serialNumber"]));
    assert_eq!(again.json["storeCard"]["headerFields"][0]["label"], "Stempel");
}

#[tokio::test]
async fn a_link_on_our_own_page_names_the_cookie_and_another_sites_does_not() {
    let (_wallets, app) = Wallets::with_app().await;
    let pending = app.pending(ACME, recipient(ANA)).await;
    let cookies = app.verify_with(&pending, json!({"session": "cookie"})).await.cookies();
    let follow = |query: &str, site: &str| {
        app.get(&format!("/me/passes/apple{query}")).header("cookie", &cookies).header("sec-fetch-site", site)
    };
    for (query, site) in
        [("", "same-origin"), ("?vendor=corner-cafe", "same-origin"), ("?vendor=acme-carwash", "cross-site")]
    {
        follow(query, site).await.refused("UNAUTHENTICATED");
    }
    assert!(app.stored("pass").await.is_empty());
    assert_eq!(ApplePass::of(&follow("?vendor=acme-carwash", "same-origin").await).field("stamps"), "0/10");
}

#[tokio::test]
async fn a_device_registers_is_pushed_to_fetches_and_unregisters() {
    let (wallets, app) = Wallets::with_app().await;
    Console::owner(&app, CAFE).await.edit("counter", json!({"wallet_passes": true})).await.ok();
    let (ana, staff) = (app.sign_in(ACME, ANA).await, app.stamper(ACME).await);
    let (pass, cafes) = (app.apple_pass(&ana).await, app.apple_pass(&app.sign_in(CAFE, ANA).await).await);
    let mut phone = Phone::holding(&app, "a1", &pass).await;
    phone.add(&cafes).await;
    assert_eq!(phone.registration(Method::POST, &pass).await.status, 200);
    assert_eq!(pass.fetch(&app).await.status, 304);

    let wrong = format!("ApplePass {}", cafes.json["authenticationToken"].text());
    for call in
        [phone.registration(Method::POST, &pass), phone.registration(Method::DELETE, &pass), pass.fetch(&app)]
    {
        call.header("authorization", &wrong).await.refused("UNAUTHENTICATED");
    }
    phone.registration(Method::POST, &pass).json(json!({"pushToken": "not hex"})).await.invalid("pushToken");

    // The clock stands still, so these versions are of one second.
    for count in ["1/10", "2/10"] {
        app.visit(&staff, &ana).await.ok();
        app.run_jobs().await;
        assert_eq!(wallets.apns.take(), ["a1"]);
        let new = phone.update().await;
        assert_eq!((new.field("stamps"), new.code()), (count.to_owned(), pass.code()));
        assert_eq!((new.fetch(&app).await.status.as_u16(), phone.changed().await.len()), (304, 0));
    }

    assert_eq!(phone.registration(Method::DELETE, &pass).await.status, 200);
    app.visit(&staff, &ana).await.ok();
    app.run_jobs().await;
    assert!(wallets.apns.take().is_empty() && phone.changed().await.is_empty());
    let complaint =
        format!("Get pass task failed for {ANA} with {}", pass.json["authenticationToken"].text());
    app.post("/passes/apple/v1/log", json!({"logs": [complaint]})).await.ok();
}

#[tokio::test]
async fn a_device_that_is_gone_is_forgotten_and_a_busy_apns_is_tried_again() {
    let (wallets, app) = Wallets::with_app().await;
    let (ana, staff) = (app.sign_in(ACME, ANA).await, app.stamper(ACME).await);
    let pass = app.apple_pass(&ana).await;
    let visit = async || {
        app.visit(&staff, &ana).await.ok();
        app.run_jobs().await;
        wallets.apns.take()
    };
    for name in ["400ff", "410ff", "a1"] {
        Phone::holding(&app, name, &pass).await;
    }
    assert_eq!(visit().await, ["400ff", "410ff", "a1"]);
    assert_eq!(app.stored("pass_registration").await.len(), 1);

    Phone::holding(&app, "429ff", &pass).await;
    assert_eq!(visit().await, ["429ff", "a1"]);
    app.advance_seconds(15);
    app.run_jobs().await;
    assert_eq!(wallets.apns.take(), ["429ff", "a1"]);
    assert!(app.stored("job").await.is_empty());

    for number in 0..10 {
        Phone::holding(&app, &format!("b{number}"), &pass).await;
    }
    assert_eq!(app.stored("pass_registration").await.len(), 10);
    assert!(visit().await.iter().all(|token| token.starts_with('b')));
}

#[tokio::test]
async fn coordinates_are_taken_as_maps_copy_them() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let edit = async |typed: serde_json::Value| {
        let branch = owner.named("branches", "Main Road").await;
        owner.put(&path_of(&branch, ""), with(branch, json!({"coordinates": typed}))).await
    };
    for typed in ["-26.2, 28.05", "(−26.2,28.05)", "-26,2, 28,05", "-26,2; 28,05"] {
        assert_eq!(edit(json!(typed)).await.ok()["coordinates"], "-26.2, 28.05");
    }
    for typed in ["Main Road", "26.2", "91, 0", "0, 181", "NaN, 0", "1, 2, 3"] {
        edit(json!(typed)).await.invalid("coordinates");
    }
    assert_eq!(edit(json!(null)).await.ok()["coordinates"], "-26.2, 28.05");
    assert_eq!(edit(json!("")).await.ok()["coordinates"], json!(null));
}
