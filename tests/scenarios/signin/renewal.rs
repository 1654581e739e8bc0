//! A session in use renews itself, up to a limit.

use serde_json::{Value, json};

use crate::console::Console;
use crate::support::*;

const DAY: u64 = 24 * 60;

async fn opens_card(app: &TestApp, member: &Member) -> bool {
    app.get("/me/card").bearer(&member.token).await.status == 200
}

#[tokio::test]
async fn a_regular_stays_signed_in_for_a_year_and_someone_who_stays_away_for_a_month() {
    let app = TestApp::start().await;
    let (regular, away) =
        (app.sign_in(CAFE, "ana@example.com").await, app.sign_in(CAFE, "bo@example.com").await);
    for visit in 1..=13 {
        app.advance_minutes(28 * DAY);
        assert!(opens_card(&app, &regular).await, "visit {visit}");
        assert!(visit == 1 || !opens_card(&app, &away).await);
    }
    assert_eq!(app.get("/me").bearer(&regular.token).await.ok()["expires_at"], "2031-01-15T08:00:00.000Z");
    app.advance_minutes(DAY);
    assert!(!opens_card(&app, &regular).await);
}

#[tokio::test]
async fn it_writes_once_a_day_and_counts_as_activity() {
    let app = TestApp::start().await;
    let member = app.sign_in(CAFE, "ana@example.com").await;
    for (minutes, expected) in [(DAY - 1, 1), (1, 2), (1, 1)] {
        app.advance_minutes(minutes);
        assert_eq!(app.counting_round_trips(app.get("/me").bearer(&member.token)).await.1, expected);
    }
    let record = Console::owner(&app, CAFE).await.member(&member).await;
    assert_eq!(record["last_activity_at"], "2030-01-16T08:00:00.000Z");
}

#[tokio::test]
async fn a_lower_limit_binds_the_sessions_that_exist() {
    let app = TestApp::start().await;
    let (member, owner) = (app.sign_in(CAFE, "ana@example.com").await, Console::owner(&app, CAFE).await);
    owner.edit("sign_in", json!({"session_renewal_days": 401})).await.invalid("sign_in.session_renewal_days");
    owner.edit("sign_in", json!({"session_renewal_days": 40})).await.ok();
    let support = Console::impersonator(&app, CAFE).await;
    support.edit("sign_in", json!({"session_renewal_days": 41})).await.refused("ROLE_FORBIDDEN");
    for is_open in [true, false] {
        app.advance_minutes(20 * DAY);
        assert_eq!(opens_card(&app, &member).await, is_open);
    }
}

#[tokio::test]
async fn it_is_on_for_a_new_loyalty_shop_and_off_for_the_others_and_for_an_older_one() {
    let app = TestApp::start().await;
    let days = async |owner: Console| owner.vendor().await["sign_in"]["session_renewal_days"].take();
    assert_eq!(days(Console::of_new_shop(&app).await).await, 365);
    assert_eq!(days(Console::owner(&app, ATLAS).await).await, Value::Null);

    app.edit_vendor(CAFE, |it| drop(it["sign_in"].as_object_mut().unwrap().remove("session_renewal_days")))
        .await;
    let member = app.sign_in(CAFE, "ana@example.com").await;
    for is_open in [true, false] {
        app.advance_minutes(15 * DAY);
        assert_eq!(opens_card(&app, &member).await, is_open);
    }
}
