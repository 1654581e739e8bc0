//! The save link, and Google's REST API.

use axum::http::Method;
use serde_json::json;

use super::ANA;
use crate::support::wallets::*;
use crate::support::*;

#[tokio::test]
async fn the_link_names_an_object_that_is_there_with_pictures_that_can_be_fetched() {
    let (wallets, app) = Wallets::with_app().await;
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;

    let object = wallets.save_to_google(&app, &thandi).await;

    assert_eq!(wallets.google.take(), ["POST loyaltyClass 200", "POST loyaltyObject 200"]);
    let class = wallets.google.class_of(&object);
    assert_eq!(
        ["issuerName", "programName", "hexBackgroundColor", "multipleDevicesAndHoldersAllowedStatus"]
            .map(|it| class[it].text()),
        ["Acme Car Wash", "Wash Club", "#0369a1", "ONE_USER_ALL_DEVICES"]
    );
    assert_eq!(object["loyaltyPoints"]["balance"], json!({"string": "9/10"}));
    assert_eq!(object["linksModuleData"]["uris"][0]["uri"], format!("{PUBLIC_URL}/v/{ACME}/card"));
    let text = object.to_string();
    assert!(text.contains("A free full wash") && text.contains("One stamp for each paid wash."));
    assert!(["Thandi", "27821110009", &thandi.member_id].iter().all(|it| !text.contains(it)));
    for (picture, size) in [(&class["programLogo"], (660, 660)), (&object["heroImage"], (1032, 336))] {
        let reply =
            app.call(Method::GET, picture["sourceUri"]["uri"].text().strip_prefix(PUBLIC_URL).unwrap()).await;
        assert!(reply.header("cache-control").unwrap().contains("immutable"));
        assert_eq!(image::load_from_memory(&reply.bytes).unwrap().into_rgb8().dimensions(), size);
    }
    for name in ["11-10-0.png", "1-31-0.png", "0-0-0.png", "logo"] {
        app.get(&format!("/vendors/{ACME}/images/passes/0/{name}")).await.refused("NOT_FOUND");
    }

    assert_eq!(wallets.save_to_google(&app, &thandi).await, object);
    wallets.save_to_google(&app, &app.sign_in(ACME, ANA).await).await;
    assert_eq!(
        (wallets.google.take(), wallets.google.tokens_given()),
        (vec!["POST loyaltyObject 200".to_owned()], 1)
    );
}

#[tokio::test]
async fn each_documented_refusal_is_got_over() {
    let (wallets, app) = Wallets::with_app().await;
    let (google, ana, staff) = (&wallets.google, app.sign_in(ACME, ANA).await, app.stamper(ACME).await);
    google.refuse(&[429]);
    app.get("/me/passes/google").bearer(&ana.token).await.refused_because("RATE_LIMITED", "google_wallet");
    let object = wallets.save_to_google(&app, &ana).await;
    let visit = async || {
        google.take();
        app.advance_seconds(1);
        app.visit(&staff, &ana).await.ok();
        app.run_jobs().await;
    };

    // As when the reply to an insert was lost.
    app.edit("pass", ("wallet", "GOOGLE"), |pass| pass["told"] = json!(null)).await;
    visit().await;
    assert_eq!(google.take(), ["POST loyaltyObject 409", "PUT loyaltyObject 200"]);

    google.forget(&object);
    visit().await;
    assert_eq!(google.take(), ["PUT loyaltyObject 404", "POST loyaltyObject 200"]);

    google.refuse(&[429, 401, 503]);
    visit().await;
    for pause in [15, 30, 60] {
        assert_eq!(google.now(&object)["loyaltyPoints"]["balance"]["string"], "2/10");
        app.advance_seconds(pause);
        app.run_jobs().await;
    }
    assert_eq!(google.now(&object)["loyaltyPoints"]["balance"]["string"], "3/10");
    assert_eq!((google.take().len(), google.tokens_given(), app.stored("job").await.len()), (4, 2, 0));
}

#[tokio::test]
async fn calls_beyond_our_share_of_the_rate_limit_are_not_made() {
    let (wallets, app) = Wallets::with_app().await;
    let ana = app.sign_in(ACME, ANA).await;
    for second in app.now().seconds()..app.now().seconds() + 4 {
        let taken = json!({
            "pk": format!("GOOGLE_WALLET#{second}"), "sk": "TURNS", "kind": "google_wallet_turns", "format": 1,
            "rev": "others", "calls": 10,
        });
        app.put(regulars_core::base::tables::Table::Guards, &taken).await;
    }
    app.get("/me/passes/google").bearer(&ana.token).await.refused_because("RATE_LIMITED", "google_wallet");
    assert!(wallets.google.take().is_empty());

    app.advance_seconds(4);
    wallets.save_to_google(&app, &ana).await;
    assert_eq!(app.stored("google_wallet_turns").await.last().unwrap()["calls"], 2);
}
