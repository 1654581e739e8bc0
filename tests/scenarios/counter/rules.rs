use serde_json::{Value, json};

use super::{at_the_cafe, one_stamp_short};
use crate::support::*;

async fn latest_entry(app: &TestApp, member: &Member) -> Value {
    app.stored_for("ledger_entry", &member.member_id).await.pop().unwrap()
}

#[tokio::test]
async fn the_ledger_says_who_stamped_where_and_adds_up_to_the_card() {
    let app = TestApp::start().await;
    let member = app.sign_in(ACME, ALMOST_THERE).await;
    let shift = app.pin_login(ACME, "482915").await.ok();
    app.advance_minutes(1);
    let body = json!({"member_rotating_token": app.qr(&member).await, "device_fingerprint": "till-2"});
    let card = app
        .post("/staff/stamp", body)
        .bearer(&shift["staff_token"].text())
        .ip("198.51.100.4")
        .await
        .ok()["card"]
        .take();

    let entry = latest_entry(&app, &member).await;
    let expected = json!({
        "staff_id": shift["staff"]["staff_id"], "staff_name": "Sipho", "branch_id": shift["staff"]["branch_id"],
        "card_id": card["card_id"], "ip": "198.51.100.4", "device_fingerprint": "till-2",
        "identified_by": "ROTATING_CODE", "flags": [],
    });
    assert_eq!(with(entry.clone(), expected), entry);
    assert_eq!(
        app.stored_for("member", &member.member_id).await[0]["loyalty"]["last_jti"],
        entry["jti"].text()
    );
    let entries = app.stored_for("ledger_entry", &member.member_id).await;
    assert_eq!(
        card["stamps_count"],
        entries.iter().map(|entry| entry["stamps"].as_i64().unwrap()).sum::<i64>()
    );
    assert_eq!(
        app.get("/me").bearer(&member.token).await.ok()["member"]["last_activity_at"],
        "2030-01-15T08:01:00.000Z"
    );
}

#[tokio::test]
async fn a_vendor_may_lengthen_the_cooldown_but_not_shorten_it() {
    for (asked, minutes_left) in [(0, 18), (5, 18), (60, 48)] {
        let app = TestApp::start().await;
        app.edit_vendor(CAFE, |vendor| vendor["counter"]["cooldown_minutes"] = json!(asked)).await;
        let (member, staff) = at_the_cafe(&app).await;
        app.visit(&staff, &member).await.ok();
        app.advance_minutes(12);

        let refusal = app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE");

        assert_eq!(
            (&refusal["seconds_since_last_stamp"], &refusal["retry_after_seconds"]),
            (&json!(720), &json!(minutes_left * 60))
        );
        app.advance_minutes(minutes_left);
        app.visit(&staff, &member).await.ok();
    }
}

#[tokio::test]
async fn redeeming_does_not_lift_the_cooldown() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    app.visit(&staff, &member).await.ok();
    app.redeem(&staff, &app.qr(&member).await).await.ok();

    app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE");
}

#[tokio::test]
async fn a_card_takes_three_stamps_in_the_vendors_day() {
    let app = TestApp::without_cooldown().await;
    // 23:00 in Johannesburg, and three hours before midnight in UTC.
    app.advance_minutes(13 * 60);
    let (member, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);
    for _ in 0..3 {
        app.visit(&staff, &member).await.ok();
    }

    assert_eq!(
        app.visit(&staff, &member).await.refused_because("RATE_LIMITED", "card_daily")["retry_after_seconds"],
        3600
    );
    app.advance_minutes(60);
    assert_eq!(app.visit(&staff, &member).await.ok()["card"]["stamps_count"], 4);
}

#[tokio::test]
async fn staff_give_sixty_stamps_and_twenty_rewards_an_hour_and_the_last_third_is_flagged() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    let colleague = app.admin_staff(CAFE).await;
    let fill = async |staff| {
        for _ in 0..3 {
            app.visit(staff, &member).await.ok();
        }
    };
    for _ in 0..20 {
        fill(&staff).await;
        app.redeem(&staff, &app.qr(&member).await).await.ok();
    }

    app.visit(&staff, &member).await.refused_because("RATE_LIMITED", "staff_hourly");
    fill(&colleague).await;
    app.redeem(&staff, &app.qr(&member).await).await.refused_because("RATE_LIMITED", "staff_hourly");
    let entries = app.stored_for("ledger_entry", &member.member_id).await;
    let flagged = |kind| {
        entries
            .iter()
            .filter(|it| it["entry_type"] == kind && it["flags"] == json!(["HIGH_STAFF_RATE"]))
            .count()
    };
    assert_eq!((flagged("STAMP"), flagged("REDEEM")), (20, 7));

    app.edit_vendor(CAFE, |vendor| vendor["counter"]["redemptions_per_staff_per_hour"] = json!(21)).await;
    app.redeem(&staff, &app.qr(&member).await).await.ok();
    app.advance_minutes(60);
    app.visit(&staff, &member).await.ok();
}

#[tokio::test]
async fn a_stamp_after_repeated_cooldown_refusals_is_flagged() {
    let app = TestApp::start().await;
    let (member, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);
    app.visit(&staff, &member).await.ok();
    for (refusals, flags) in [(3, json!(["REPEATED_COOLDOWN_REFUSALS"])), (2, json!([]))] {
        for _ in 0..refusals {
            app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE");
        }
        app.advance_minutes(30);
        app.visit(&staff, &member).await.ok();
        assert_eq!(latest_entry(&app, &member).await["flags"], flags);
    }
}

#[tokio::test]
async fn stamps_are_flagged_for_a_day_after_excessive_sign_in_attempts() {
    let app = TestApp::start().await;
    let (asked_often, staff) = at_the_cafe(&app).await;
    for _ in 0..3 {
        app.request_code(CAFE, recipient("dana@example.com")).await.ok();
    }
    let pending = app.pending(CAFE, recipient("lee@example.com")).await;
    for _ in 0..3 {
        app.guess_wrong(&pending).await.refused("OTP_INVALID");
    }
    let guessed_often = Member::from(app.verify(&pending).await.ok());

    for member in [&asked_often, &guessed_often] {
        app.visit(&staff, member).await.ok();
        assert_eq!(latest_entry(&app, member).await["flags"], json!(["EXCESSIVE_SIGN_IN_ATTEMPTS"]));
    }
    app.advance_minutes(24 * 60);
    app.visit(&app.stamper(CAFE).await, &asked_often).await.ok();
    assert_eq!(latest_entry(&app, &asked_often).await["flags"], json!([]));
}

#[tokio::test]
async fn a_card_keeps_its_terms_and_the_next_takes_the_new_ones() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    let newer = json!({"version": 2, "stamps_required": 12, "reward_title": "A polish"});
    app.edit_vendor(ACME, |vendor| vendor["program"] = with(vendor["program"].take(), newer)).await;

    assert_eq!(app.wallet(&member).await["program"]["reward_title"], "A free full wash");
    let filled = app.visit(&staff, &member).await.ok();
    let redeemed = app.redeem(&staff, &filled["redeem_token"].text()).await.ok();

    assert_eq!(redeemed["redeemed_card"]["reward_title"], "A free full wash");
    assert_eq!(
        (&redeemed["new_card"]["stamps_required"], &redeemed["new_card"]["reward_title"]),
        (&json!(12), &json!("A polish"))
    );
}
