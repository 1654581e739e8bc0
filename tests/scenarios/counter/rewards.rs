//! Several stamps at once, and the rewards that a vendor can switch on.

use serde_json::{Value, json};

use super::{at_the_cafe, cafe_with};
use crate::console::{Console, texts};
use crate::support::*;

const DAY: u64 = 24 * 60;

fn held(reply: &Value) -> Vec<String> {
    texts(&reply["rewards"], "title")
}

async fn set_terms(app: &TestApp, terms: Value) -> Reply {
    let owner = Console::owner(app, CAFE).await;
    owner.post("/programs", owner.fresh(json!({"program": terms})).await).await
}

#[tokio::test]
async fn several_stamps_need_the_setting_and_count_as_one_visit() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);
    let token = app.qr(&member).await;
    app.stamp_several(&staff, &token, 2).await.invalid("stamps");

    Console::owner(&app, ACME).await.edit("counter", json!({"stamps_per_visit": 3})).await.ok();
    for refused in [0, 4] {
        app.stamp_several(&staff, &token, refused).await.invalid("stamps");
    }
    let once = || app.stamp_several(&staff, &token, 3).header("idempotency-key", "a");
    assert_eq!(once().await.ok(), once().await.ok());
    app.stamp_several(&staff, &token, 2).header("idempotency-key", "a").await.refused("CONFLICT");
    for _ in 0..2 {
        app.stamp_several(&staff, &app.qr(&member).await, 3).await.ok();
    }
    app.visit(&staff, &member).await.refused_because("RATE_LIMITED", "card_daily");
    assert_eq!(app.wallet(&member).await["card"]["stamps_count"], 9);
}

#[tokio::test]
async fn stamps_that_overflow_are_kept_even_without_banking() {
    let (app, member, staff) = cafe_with(json!({"stamps_per_visit": 5})).await;

    let stamped = app.stamp_several(&staff, &app.qr(&member).await, 4).await.ok();

    assert_eq!(
        (&stamped["card"]["stamps_count"], held(&stamped)),
        (&json!(1), vec!["A free coffee".to_owned()])
    );
    let redeemed = app.redeem(&staff, &stamped["redeem_token"].text()).await.ok();
    assert_eq!((&redeemed["new_card"], &redeemed["rewards"]), (&stamped["card"], &json!([])));
    assert_eq!(redeemed["redeemed_card"]["stamps_count"], 3);
}

#[tokio::test]
async fn banked_rewards_are_listed_by_every_scan_and_redeemed_by_choice_once() {
    let (app, member, staff) = cafe_with(json!({"stamps_per_visit": 10, "bank_rewards": true})).await;
    let first = app.stamp_several(&staff, &app.qr(&member).await, 2).await.ok();
    set_terms(&app, json!({"stamps_required": 4, "reward_title": "A cake"})).await.ok();
    app.advance_minutes(30);

    let (stamped, round_trips) =
        app.counting_round_trips(app.stamp_several(&staff, &app.qr(&member).await, 5)).await;

    let stamped = stamped.ok();
    assert_eq!((&first["redeem_token"], round_trips), (&Value::Null, 2));
    assert_eq!(held(&stamped), ["A free coffee", "A cake"]);
    assert_eq!(
        (&stamped["card"]["stamps_count"], &stamped["rewards_earned"]),
        (&json!(0), &stamped["rewards"])
    );
    let cooling = app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE");
    let token = app.qr(&member).await;
    let read = app.post("/staff/scan", json!({"member_rotating_token": token})).bearer(&staff).await.ok();
    assert_eq!(
        [&cooling["rewards"], &read["rewards"], &app.wallet(&member).await["rewards"]],
        [&stamped["rewards"]; 3]
    );

    let cake = |token: String| {
        let body = json!({"member_rotating_token": token, "reward_id": stamped["rewards"][1]["reward_id"]});
        app.post("/staff/redeem", body).bearer(&staff)
    };
    let redeemed = cake(read["redeem_token"].text()).await.ok();
    assert_eq!(
        (&redeemed["reward"]["title"], held(&redeemed)),
        (&json!("A cake"), vec!["A free coffee".to_owned()])
    );
    app.redeem(&staff, &read["redeem_token"].text()).await.refused("TOKEN_REPLAYED");
    app.redeem(&staff, &token).await.refused("TOKEN_REPLAYED");
    cake(app.qr(&member).await).await.refused_because("CARD_NOT_ELIGIBLE", "reward_not_held");
    assert_eq!(
        app.redeem(&staff, &cooling["redeem_token"].text()).await.ok()["reward"]["title"],
        "A free coffee"
    );
    app.redeem(&staff, &app.qr(&member).await).await.refused_because("CARD_NOT_ELIGIBLE", "not_full");
}

#[tokio::test]
async fn switching_banking_on_banks_a_full_card_and_a_new_card_keeps_the_days_count() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    for _ in 0..3 {
        app.visit(&staff, &member).await.ok();
    }

    Console::owner(&app, CAFE).await.edit("counter", json!({"bank_rewards": true})).await.ok();

    let wallet = app.wallet(&member).await;
    assert_eq!((&wallet["card"]["stamps_count"], &wallet["history"][0]["type"]), (&json!(0), &json!("BANK")));
    assert_eq!(held(&wallet), ["A free coffee"]);
    app.visit(&staff, &member).await.refused_because("RATE_LIMITED", "card_daily");
}

#[tokio::test]
async fn the_largest_visit_fits_one_transaction_with_every_webhook_and_fifty_rewards_is_the_most() {
    let rules = json!({"stamps_per_visit": 10, "bank_rewards": true, "stamps_per_card_per_day": 100});
    let app = TestApp::without_cooldown().await;
    let owner = Console::owner(&app, CAFE).await;
    owner.edit("counter", rules).await.ok();
    let milestone = json!({"stamps": 1, "reward_title": "A biscuit"});
    set_terms(&app, json!({"stamps_required": 2, "reward_title": "A tea", "milestone": milestone}))
        .await
        .ok();
    for endpoint in 0..5 {
        let hook = json!({"url": format!("https://hooks.invalid/{endpoint}"), "events": ["card.stamped", "reward.earned"]});
        owner.post("/webhooks", hook).await.ok();
    }
    let (member, staff) = at_the_cafe(&app).await;
    app.visit(&staff, &member).await.ok();

    let largest =
        app.stamp_several(&staff, &app.qr(&member).await, 10).header("idempotency-key", "a").await.ok();
    assert_eq!(held(&largest).len(), 11);
    for stamps in [10, 10, 10, 9] {
        app.stamp_several(&staff, &app.qr(&member).await, stamps).await.ok();
    }

    app.stamp_several(&staff, &app.qr(&member).await, 3).await.refused("CONFLICT");
    let wallet = app.wallet(&member).await;
    assert_eq!((held(&wallet).len(), &wallet["card"]["stamps_count"]), (50, &json!(0)));
    app.stamp_several(&staff, &app.qr(&member).await, 2).await.ok();
    app.visit(&staff, &member).await.refused("CARD_FULL");
}

#[tokio::test]
async fn welcome_stamps_come_once_and_a_milestone_on_each_card() {
    let app = TestApp::without_cooldown().await;
    let terms = json!({"stamps_required": 4, "reward_title": "A lunch", "welcome_stamps": 1});
    let milestone = |stamps| json!({"milestone": {"stamps": stamps, "reward_title": "A biscuit"}});
    set_terms(&app, with(terms.clone(), milestone(4))).await.invalid("program.milestone.stamps");
    set_terms(&app, with(terms.clone(), json!({"welcome_stamps": 4})))
        .await
        .invalid("program.welcome_stamps");
    set_terms(&app, with(terms, milestone(2))).await.ok();
    let (member, staff) = at_the_cafe(&app).await;
    app.advance_minutes(1);
    assert_eq!(
        texts(&app.wallet(&app.sign_in(CAFE, "dana@example.com").await).await["history"], "type"),
        ["WELCOME"]
    );

    let second = app.visit(&staff, &member).await.ok();
    assert_eq!(texts(&second["rewards_earned"], "kind"), ["MILESTONE"]);
    let biscuit = app.redeem(&staff, &second["redeem_token"].text()).await.ok();
    assert_eq!((&biscuit["redeemed_card"], &biscuit["new_card"]["stamps_count"]), (&Value::Null, &json!(2)));
    for _ in 0..2 {
        assert!(held(&app.visit(&staff, &member).await.ok()).is_empty());
    }
    assert_eq!(app.redeem(&staff, &app.qr(&member).await).await.ok()["new_card"]["stamps_count"], 0);
    app.visit(&staff, &member).await.ok();
    assert_eq!(held(&app.visit(&staff, &member).await.ok()), ["A biscuit"]);

    app.run_jobs().await;
    let report = Console::admin(&app, CAFE).await.get("/report").await.ok();
    assert_eq!((&report["total"]["stamps"], &report["holdings"]["rewards_owed"]), (&json!(5), &json!(1)));
}

#[tokio::test]
async fn a_birthday_brings_one_reward_a_year_for_thirty_days() {
    let (app, member, _) = cafe_with(json!({"birthday_reward": "A muffin"})).await;
    let set = async |member: &Member, birthday: &str| {
        app.patch("/me/profile", json!({"birthday": birthday})).bearer(&member.token).await
    };
    for wrong in ["1980-02-30", "24.12.1980", "2031-01-01", "0004-01-16", "--13-01"] {
        set(&member, wrong).await.invalid("birthday");
    }
    assert_eq!(set(&member, "--01-16").await.ok()["member"]["birthday"], "--01-16");
    let on = async |time: &str| {
        app.set_clock(time.parse().unwrap());
        let member = app.sign_in(CAFE, "dana@example.com").await;
        (app.wallet(&member).await, member)
    };

    // Midnight in New York.
    assert!(held(&on("2030-01-16T04:58:00Z").await.0).is_empty());
    let (wallet, member) = on("2030-01-16T05:00:00Z").await;
    assert_eq!(
        (held(&wallet), &wallet["rewards"][0]["expires_at"]),
        (vec!["A muffin".to_owned()], &json!("2030-02-15T05:00:00.000Z"))
    );
    app.redeem(&app.stamper(CAFE).await, &app.qr(&member).await).await.ok();
    set(&member, "1980-02-29").await.ok();
    assert!(held(&on("2030-03-01T12:00:00Z").await.0).is_empty());

    assert_eq!(held(&on("2031-02-28T12:00:00Z").await.0), ["A muffin"]);
    let (wallet, _) = on("2031-03-30T12:00:00Z").await;
    assert_eq!((held(&wallet).len(), &wallet["history"][0]["rewards_removed"]), (0, &json!(["A muffin"])));
}

#[tokio::test]
async fn an_idle_card_expires_when_the_member_was_told_and_earned_rewards_do_not() {
    let (app, member, staff) = cafe_with(json!({"stamps_per_visit": 5})).await;
    app.stamp_several(&staff, &app.qr(&member).await, 4).await.ok();
    let full = app.sign_in(CAFE, "lee@example.com").await;
    app.stamp_several(&staff, &app.qr(&full).await, 3).await.ok();
    app.advance_minutes(100 * DAY);
    let look = async |email: &str| app.wallet(&app.sign_in(CAFE, email).await).await;
    assert_eq!(look("dana@example.com").await["card_expires_at"], Value::Null);

    // Idle for three months already, and still warned for thirty days.
    Console::owner(&app, CAFE).await.edit("counter", json!({"card_expiry_months": 2})).await.ok();
    app.advance_minutes(1);
    assert_eq!(look("dana@example.com").await["card_expires_at"], "2030-05-25T08:00:00.000Z");
    let member = app.sign_in(CAFE, "lee@example.com").await;
    assert_eq!(app.wallet(&member).await["card_expires_at"], Value::Null);
    app.advance_minutes(1);
    app.visit(&app.stamper(CAFE).await, &app.sign_in(CAFE, "dana@example.com").await).await.ok();

    app.set_clock("2030-06-25T08:01:00Z".parse().unwrap());
    let dana = app.sign_in(CAFE, "dana@example.com").await;
    let before = app.wallet(&dana).await;
    assert_eq!(
        (&before["card"]["stamps_count"], &before["card_expires_at"]),
        (&json!(2), &json!("2030-06-25T08:02:00.000Z"))
    );
    app.advance_minutes(1);
    let after = app.wallet(&dana).await;
    assert_eq!((&after["card"]["stamps_count"], held(&after).len()), (&json!(0), 1));
    assert_eq!(
        (&after["history"][0]["type"], &after["history"][0]["stamps"]),
        (&json!("EXPIRE"), &json!(-2))
    );
    assert_eq!(look("lee@example.com").await["card"]["stamps_count"], 3);
}
