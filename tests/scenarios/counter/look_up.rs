//! A forgotten phone.

use serde_json::{Value, json};

use super::{at_the_cafe, one_stamp_short};
use crate::console::Console;
use crate::support::*;

#[tokio::test]
async fn it_is_off_until_the_owner_switches_it_on_and_off_again_at_once() {
    let app = TestApp::start().await;
    let ((_, staff), owner) = (at_the_cafe(&app).await, Console::owner(&app, CAFE).await);
    app.look_up(&staff, "dana@example.com").await.refused("ROLE_FORBIDDEN");

    owner.edit("counter", json!({"look_up": true})).await.ok();
    assert_eq!(app.get("/staff/me").bearer(&staff).await.ok()["counter"]["look_up"], true);
    let token = app.look_up(&staff, " Dana@Example.com").await.ok()["look_up_token"].text();

    owner.edit("counter", json!({"look_up": false})).await.ok();
    app.stamp(&staff, &token).await.refused("ROLE_FORBIDDEN");
}

#[tokio::test]
async fn a_stamp_by_hand_is_marked_and_keeps_to_the_limits_and_only_an_admin_redeems() {
    let app = TestApp::start().await;
    let ((member, staff), admin) = (one_stamp_short(&app).await, app.admin_staff(ACME).await);
    let found = app.look_up(&staff, "082 111 0009").await.ok();
    assert_eq!((&found["member"]["name"], &found["may_redeem"]), (&json!("Thandi Nkosi"), &json!(false)));
    let token = found["look_up_token"].text();
    app.stamp(&admin, &token).await.refused("TOKEN_INVALID");

    let stamped = app.stamp(&staff, &token).await.ok();

    assert_eq!((&stamped["card"]["stamps_count"], &stamped["redeem_token"]), (&json!(10), &Value::Null));
    app.stamp(&staff, &token).await.refused("TOKEN_REPLAYED");
    let again = async |staff: &str| app.look_up(staff, ALMOST_THERE).await.ok()["look_up_token"].text();
    assert_eq!(
        app.stamp(&staff, &again(&staff).await).await.refused("CARD_FULL")["redeem_token"],
        Value::Null
    );
    app.redeem(&staff, &again(&staff).await).await.refused("ROLE_FORBIDDEN");
    let scan = json!({"member_rotating_token": again(&staff).await});
    app.post("/staff/scan", scan).bearer(&staff).await.refused("TOKEN_INVALID");

    let full = app.stamp(&admin, &again(&admin).await).await.refused("CARD_FULL");
    app.redeem(&admin, &full["redeem_token"].text()).await.ok();
    app.stamp(&staff, &again(&staff).await).await.refused("COOLDOWN_ACTIVE");
    let history = app.wallet(&member).await["history"].take();
    assert_eq!(crate::console::texts(&history, "identified_by"), ["LOOK_UP", "LOOK_UP", "IMPORT"]);

    let late = again(&staff).await;
    app.advance_minutes(2);
    app.stamp(&staff, &late).await.refused("TOKEN_EXPIRED");
}

#[tokio::test]
async fn only_a_whole_address_of_this_vendor_finds_anybody_and_misses_count() {
    let app = TestApp::start().await;
    let staff = app.stamper(ACME).await;
    at_the_cafe(&app).await;
    for part in ["Thandi", "1110", "@example.com", ""] {
        app.look_up(&staff, part).await.invalid("contact");
    }
    for _ in 0..60 {
        app.look_up(&staff, "dana@example.com").await.refused("NOT_FOUND");
    }
    app.look_up(&staff, ALMOST_THERE).await.refused_because("RATE_LIMITED", "staff_look_ups");
}

#[tokio::test]
async fn the_visit_with_the_most_to_write_goes_through() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    owner.put("/programs/active", owner.fresh(json!({"version": null})).await).await.ok();
    owner.post("/members", json!({"email": "dana@example.com", "birthday": "--01-10"})).await.ok();
    let milestone = json!({"stamps": 1, "reward_title": "A biscuit"});
    let terms = json!({"stamps_required": 2, "reward_title": "A coffee", "welcome_stamps": 1, "milestone": milestone});
    owner.post("/programs", owner.fresh(json!({"program": terms})).await).await.ok();
    let rules =
        json!({"look_up": true, "stamps_per_visit": 10, "bank_rewards": true, "birthday_reward": "A muffin"});
    owner.edit("counter", rules).await.ok();
    for number in 0..5 {
        let url = format!("https://hooks.invalid/{number}");
        owner.post("/webhooks", json!({"url": url, "events": ["card.stamped", "reward.earned"]})).await.ok();
    }
    let staff = app.stamper(CAFE).await;
    let token = app.look_up(&staff, "dana@example.com").await.ok()["look_up_token"].text();

    let stamped = app.stamp_several(&staff, &token, 10).await.ok();

    assert_eq!(
        (&stamped["card"]["stamps_count"], stamped["rewards"].as_array().unwrap().len()),
        (&json!(1), 12)
    );
}
