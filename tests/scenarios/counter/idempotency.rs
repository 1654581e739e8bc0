use super::{at_the_cafe, one_stamp_short};
use crate::support::*;

const KEY: &str = "idempotency-key";

#[tokio::test]
async fn a_retry_gets_the_first_answer_even_after_the_token_has_expired() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    let token = app.qr(&member).await;
    let stamped = app.stamp(&staff, &token).header(KEY, "a").await.ok();
    let redeem = || app.redeem(&staff, &stamped["redeem_token"].text()).header(KEY, "b");
    let redeemed = redeem().await.ok();
    app.advance_minutes(5);

    assert_eq!(app.stamp(&staff, &token).header(KEY, "a").await.ok(), stamped);
    assert_eq!(redeem().await.ok(), redeemed);
    assert_eq!(app.stored_for("ledger_entry", &member.member_id).await.len(), 3);
    assert!(app.stored("answer").await.iter().all(|answer| !answer.to_string().contains("Thandi")));
}

#[tokio::test]
async fn a_retried_refusal_is_repeated_too() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    app.visit(&staff, &member).await.ok();
    let token = app.qr(&member).await;
    let first = app.stamp(&staff, &token).header(KEY, "a").await.refused("CARD_FULL");
    app.advance_seconds(45);

    assert_eq!(app.stamp(&staff, &token).header(KEY, "a").await.refused("CARD_FULL"), first);
    app.redeem(&staff, &first["redeem_token"].text()).await.ok();
}

#[tokio::test]
async fn a_key_belongs_to_one_request_of_one_staff_member_for_a_day() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    let (first, second) = (app.qr(&member).await, app.qr(&member).await);
    app.stamp(&staff, &first).header(KEY, "a").await.ok();

    app.stamp(&staff, &second).header(KEY, "a").await.refused("CONFLICT");
    app.redeem(&staff, &first).header(KEY, "a").await.refused("CONFLICT");
    app.stamp(&staff, &first).header(KEY, "b").await.refused("TOKEN_REPLAYED");
    app.stamp(&staff, &second).header(KEY, &"k".repeat(256)).await.invalid("Idempotency-Key");
    app.stamp(&app.admin_staff(CAFE).await, &second).header(KEY, "a").await.ok();

    app.advance_minutes(24 * 60);
    app.stamp(&app.stamper(CAFE).await, &app.qr(&member).await).header(KEY, "a").await.ok();
}

#[tokio::test]
async fn a_retry_that_overtakes_its_original_gets_the_same_answer() {
    let app = TestApp::start().await;
    let (member, staff) = at_the_cafe(&app).await;
    let token = app.qr(&member).await;
    let send = || app.stamp(&staff, &token).header(KEY, "a").into_future();
    app.proxy.line_up("TransactWriteItems", 2);

    let (first, second) = tokio::join!(send(), send());

    assert_eq!(first.ok(), second.ok());
    app.proxy.inject("BatchGetItem", Fault::Overlooks("answer"));
    assert_eq!(send().await.ok(), first.ok());
    assert_eq!(app.wallet(&member).await["card"]["stamps_count"], 1);
}
