use super::*;

#[tokio::test]
async fn one_scan_redeems_one_reward_in_either_order_and_in_a_race() {
    let app = TestApp::start().await;
    let (ana, staff) = (app.sign_in(CAFE, EMAIL).await, app.stamper(CAFE).await);
    let owner = Console::owner(&app, CAFE).await;
    owner.edit("counter", json!({"stamps_per_visit": 10, "bank_rewards": true})).await.ok();
    for _ in 0..2 {
        app.stamp_several(&staff, &app.qr(&ana).await, 10).await.ok();
        app.advance_minutes(31);
    }
    let scan = async || {
        let code = app.qr(&ana).await;
        let read = app.post("/staff/scan", json!({"member_rotating_token": code})).bearer(&staff).await.ok();
        [code, read["redeem_token"].text()]
    };

    for (first, second) in [(0, 1), (1, 0)] {
        let tokens = scan().await;
        app.redeem(&staff, &tokens[first]).await.ok();
        app.redeem(&staff, &tokens[second]).await.refused("TOKEN_REPLAYED");
    }
    let [code, offered] = scan().await;
    let outcomes = crate::console::race(&app, app.redeem(&staff, &code), app.redeem(&staff, &offered)).await;
    assert_eq!(outcomes, ["OK", "TOKEN_REPLAYED"]);
    assert_eq!(owner.member(&ana).await["rewards"].as_array().unwrap().len(), 3);
}

#[tokio::test]
async fn a_milestone_waits_and_an_undo_is_refused_while_fifty_rewards_are_held() {
    let app = TestApp::without_cooldown().await;
    let owner = Console::owner(&app, CAFE).await;
    set_terms(&owner, json!({"stamps_required": 2, "milestone": {"stamps": 1, "reward_title": "A biscuit"}}))
        .await;
    owner
        .edit("counter", json!({"stamps_per_visit": 10, "stamps_per_card_per_day": 99, "bank_rewards": true}))
        .await
        .ok();
    let (ana, staff) = (app.sign_in(CAFE, EMAIL).await, app.stamper(CAFE).await);
    let held = |reply: Value| reply["rewards"].as_array().unwrap().len();
    for _ in 0..5 {
        app.stamp_several(&staff, &app.qr(&ana).await, 10).await.ok();
    }
    assert_eq!(held(app.wallet(&ana).await), 50);

    assert_eq!(held(app.visit(&staff, &ana).await.ok()), 50);

    let redeemed = app.redeem(&staff, &app.qr(&ana).await).await.ok();
    let wallet = app.wallet(&ana).await;
    assert_eq!((held(redeemed), &wallet["rewards"][49]["title"]), (49, &json!("A biscuit")));
    let history = owner.get(&format!("/members/{}/history", ana.member_id)).await.ok();
    let undo = format!("/history/{}/undo", history["entries"][1]["sequence"]);
    let refusal = write_member(&owner, &ana, Method::POST, &undo, json!({"reason": "A slip"})).await;
    assert!(refusal.refused("CONFLICT")["message"].text().contains("at most 50"));
}
