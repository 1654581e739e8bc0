use serde_json::{Value, json};

use super::{Console, from, path_of, race, texts};
use crate::support::*;

const OLD_PHONE: &str = "+12025550111";
const NEW_PHONE: &str = "+12025550122";

fn merge<'a>(owner: &Console<'a>, kept: &Value, other: &Value) -> Call<'a> {
    owner.post(&path_of(kept, "/merge"), from(kept, json!({"other_member_id": other["member_id"]})))
}

/// Two stamps, some points, an appointment and a quote.
async fn with_a_past(app: &TestApp, owner: &Console<'_>, contact: &str, points: i64) -> (Member, Value) {
    let pending = app.pending(CAFE, with(recipient(contact), json!({"consent_marketing": true}))).await;
    let (member, staff) = (Member::from(app.verify(&pending).await.ok()), app.stamper(CAFE).await);
    for _ in 0..2 {
        app.visit(&staff, &member).await.ok();
        app.advance_seconds(1);
    }
    let at = |rest: &str| format!("/members/{}{rest}", member.member_id);
    owner.post(&at("/points"), json!({"points": points, "reason": "Sale"})).await.ok();
    owner
        .post(
            &at("/appointments"),
            json!({"title": format!("Tasting {points}"), "starts_at": "2030-03-01T10:00:00Z"}),
        )
        .await
        .ok();
    owner.post(&at("/documents"), json!({"doctype": "quote", "content": {"title": "Catering"}})).await.ok();
    owner
        .put(
            &at("/details"),
            json!({"external_id": format!("c-{points}"), "household": [format!("Kid {points}")]}),
        )
        .await
        .ok();
    let record = owner.member(&member).await;
    (member, record)
}

#[tokio::test]
async fn a_merge_keeps_stamps_rewards_points_history_and_the_portal() {
    let app = TestApp::without_cooldown().await;
    let owner = Console::owner(&app, CAFE).await;
    let (by_email, other) = with_a_past(&app, &owner, "dana@example.com", 30).await;
    let (by_phone, kept) = with_a_past(&app, &owner, OLD_PHONE, 12).await;

    let merged = merge(&owner, &kept, &other).await.ok();
    app.run_jobs().await;

    assert_eq!(
        (&merged["card"]["stamps_count"], texts(&merged["rewards"], "title")),
        (&json!(1), vec!["A free coffee".to_owned()])
    );
    assert_eq!((&merged["email"], &merged["joined_at"]), (&json!("dana@example.com"), &other["joined_at"]));
    assert_eq!(merged["marketing"].as_array().unwrap().len(), 2);
    app.get("/me").bearer(&by_email.token).await.refused("UNAUTHENTICATED");
    assert!(app.stored_for("session", &by_email.member_id).await.is_empty());
    owner.get(&path_of(&other, "")).await.refused("NOT_FOUND");
    app.advance_minutes(1);
    assert_eq!(app.sign_in(CAFE, "dana@example.com").await.member_id, by_phone.member_id);

    let every = async |list: &str, field: &str| {
        owner.every(&path_of(&kept, &format!("/{list}?limit=2")), field).await
    };
    let stamps = |entries: &Value| texts(entries, "type").iter().filter(|it| *it == "STAMP").count();
    assert_eq!(
        (stamps(&every("history", "entries").await), stamps(&app.wallet(&by_phone).await["history"])),
        (4, 4)
    );
    let points = every("points", "transactions").await;
    let changes: Vec<_> =
        points.as_array().unwrap().iter().map(|it| it["points"].as_i64().unwrap()).collect();
    assert_eq!((&points[0]["balance"], changes), (&json!(42), vec![30, 12, -30, 30]));
    assert_eq!(every("appointments", "appointments").await.as_array().unwrap().len(), 2);
    assert_eq!(texts(&every("documents", "documents").await, "slug"), ["catering-2", "catering"]);
    owner.get(&path_of(&kept, "/documents/quote/2")).await.ok();
    let details = owner.get(&path_of(&kept, "/details")).await.ok();
    assert_eq!(
        (&details["external_id"], &details["household"]),
        (&json!("c-12"), &json!(["Kid 12", "Kid 30"]))
    );
    assert!(!app.is_stored_anywhere("c-30").await);

    let ledger = owner.get("/ledger").await.ok()["entries"].take();
    assert!(ledger.as_array().unwrap().iter().all(|entry| entry["member_erased"] == false));
    let holdings = owner.get("/report").await.ok()["holdings"].take();
    assert_eq!(holdings, json!({"members": 1, "stamps_on_cards": 1, "rewards_owed": 1}));
    app.assert_balances_equal_the_ledger().await;
}

#[tokio::test]
async fn a_changed_number_is_freed_and_erasure_reaches_every_merged_record() {
    let app = TestApp::without_cooldown().await;
    let owner = Console::owner(&app, CAFE).await;
    let (_, old) = with_a_past(&app, &owner, OLD_PHONE, 30).await;
    let new = owner.add_member("Dana", NEW_PHONE).await;
    merge(&owner, &new, &new).await.invalid("other_member_id");
    merge(&owner, &with(new.clone(), json!({"revision": "old"})), &old).await.refused("CONFLICT");
    let outdated = json!({"other_member_id": old["member_id"], "other_revision": "old"});
    owner.post(&path_of(&new, "/merge"), from(&new, outdated)).await.refused("CONFLICT");

    let merged = merge(&owner, &new, &old).await.ok();
    assert_eq!((&merged["phone_e164"], &merged["marketing"]), (&json!(NEW_PHONE), &json!([])));
    assert!(!app.is_stored_anywhere(OLD_PHONE).await);
    let last = merge(&owner, &owner.add_member("Dana O", "dana@example.com").await, &merged).await.ok();
    let entry = owner.get("/ledger").await.ok()["entries"].as_array().unwrap().last().unwrap().clone();
    assert_eq!((&entry["member_name"], &entry["merged_into"]), (&json!("Dana O"), &last["member_id"]));

    // Before the worker has moved anything.
    owner.delete(&path_of(&last, "")).await.ok();
    app.run_jobs().await;
    for text in [NEW_PHONE, "Dana", "Tasting", "Catering", "Kid 30", "c-30", "\"Sale\""] {
        assert!(!app.is_stored_anywhere(text).await, "{text}");
    }
}

#[tokio::test]
async fn a_stamp_that_races_a_merge_is_counted_or_refused() {
    let app = TestApp::start().await;
    let (owner, staff) = (Console::owner(&app, CAFE).await, app.stamper(CAFE).await);
    let (kept, other) = (owner.add_member("Dana", NEW_PHONE).await, app.sign_in(CAFE, OLD_PHONE).await);
    let (token, record) = (app.qr(&other).await, owner.member(&other).await);

    let outcomes = race(&app, merge(&owner, &kept, &record), app.stamp(&staff, &token)).await;

    let stamps = owner.get(&path_of(&kept, "")).await.ok()["card"]["stamps_count"].take();
    assert_eq!(outcomes, if stamps == 1 { ["OK", "OK"] } else { ["CARD_NOT_ELIGIBLE", "OK"] });
}

#[tokio::test]
async fn a_merge_that_would_pass_a_lists_limit_is_refused() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let mut records = Vec::new();
    for phone in [OLD_PHONE, NEW_PHONE] {
        let member = owner.add_member("Dana", phone).await;
        let household: Vec<_> = (0..11).map(|number| format!("Kid {number} at {phone}")).collect();
        owner.put(&path_of(&member, "/details"), json!({"household": household})).await.ok();
        records.push(owner.get(&path_of(&member, "")).await.ok());
    }

    assert_eq!(merge(&owner, &records[0], &records[1]).await.refused("CONFLICT")["field"], "other_member_id");
}
