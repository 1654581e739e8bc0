use serde_json::{Value, json};

use super::{at_the_cafe, cafe_with, one_stamp_short};
use crate::console::{Console, race, texts};
use crate::support::*;

fn undo<'a>(app: &'a TestApp, staff: &str, done: &Value) -> Call<'a> {
    let entry = json!({"member_id": done["member"]["member_id"], "sequence": done["sequence"]});
    app.post("/staff/undo", entry).bearer(staff)
}

fn undo_as<'a>(admin: &Console<'a>, done: &Value) -> Call<'a> {
    let path = format!("/members/{}/history/{}/undo", done["member"]["member_id"].text(), done["sequence"]);
    admin.post(&path, json!({"reason": "Wrong customer"}))
}

#[tokio::test]
async fn an_undone_stamp_is_a_new_entry_that_both_sides_see_and_lifts_its_cooldown() {
    let app = TestApp::start().await;
    let (member, staff) = at_the_cafe(&app).await;
    app.visit(&staff, &member).await.ok();
    app.advance_minutes(24 * 60);
    let staff = app.stamper(CAFE).await;
    let mistake = app.visit(&staff, &member).await.ok();
    app.advance_seconds(299);

    let undone = undo(&app, &staff, &mistake).await.ok();

    assert_eq!(undo(&app, &staff, &mistake).await.ok(), undone);
    assert_eq!((&undone["result"], &undone["card"]["stamps_count"]), (&json!("UNDONE"), &json!(1)));
    let (admin, history) = (Console::admin(&app, CAFE).await, app.wallet(&member).await["history"].take());
    assert_eq!(texts(&history, "type"), ["UNDO", "STAMP", "STAMP"]);
    let entry = admin.get("/ledger").await.ok()["entries"][0].take();
    assert_eq!((&entry["stamps"], &entry["staff_name"]), (&json!(-1), &json!("Jordan")));
    assert_eq!(
        (&entry["undoes"]["sequence"], &history[0]["undoes"]),
        (&mistake["sequence"], &entry["undoes"])
    );

    assert_eq!(app.visit(&staff, &member).await.ok()["card"]["stamps_count"], 2);
    app.run_jobs().await;
    let total = admin.get("/report").await.ok()["total"].take();
    assert_eq!((&total["stamps"], &total["returning_members"]), (&json!(2), &json!(1)));
}

#[tokio::test]
async fn staff_undo_only_their_own_last_action_and_only_for_five_minutes() {
    let app = TestApp::start().await;
    let ((dana, staff), lee) = (at_the_cafe(&app).await, app.sign_in(CAFE, "lee@example.com").await);
    let (earlier, last) = (app.visit(&staff, &dana).await.ok(), app.visit(&staff, &lee).await.ok());

    undo(&app, &staff, &earlier).await.refused_because("CONFLICT", "not_your_last");
    undo(&app, &app.admin_staff(CAFE).await, &last).await.refused_because("CONFLICT", "not_your_last");
    undo(&app, &app.stamper(ACME).await, &last).await.refused_because("CONFLICT", "not_your_last");
    let owner = Console::owner(&app, CAFE).await;
    owner.edit("counter", json!({"staff_undo": false})).await.ok();
    undo(&app, &staff, &last).await.refused("ROLE_FORBIDDEN");
    owner.edit("counter", json!({"staff_undo": true})).await.ok();
    app.advance_minutes(5);
    undo(&app, &staff, &last).await.refused_because("CONFLICT", "too_late");

    assert_eq!(app.stored_for("ledger_entry", &lee.member_id).await.len(), 1);
}

#[tokio::test]
async fn an_undone_redemption_gives_the_full_card_back() {
    let app = TestApp::start().await;
    let (member, staff) = one_stamp_short(&app).await;
    let filled = app.visit(&staff, &member).await.ok();
    let redeemed = app.redeem(&staff, &filled["redeem_token"].text()).await.ok();

    assert_eq!(undo(&app, &staff, &redeemed).await.ok()["card"], filled["card"]);

    app.redeem(&staff, &filled["redeem_token"].text()).await.refused("TOKEN_REPLAYED");
    let again = app.redeem(&staff, &app.qr(&member).await).await.ok();
    assert_eq!(again["reward"], redeemed["reward"]);
    app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE");
}

#[tokio::test]
async fn an_admin_undoes_at_any_time_with_a_reason_but_cannot_take_back_what_was_collected() {
    let (app, member, staff) = cafe_with(json!({"stamps_per_visit": 5, "bank_rewards": true})).await;
    let stamped = app.stamp_several(&staff, &app.qr(&member).await, 4).await.ok();
    let redeemed = app.redeem(&staff, &stamped["redeem_token"].text()).await.ok();
    app.advance_minutes(20 * 24 * 60);
    let admin = Console::admin(&app, CAFE).await;
    let path = |sequence: u32| format!("/members/{}/history/{sequence}/undo", member.member_id);
    admin.post(&path(1), json!({"reason": " "})).await.invalid("reason");
    admin.post(&path(9), json!({"reason": "Typo"})).await.refused("NOT_FOUND");
    admin.post(&path(0), json!({"reason": "Typo"})).await.refused("NOT_FOUND");

    undo_as(&admin, &stamped).await.refused_because("CONFLICT", "reward_collected");
    assert_eq!(texts(&undo_as(&admin, &redeemed).await.ok()["rewards"], "title"), ["A free coffee"]);
    // The visit's second entry stands for all of it.
    let record = admin.post(&path(2), json!({"reason": "Wrong customer"})).await.ok();

    assert_eq!((&record["card"]["stamps_count"], &record["rewards"]), (&json!(0), &json!([])));
    undo_as(&admin, &stamped).await.refused_because("CONFLICT", "already_undone");
    admin.post(&path(4), json!({"reason": "Typo"})).await.refused_because("CONFLICT", "not_undoable");
    let entry = admin.get("/ledger").await.ok()["entries"][0].take();
    assert_eq!(
        ["reason", "staff_name", "identified_by"].map(|it| entry[it].text()),
        ["Wrong customer", "Casey", "CONSOLE"]
    );
    app.run_jobs().await;
    let report = admin.get("/report").await.ok();
    assert!(
        report["days"].as_array().unwrap().iter().all(|day| day["stamps"] == 0 && day["redemptions"] == 0),
        "{report}"
    );
}

#[tokio::test]
async fn stamps_that_have_expired_are_not_taken_off_the_next_card() {
    let (app, member, staff) = cafe_with(json!({"card_expiry_months": 1})).await;
    let old = app.visit(&staff, &member).await.ok();
    app.advance_minutes(40 * 24 * 60);
    app.visit(&app.stamper(CAFE).await, &app.sign_in(CAFE, "dana@example.com").await).await.ok();

    undo_as(&Console::admin(&app, CAFE).await, &old).await.refused_because("CONFLICT", "expired");
}

#[tokio::test]
async fn two_who_undo_at_once_take_one_stamp() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    app.visit(&staff, &member).await.ok();
    let (mistake, admin) = (app.visit(&staff, &member).await.ok(), Console::admin(&app, CAFE).await);

    let outcomes = race(&app, undo(&app, &staff, &mistake), undo_as(&admin, &mistake)).await;

    assert_eq!(outcomes, ["CONFLICT", "OK"]);
    assert_eq!(app.wallet(&member).await["card"]["stamps_count"], 1);
}

#[tokio::test]
async fn a_birthdays_reward_comes_back_with_its_expiry_which_the_ledger_does_not_keep() {
    let (app, member, staff) = cafe_with(json!({"birthday_reward": "A muffin"})).await;
    app.patch("/me/profile", json!({"birthday": "--01-10"})).bearer(&member.token).await.ok();
    let rewards = app.wallet(&member).await["rewards"].take();
    let redeemed = app.redeem(&staff, &app.qr(&member).await).await.ok();

    assert_eq!(undo(&app, &staff, &redeemed).await.ok()["rewards"], rewards);

    assert!(!app.stored("ledger_entry").await.iter().any(|entry| entry.to_string().contains("expires_at")));
    assert_eq!(rewards[0]["expires_at"], "2030-02-09T05:00:00.000Z");
}
