use data_encoding::BASE64URL_NOPAD;
use hmac::{Hmac, KeyInit, Mac};
use regulars_core::base::secrets::Secret;
use serde_json::{Value, json};

use super::{at_the_cafe, one_stamp_short};
use crate::support::*;

#[tokio::test]
async fn the_long_form_is_signed_json_and_the_compact_form_is_short() {
    let app = TestApp::start().await;
    let (member, _) = at_the_cafe(&app).await;
    let wallet = app.wallet(&member).await;
    let issued = &wallet["rotating_token"];

    let token = issued["token"].text();
    let (body, mac) = token.split_once('.').unwrap();
    let expected = Hmac::<sha2::Sha256>::new_from_slice(test_secret(Secret::TokenSigning).as_bytes())
        .unwrap()
        .chain_update(body);
    assert_eq!(mac, BASE64URL_NOPAD.encode(&expected.finalize().into_bytes()));
    let payload: Value = serde_json::from_slice(&BASE64URL_NOPAD.decode(body.as_bytes()).unwrap()).unwrap();
    let vendor_id = app.get("/me").bearer(&member.token).await.ok()["vendor_id"].take();
    let (card_id, exp) = (&wallet["card"]["card_id"], app.now().seconds() + 30);
    assert_eq!(
        payload,
        json!({"vendor_id": vendor_id, "card_id": card_id, "member_id": member.member_id, "jti": payload["jti"].text(), "exp": exp})
    );

    let compact = issued["qr_text"].text();
    assert!(
        compact.len() <= 90 && compact.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
    );
    assert_eq!(issued["expires_in_seconds"], 30);
    assert_ne!(app.qr(&member).await, compact);
}

#[tokio::test]
async fn spending_either_form_spends_both() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    for (spent, twin) in [("token", "qr_text"), ("qr_text", "token")] {
        let issued = app.wallet(&member).await["rotating_token"].take();
        app.stamp(&staff, &issued[spent].text()).await.ok();
        app.stamp(&staff, &issued[twin].text()).await.refused("TOKEN_REPLAYED");
        app.redeem(&staff, &issued[twin].text()).await.refused("TOKEN_REPLAYED");
    }
    app.stamp(&staff, &format!("{}\r\n", app.qr(&member).await.to_lowercase())).await.ok();
}

#[tokio::test]
async fn refusals_come_in_order() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    let issued = app.wallet(&member).await["rotating_token"].take();
    let (spent, other_shop) = (issued["qr_text"].text(), app.stamper(CAFE).await);
    app.advance_seconds(29);
    app.stamp(&staff, &spent).await.ok();

    // The card is now both full and cooling down.
    app.visit(&staff, &member).await.refused("CARD_FULL");
    app.stamp(&staff, &spent).await.refused("TOKEN_REPLAYED");
    app.advance_seconds(1);
    app.stamp(&staff, &spent).await.refused("TOKEN_EXPIRED");
    for token in
        [spent, issued["token"].text(), String::new(), "R".to_owned(), "é.é".to_owned(), member.token]
    {
        app.stamp(&other_shop, &token).await.refused("TOKEN_INVALID");
    }
}

#[tokio::test]
async fn a_refusal_does_not_spend_the_token() {
    let app = TestApp::start().await;
    let (member, staff) = at_the_cafe(&app).await;
    app.visit(&staff, &member).await.ok();
    app.advance_seconds(30 * 60 - 5);
    let token = app.qr(&member).await;

    app.redeem(&staff, &token).await.refused_because("CARD_NOT_ELIGIBLE", "not_full");
    app.stamp(&staff, &token).await.refused("COOLDOWN_ACTIVE");
    app.advance_seconds(5);
    app.stamp(&staff, &token).await.ok();
}

#[tokio::test]
async fn a_token_for_a_redeemed_card_does_nothing_to_the_new_one() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = one_stamp_short(&app).await;
    app.visit(&staff, &member).await.ok();
    let (first, second) = (app.qr(&member).await, app.qr(&member).await);

    app.redeem(&staff, &first).await.ok();

    app.redeem(&staff, &second).await.refused_because("CARD_NOT_ELIGIBLE", "not_active");
    app.stamp(&staff, &second).await.refused_because("CARD_NOT_ELIGIBLE", "not_active");
}

#[tokio::test]
async fn a_redeem_token_is_for_one_redemption_by_one_staff_session_within_two_minutes() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    let same_person_elsewhere = app.stamper(ACME).await;
    let from_filling = app.visit(&staff, &member).await.ok()["redeem_token"].text();

    app.redeem(&same_person_elsewhere, &from_filling).await.refused("TOKEN_INVALID");
    app.stamp(&staff, &from_filling).await.refused("TOKEN_INVALID");
    app.redeem(&same_person_elsewhere, from_filling.strip_prefix("redeem.").unwrap())
        .await
        .refused("TOKEN_INVALID");
    app.advance_seconds(120);
    app.redeem(&staff, &from_filling).await.refused("TOKEN_EXPIRED");

    let refusal = app.visit(&staff, &member).await.refused("CARD_FULL");
    assert_eq!(
        (&refusal["member"]["name"], &refusal["card"]["stamps_count"]),
        (&json!("Thandi Nkosi"), &json!(10))
    );
    app.advance_seconds(119);
    app.redeem(&staff, &refusal["redeem_token"].text()).await.ok();
    app.redeem(&staff, &refusal["redeem_token"].text()).await.refused("TOKEN_REPLAYED");
}

#[tokio::test]
async fn every_spent_token_stays_spent_however_many_follow_it() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);
    let mut spent = Vec::new();
    for _ in 0..3 {
        spent.push(app.qr(&member).await);
        app.stamp(&staff, spent.last().unwrap()).await.ok();
        for token in &spent {
            app.stamp(&staff, token).await.refused("TOKEN_REPLAYED");
            app.post("/staff/scan", serde_json::json!({"member_rotating_token": token}))
                .bearer(&staff)
                .await
                .refused("TOKEN_REPLAYED");
        }
    }
}
