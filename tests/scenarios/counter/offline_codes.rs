//! The member has no signal.

use std::time::Duration;

use serde_json::{Value, json};

use super::{at_the_cafe, cafe_with};
use crate::console::{Console, from, path_of, texts};
use crate::support::*;

const MINUTE: Duration = Duration::from_mins(1);

async fn cafe() -> (TestApp, Member, String) {
    cafe_with(json!({"offline_code_days": 7})).await
}

#[tokio::test]
async fn there_is_no_key_until_the_owner_allows_it_and_none_works_afterwards() {
    let app = TestApp::start().await;
    let ((member, staff), owner) = (at_the_cafe(&app).await, Console::owner(&app, CAFE).await);
    assert_eq!(app.wallet(&member).await.get("offline_key"), None);
    owner.edit("counter", json!({"offline_code_days": 31})).await.invalid("counter.offline_code_days");

    owner.edit("counter", json!({"offline_code_days": 7})).await.ok();
    let code = offline_code(&app.offline_key(&member).await, app.now());
    assert!(code.len() <= 90 && code.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit()), "{code}");

    owner.edit("counter", json!({"offline_code_days": null})).await.ok();
    app.stamp(&staff, &code).await.refused_because("CONFLICT", "offline_codes_off");
}

#[tokio::test]
async fn a_key_stamps_and_redeems_for_its_days_and_no_longer() {
    let (app, member, _) = cafe().await;
    let key = app.offline_key(&member).await;
    assert_eq!(key["valid_until"], "2030-01-22T08:00:00.000Z");
    let mut stamped = Value::Null;
    for _ in 0..3 {
        app.advance_minutes(2 * 24 * 60);
        let call = app.stamp(&app.stamper(CAFE).await, &offline_code(&key, app.now()));
        let (reply, round_trips) = app.counting_round_trips(call).await;
        assert_eq!(round_trips, 2);
        stamped = reply.ok();
    }
    assert_eq!(stamped["card"]["stamps_count"], 3);
    app.advance_seconds(30);
    let staff = app.stamper(CAFE).await;
    let full = app.stamp(&staff, &offline_code(&key, app.now())).await.refused("CARD_FULL");
    app.redeem(&staff, &full["redeem_token"].text()).await.ok();

    app.advance_minutes(24 * 60);
    app.stamp(&app.stamper(CAFE).await, &offline_code(&key, app.now())).await.refused("TOKEN_EXPIRED");
    assert_eq!(texts(&app.wallet(&member).await["history"], "identified_by"), ["OFFLINE_CODE"; 4]);
}

#[tokio::test]
async fn a_replayed_old_early_altered_or_foreign_code_gives_nothing() {
    let app = TestApp::without_cooldown().await;
    for shop in [CAFE, ACME] {
        Console::owner(&app, shop).await.edit("counter", json!({"offline_code_days": 7})).await.ok();
    }
    let (member, staff) = at_the_cafe(&app).await;
    let key = app.offline_key(&member).await;
    let code = offline_code(&key, app.now());

    app.stamp(&app.stamper(ACME).await, &code).await.refused("TOKEN_INVALID");
    for at in [app.now() - MINUTE * 2, app.now() + MINUTE * 2] {
        app.stamp(&staff, &offline_code(&key, at)).await.refused("TOKEN_EXPIRED");
    }
    // In the member, the session, the key's end, the time and each value.
    for place in [10, 40, 58, 68, 75, 87] {
        let mut altered = code.clone().into_bytes();
        altered[place] = if altered[place] == b'2' { b'3' } else { b'2' };
        app.stamp(&staff, str::from_utf8(&altered).unwrap()).await.refused("TOKEN_INVALID");
    }

    app.stamp(&staff, &code.to_lowercase()).await.ok();
    app.advance_seconds(5);
    // Another second of the same step, under a newer key, is the same code.
    for again in [code.clone(), offline_code(&app.offline_key(&member).await, app.now())] {
        app.stamp(&staff, &again).await.refused("TOKEN_REPLAYED");
    }
    app.stamp(&staff, &offline_code(&key, app.now() + MINUTE)).await.ok();
    app.stamp(&staff, &code).await.refused("TOKEN_REPLAYED");
    assert_eq!(app.wallet(&member).await["card"]["stamps_count"], 2);
}

#[tokio::test]
async fn whatever_ends_the_session_revokes_its_key() {
    let (app, _, staff) = cafe().await;
    let owner = Console::owner(&app, CAFE).await;
    for way in ["sign-out", "elsewhere", "console", "erasure", "merge"] {
        let email = format!("{way}@example.com");
        let (member, other_device) = (app.sign_in(CAFE, &email).await, app.sign_in(CAFE, &email).await);
        let (code, record) =
            (offline_code(&app.offline_key(&member).await, app.now()), owner.member(&member).await);
        let read = || app.post("/staff/scan", json!({"member_rotating_token": code})).bearer(&staff);
        read().await.ok();
        let ending = match way {
            "sign-out" => app.post("/me/logout", json!({})).bearer(&member.token),
            "elsewhere" => app.delete("/me/sessions").bearer(&other_device.token),
            "console" => owner.delete(&path_of(&record, "/sessions")),
            "erasure" => owner.delete(&path_of(&record, "")),
            _ => {
                let kept = owner.add_member("Dana", "+12025550111").await;
                owner.post(
                    &path_of(&kept, "/merge"),
                    from(&kept, json!({"other_member_id": member.member_id})),
                )
            }
        };
        ending.await.ok();
        assert_eq!(
            [read().await.outcome(), app.stamp(&staff, &code).await.outcome()],
            ["TOKEN_INVALID"; 2],
            "{way}"
        );
    }
}

#[tokio::test]
async fn the_record_that_a_merge_keeps_keeps_its_key() {
    let (app, member, staff) = cafe().await;
    let (owner, key) = (Console::owner(&app, CAFE).await, app.offline_key(&member).await);
    let (kept, other) = (owner.member(&member).await, owner.add_member("Dana", "+12025550111").await);
    owner
        .post(&path_of(&kept, "/merge"), from(&kept, json!({"other_member_id": other["member_id"]})))
        .await
        .ok();
    app.stamp(&staff, &offline_code(&key, app.now())).await.ok();
}
