//! The main job, from joining to a second card.

use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn a_customer_joins_fills_a_card_and_redeems_it_with_one_scan() {
    let app = TestApp::start().await;
    let pending = app.pending(CAFE, json!({"phone_e164": "(202) 555-0101", "name": "Dana"})).await;
    let joined = app.verify(&pending).await.ok();
    let first_card = joined["card"]["card_id"].clone();
    assert_eq!((&joined["card"]["stamps_count"], &joined["card"]["status"]), (&json!(0), &json!("ACTIVE")));
    let (dana, staff) = (Member::from(joined), app.stamper(CAFE).await);

    for count in 1..=2 {
        let stamped = app.visit(&staff, &dana).await.ok();
        assert_eq!((&stamped["result"], &stamped["member"]["name"]), (&json!("STAMPED"), &json!("Dana")));
        assert_eq!(
            (&stamped["card"]["stamps_count"], &stamped["redeem_token"]),
            (&json!(count), &json!(null))
        );
        app.advance_minutes(30);
    }
    let filled = app.visit(&staff, &dana).await.ok();
    let redeemed = app.redeem(&staff, &filled["redeem_token"].text()).await.ok();

    assert_eq!(redeemed["result"], "REDEEMED");
    assert_eq!(redeemed["redeemed_card"]["card_id"], first_card);
    assert_eq!(redeemed["redeemed_card"]["status"], "REDEEMED");
    assert_ne!(redeemed["new_card"]["card_id"], first_card);
    let wallet = app.wallet(&dana).await;
    assert_eq!((&wallet["card"], &wallet["card"]["stamps_count"]), (&redeemed["new_card"], &json!(0)));
    let history: Vec<_> =
        wallet["history"].as_array().unwrap().iter().map(|entry| entry["type"].text()).collect();
    assert_eq!(history, ["REDEEM", "STAMP", "STAMP", "STAMP"]);
    assert_eq!(wallet["history"][3]["at"], "2030-01-15T08:00:00.000Z");
}

#[tokio::test]
async fn the_hot_paths_wait_for_few_round_trips() {
    let app = TestApp::start().await;
    let staff = app.stamper(ACME).await;
    // Once in five minutes, a process also notes that the channel works.
    let (_, first) = app.counting_round_trips(app.request_code(ACME, recipient("+27821119999"))).await;
    assert_eq!(first, 4);

    let (reply, request) = app.counting_round_trips(app.request_code(ACME, recipient(ALMOST_THERE))).await;
    let (otp_id, code) = (reply.ok()["otp_id"].text(), app.outbox.latest_code());
    let pending = Pending { slug: ACME.to_owned(), otp_id, code, reply: reply.json };
    let (reply, verify) = app.counting_round_trips(app.verify(&pending)).await;
    let member = Member::from(reply.ok());
    let (reply, card) = app.counting_round_trips(app.get("/me/card").bearer(&member.token)).await;
    let stamp =
        app.stamp(&staff, &reply.ok()["rotating_token"]["token"].text()).header("idempotency-key", "a");
    let (reply, stamp) = app.counting_round_trips(stamp).await;
    let (reply, redeem) =
        app.counting_round_trips(app.redeem(&staff, &reply.ok()["redeem_token"].text())).await;
    reply.ok();
    assert_eq!([request, verify, card, stamp, redeem], [3, 3, 1, 2, 2]);

    app.edit_vendor(ACME, |vendor| vendor["program"]["version"] = json!(2)).await;
    let (reply, card_on_earlier_terms) =
        app.counting_round_trips(app.get("/me/card").bearer(&member.token)).await;
    assert_eq!((card_on_earlier_terms, &reply.ok()["program"]["version"]), (2, &json!(1)));
}

#[tokio::test]
async fn showing_the_card_writes_nothing() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;
    app.proxy.take_calls();

    app.wallet(&member).await;

    let mut operations: Vec<_> = app.proxy.take_calls().into_iter().map(|(operation, _)| operation).collect();
    operations.sort();
    assert_eq!(operations, ["BatchGetItem", "Query"]);
}
