//! The shop has no connection, and sends its scans later.

use std::time::Duration;

use regulars_core::Timestamp;
use serde_json::{Value, json};

use super::at_the_cafe;
use crate::console::{Console, path_of, race, texts};
use crate::support::*;

fn minutes(count: u64) -> Duration {
    Duration::from_mins(count)
}

/// The cafe with a long card. Its member has every credential.
struct Shop {
    app: TestApp,
    member: Member,
    key: Value,
    paper: String,
    till: Scanner,
    door: Scanner,
    opened: Timestamp,
}

impl Shop {
    async fn open(cooldown_minutes: u32) -> Self {
        let app = TestApp::without_cooldown().await;
        let owner = Console::owner(&app, CAFE).await;
        let terms = json!({"program": {"stamps_required": 30, "reward_title": "A coffee"}});
        owner.post("/programs", owner.fresh(terms).await).await.ok();
        let rules = json!({
            "offline_scans": true, "offline_code_days": 7, "printed_cards": true, "look_up": true,
            "cooldown_minutes": cooldown_minutes, "shift_hours": 24,
        });
        owner.edit("counter", rules).await.ok();
        let ((member, staff), admin) = (at_the_cafe(&app).await, app.admin_staff(CAFE).await);
        let (key, paper) =
            (app.offline_key(&member).await, app.give_card(&admin, &member.member_id).await.qr);
        let (till, door, opened) = (app.check_in(&staff).await, app.check_in(&admin).await, app.now());
        Self { app, member, key, paper, till, door, opened }
    }

    /// The printed card, scanned so many minutes after opening.
    fn paper_at(&self, scanner: &Scanner, minute: u64) -> Call<'_> {
        self.app.stamp_queued(scanner, &self.paper, self.opened + minutes(minute))
    }

    async fn history(&self) -> Value {
        let path = format!("/members/{}/history", self.member.member_id);
        Console::owner(&self.app, CAFE).await.get(&path).await.ok()["entries"].take()
    }
}

#[tokio::test]
async fn each_credential_is_judged_when_it_was_scanned_and_marked_and_counted_once() {
    let shop @ Shop { app, member, till, opened, .. } = &Shop::open(30).await;
    let codes = [app.qr(member).await, offline_code(&shop.key, *opened + minutes(40)), shop.paper.clone()];
    app.advance_minutes(5 * 60);
    for _ in 0..2 {
        for (place, code) in (0..).zip(&codes) {
            let at = *opened + minutes(40 * place);
            let sent = app.stamp_queued_as(till, (code, 1), at, &place.to_string()).await.ok();
            assert_eq!(sent["card"]["stamps_count"], place + 1);
        }
    }
    let history = shop.history().await;
    assert_eq!(texts(&history, "identified_by"), ["PRINTED_CARD", "OFFLINE_CODE", "ROTATING_CODE"]);
    assert_eq!(texts(&history, "received_at"), ["2030-01-15T13:00:00.000Z"; 3]);
    assert_eq!(history[1]["at"], "2030-01-15T08:40:00.000Z");
}

#[tokio::test]
async fn a_try_whose_reply_was_lost_is_not_stamped_again_from_the_queue() {
    let shop @ Shop { app, till, opened, .. } = &Shop::open(0).await;
    app.stamp(&till.token, &shop.paper).header("idempotency-key", "a").await.ok();
    app.advance_minutes(60);
    assert_eq!(app.stamp_queued_as(till, (&shop.paper, 1), *opened, "a").await.ok()["sequence"], 1);
    // By now the kept answer has gone, and the ledger tells.
    app.advance_minutes(25 * 60);
    let next_shift = Scanner { token: app.stamper(CAFE).await, ..till.clone() };
    app.stamp_queued_as(&next_shift, (&shop.paper, 1), *opened, "a").await.refused("TOKEN_REPLAYED");
}

#[tokio::test]
async fn a_replayed_old_revoked_or_foreign_code_gives_nothing() {
    let shop @ Shop { app, member, till, door, opened, .. } = &Shop::open(0).await;
    let (spent, unspent) = (app.qr(member).await, app.qr(member).await);
    let looked_up = app.look_up(&till.token, "dana@example.com").await.ok()["look_up_token"].text();
    let foreign = app.qr(&app.sign_in(ACME, ALMOST_THERE).await).await;
    app.stamp(&door.token, &spent).await.ok();
    // A later stamp takes the first token's place in the member's item.
    app.advance_minutes(60);
    app.visit(&door.token, member).await.ok();

    app.stamp_queued(till, &spent, *opened).await.refused("TOKEN_REPLAYED");
    app.stamp_queued(till, &unspent, *opened + minutes(1)).await.refused("TOKEN_EXPIRED");
    app.stamp_queued(till, &app.qr(member).await, *opened).await.refused("TOKEN_EXPIRED");
    for code in [foreign, looked_up] {
        app.stamp_queued(till, &code, *opened).await.refused("TOKEN_INVALID");
    }
    app.post("/me/logout", json!({})).bearer(&member.token).await.ok();
    app.stamp_queued(till, &offline_code(&shop.key, *opened), *opened).await.refused("TOKEN_INVALID");
    assert_eq!(shop.history().await.as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn a_scan_is_no_earlier_than_the_last_contact_and_no_later_than_now() {
    let shop @ Shop { app, member, till, opened, .. } = &Shop::open(30).await;
    let photographed = app.qr(member).await;
    app.advance_minutes(120);
    app.check_in(&till.token).await;
    app.advance_minutes(60);

    app.stamp_queued(till, &photographed, *opened).await.refused("TOKEN_EXPIRED");
    app.stamp_queued(till, &shop.paper, Timestamp::default()).await.ok();
    shop.paper_at(till, 60).await.refused("COOLDOWN_ACTIVE");
    shop.paper_at(till, 99_999).await.ok();
    assert_eq!(texts(&shop.history().await, "at"), ["2030-01-15T11:00:00.000Z", "2030-01-15T09:59:00.000Z"]);
}

#[tokio::test]
async fn the_cooldown_holds_on_both_sides_whatever_the_order_of_arrival() {
    let shop @ Shop { app, till, door, .. } = &Shop::open(30).await;
    app.advance_minutes(200);
    let latest = app.stamp(&door.token, &shop.paper).await.ok();
    shop.paper_at(door, 100).await.ok();
    for near in [71, 129, 171] {
        shop.paper_at(till, near).await.refused("COOLDOWN_ACTIVE");
    }
    assert_eq!(race(app, shop.paper_at(till, 10), shop.paper_at(door, 20)).await, ["COOLDOWN_ACTIVE", "OK"]);
    // The late ones have not lifted the latest one's cooldown, nor taken its place as the one to undo.
    app.stamp(&till.token, &shop.paper).await.refused("COOLDOWN_ACTIVE");
    let entry = json!({"member_id": shop.member.member_id, "sequence": latest["sequence"]});
    app.post("/staff/undo", entry).bearer(&door.token).await.ok();
    shop.paper_at(till, 171).await.ok();
    app.assert_balances_equal_the_ledger().await;
}

#[tokio::test]
async fn yesterdays_scans_count_against_yesterday() {
    let shop @ Shop { app, till, door, .. } = &Shop::open(0).await;
    app.stamp(&door.token, &shop.paper).await.ok();
    app.advance_minutes(23 * 60 + 30);
    for _ in 0..2 {
        app.stamp(&door.token, &shop.paper).await.ok();
    }
    for minute in [10, 20] {
        shop.paper_at(till, minute).await.ok();
    }
    shop.paper_at(till, 30).await.refused_because("RATE_LIMITED", "card_daily");
    app.stamp(&door.token, &shop.paper).await.ok();
    app.stamp(&door.token, &shop.paper).await.refused_because("RATE_LIMITED", "card_daily");

    let report = Console::owner(app, CAFE).await.get("/report").await.ok();
    let days = report["days"].as_array().unwrap().iter().filter_map(|day| day["stamps"].as_u64());
    assert_eq!(days.filter(|stamps| *stamps > 0).collect::<Vec<_>>(), [3, 3]);
}

#[tokio::test]
async fn the_hourly_limit_is_that_of_the_hour_of_the_scan() {
    let shop @ Shop { app, till, .. } = &Shop::open(0).await;
    let rules = json!({"stamps_per_staff_per_hour": 3, "stamps_per_card_per_day": 100});
    app.edit_vendor(CAFE, |vendor| vendor["counter"] = with(vendor["counter"].take(), rules)).await;
    app.stamp(&till.token, &shop.paper).await.ok();
    app.advance_minutes(5 * 60);
    app.stamp(&till.token, &shop.paper).await.ok();
    for minute in [10, 20, 70, 80, 90, 290, 295] {
        shop.paper_at(till, minute).await.ok();
    }
    for minute in [30, 100, 299] {
        shop.paper_at(till, minute).await.refused_because("RATE_LIMITED", "staff_hourly");
    }
}

#[tokio::test]
async fn the_next_shift_sends_what_was_scanned_before_the_last_one_ended() {
    let shop @ Shop { app, till, door, .. } = &Shop::open(30).await;
    let scanned_by = app.get("/staff/me").bearer(&till.token).await.ok()["staff"].take();
    app.advance_minutes(60);
    app.post("/staff/logout", json!({})).bearer(&till.token).await.ok();
    app.advance_minutes(30 * 60);
    shop.paper_at(till, 10).await.refused("UNAUTHENTICATED");

    let token = app.admin_staff(CAFE).await;
    let [till, door] = [till, door].map(|it| Scanner { token: token.clone(), ..it.clone() });
    shop.paper_at(&till, 10).await.ok();
    assert_eq!(shop.history().await[0]["staff_id"], scanned_by["staff_id"]);
    shop.paper_at(&till, 61).await.refused_because("CONFLICT", "shift_ended");
    shop.paper_at(&door, 24 * 60).await.refused_because("CONFLICT", "shift_ended");

    Console::owner(app, CAFE).await.post(&path_of(&scanned_by, "/disable"), json!({})).await.ok();
    shop.paper_at(&till, 50).await.refused_because("CONFLICT", "shift_ended");
    app.advance_minutes(3 * 24 * 60);
    let door = Scanner { token: app.admin_staff(CAFE).await, ..door };
    shop.paper_at(&door, 120).await.refused_because("CONFLICT", "waited_too_long");
}

#[tokio::test]
async fn it_is_off_until_the_owner_allows_it_and_a_shift_is_one_shops() {
    let shop @ Shop { app, till, .. } = &Shop::open(0).await;
    let elsewhere = Scanner { token: app.stamper(ACME).await, ..till.clone() };
    app.post("/staff/check-in", json!({}))
        .bearer(&elsewhere.token)
        .await
        .refused_because("CONFLICT", "offline_scans_off");
    shop.paper_at(&elsewhere, 0).await.refused_because("CONFLICT", "offline_scans_off");
    Console::owner(app, ACME).await.edit("counter", json!({"offline_scans": true})).await.ok();
    shop.paper_at(&elsewhere, 0).await.refused_because("CONFLICT", "shift_ended");
}
