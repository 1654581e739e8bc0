//! Members without a phone.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::console::{Console, from, path_of, race, texts};
use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;
use crate::support::*;

/// The cafe without a cooldown, its stamper and its admin.
async fn cafe() -> (TestApp, String, String) {
    let app = TestApp::with(&[("COOLDOWN_MINUTES_DEFAULT", "0"), ALLOW_LOOPBACK]).await;
    Console::owner(&app, CAFE).await.edit("counter", json!({"printed_cards": true})).await.ok();
    let (staff, admin) = (app.stamper(CAFE).await, app.admin_staff(CAFE).await);
    (app, staff, admin)
}

fn enrol<'a>(app: &'a TestApp, staff: &str, card: &Paper) -> Call<'a> {
    app.post("/staff/enrol", json!({"qr_text": card.qr, "name": "Rosa Parks"})).bearer(staff)
}

/// A card with one stamp, and its member.
async fn in_use(app: &TestApp, admin: &str) -> (Paper, Value) {
    let card = app.blank_card(admin).await;
    enrol(app, admin, &card).await.ok();
    let member = app.stamp(admin, &card.qr).await.ok()["member"].take();
    (card, member)
}

fn attach<'a>(app: &'a TestApp, member: &Member, code: &str) -> Call<'a> {
    app.post("/me/printed-card", json!({"code": code})).bearer(&member.token)
}

#[tokio::test]
async fn a_new_shop_switches_them_on_prints_enrols_and_stamps_within_the_limits() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    let terms = json!({"program": {"stamps_required": 8, "reward_title": "A loaf", "welcome_stamps": 2}});
    owner.post("/programs", owner.fresh(terms).await).await.ok();
    let print = |count| owner.post("/printed-cards", json!({"count": count}));
    print(10).await.refused_because("CONFLICT", "printed_cards_off");
    owner.edit("counter", json!({"printed_cards": true})).await.ok();
    print(91).await.invalid("count");
    let first = print(90).await.ok()["cards"][0].take();
    let card = Paper { qr: first["qr_text"].text(), code: first["code"].text() };
    assert!(card.qr.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit()));
    assert!(!app.is_stored_anywhere(&card.qr).await && !app.is_stored_anywhere(&card.code).await);

    let pin = owner.hire(&owner.add_branch("Market").await, json!({})).await.ok()["pin"].text();
    let staff = app.pin_login(crate::console::BAKERY, &pin).await.ok()["staff_token"].text();
    app.stamp(&staff, &card.qr).await.refused_because("CONFLICT", "card_blank");
    assert_eq!(race(&app, enrol(&app, &staff, &card), enrol(&app, &staff, &card)).await, ["OK", "OK"]);
    assert_eq!(owner.find("Rosa").await, ["Rosa Parks"]);

    // Another blank card would be another welcome.
    assert_eq!(app.stamp(&staff, &card.qr).await.ok()["card"]["stamps_count"], 1);
    app.stamp(&staff, &card.qr).await.refused("COOLDOWN_ACTIVE");
    for outcome in ["OK", "OK", "RATE_LIMITED"] {
        app.advance_minutes(60);
        assert_eq!(app.stamp(&staff, &card.qr).await.outcome(), outcome);
    }
    owner.edit("counter", json!({"printed_cards": false})).await.ok();
    app.stamp(&staff, &card.qr).await.refused_because("CONFLICT", "printed_cards_off");
}

#[tokio::test]
async fn redeeming_needs_an_admin_unless_the_owner_lets_any_staff() {
    let (app, staff, admin) = cafe().await;
    let ((card, member), owner) = (in_use(&app, &admin).await, Console::owner(&app, CAFE).await);
    app.stamp(&staff, &card.qr).await.ok();
    assert_eq!(app.stamp(&staff, &card.qr).await.ok()["redeem_token"], Value::Null);
    app.redeem(&staff, &card.qr).await.refused("ROLE_FORBIDDEN");

    let offered = app.stamp(&admin, &card.qr).await.refused("CARD_FULL")["redeem_token"].text();
    app.redeem(&admin, offered.trim_start_matches("printed.")).await.refused("TOKEN_INVALID");
    let entry =
        with(member.clone(), json!({"sequence": app.redeem(&admin, &offered).await.ok()["sequence"]}));
    app.post("/staff/undo", entry).bearer(&admin).await.ok();

    owner.edit("counter", json!({"any_staff_redeem_printed": true})).await.ok();
    app.redeem(&staff, &card.qr).await.ok();
    let history = owner.get(&path_of(&member, "/history")).await.ok();
    assert_eq!(texts(&history["entries"], "identified_by"), ["PRINTED_CARD"; 6]);
}

#[tokio::test]
async fn the_holder_attaches_an_address_with_the_printed_code_and_keeps_the_stamps() {
    let (app, staff, admin) = cafe().await;
    let ((card, _), rosa) = (in_use(&app, &admin).await, app.sign_in(CAFE, "rosa@example.com").await);
    attach(&app, &rosa, &card.qr).await.invalid("code");
    attach(&app, &rosa, "AAAA-BBBB-CCCC-DDDD").await.refused("NOT_FOUND");
    attach(&app, &rosa, &app.blank_card(&admin).await.code).await.refused_because("CONFLICT", "card_blank");

    let typed = card.code.to_lowercase().replace('-', " ").replace('o', "0");
    for _ in 0..2 {
        assert_eq!(attach(&app, &rosa, &typed).await.ok()["card"]["stamps_count"], 1);
    }
    let stamped = app.stamp(&staff, &card.qr).await.ok();
    assert_eq!(stamped["member"], json!({"member_id": rosa.member_id, "name": "Rosa Parks"}));
    assert_eq!(app.get("/me/export").bearer(&rosa.token).await.ok()["printed_cards"], 1);
    app.assert_balances_equal_the_ledger().await;
}

#[tokio::test]
async fn no_card_takes_over_a_member_who_has_or_once_had_an_address() {
    let (app, _, admin) = cafe().await;
    let (owner, finder) = (Console::owner(&app, CAFE).await, app.sign_in(CAFE, "finder@example.com").await);
    let (attached, _) = in_use(&app, &admin).await;
    attach(&app, &app.sign_in(CAFE, "rosa@example.com").await, &attached.code).await.ok();

    let (by_owner, member) = in_use(&app, &admin).await;
    let seen = owner.get(&path_of(&member, "")).await.ok();
    owner.put(&path_of(&seen, "/contact"), from(&seen, json!({"email": "parks@example.com"}))).await.ok();

    // An admin's PIN can take a number away and give a card, and must not open an account by that.
    let client = owner.add_member("Ana", "+12025550111").await;
    owner.post(&path_of(&client, "/detach-phone"), from(&client, json!({}))).await.ok();
    let given = app.give_card(&admin, &client["member_id"].text()).await;

    for card in [attached, by_owner, given] {
        attach(&app, &finder, &card.code).await.refused_because("CONFLICT", "card_has_account");
    }
}

#[tokio::test]
async fn a_lost_card_is_replaced_and_a_revoked_or_foreign_one_gives_nothing() {
    let (app, staff, admin) = cafe().await;
    let ((lost, member), owner) = (in_use(&app, &admin).await, Console::owner(&app, CAFE).await);
    let (seen, (taken, _)) = (owner.get(&path_of(&member, "")).await.ok(), in_use(&app, &admin).await);
    let replace =
        |code: &str| owner.put(&path_of(&seen, "/printed-card"), from(&seen, json!({"code": code})));
    replace("nonsense").await.invalid("code");
    replace(&taken.qr).await.refused("CONFLICT");

    let new = app.give_card(&admin, &member["member_id"].text()).await;
    assert_eq!(app.stamp(&staff, &new.qr).await.ok()["card"]["stamps_count"], 2);
    assert_eq!(owner.delete(&path_of(&member, "/printed-card")).await.ok()["has_printed_card"], false);

    Console::owner(&app, ACME).await.edit("counter", json!({"printed_cards": true})).await.ok();
    let (foreign, _) = in_use(&app, &app.admin_staff(ACME).await).await;
    let finder = app.sign_in(CAFE, "finder@example.com").await;
    for card in [lost, new, foreign] {
        app.stamp(&staff, &card.qr).await.refused("TOKEN_INVALID");
        enrol(&app, &staff, &card).await.refused("TOKEN_INVALID");
        attach(&app, &finder, &card.code).await.refused("NOT_FOUND");
    }
}

#[tokio::test]
async fn a_member_with_no_address_is_listed_found_exported_announced_merged_and_retired() {
    let (app, staff, admin) = cafe().await;
    let (owner, receiver) = (Console::owner(&app, CAFE).await, Receiver::start().await);
    let endpoint = json!({"url": receiver.url(), "events": ["member.joined", "card.stamped"]});
    owner.post("/webhooks", endpoint).await.ok();
    let ((first, member), (second, other)) = (in_use(&app, &admin).await, in_use(&app, &admin).await);
    app.run_jobs().await;
    assert_eq!(receiver.take().len(), 4);

    let listed = owner.get("/members").await.ok();
    assert_eq!(texts(&listed["members"], "name"), ["Rosa Parks"; 2]);
    for typed in [&first.code, &first.qr] {
        assert_eq!(owner.find(typed).await, ["Rosa Parks"]);
    }
    let export = owner.get("/exports/members").await;
    assert_eq!(str::from_utf8(&export.bytes).unwrap().matches("Rosa Parks").count(), 2);

    let kept = owner.get(&path_of(&member, "")).await.ok();
    owner
        .post(&path_of(&kept, "/merge"), from(&kept, json!({"other_member_id": other["member_id"]})))
        .await
        .ok();
    assert_eq!(app.stamp(&staff, &second.qr).await.ok()["member"], member);
    app.stamp(&staff, &first.qr).await.refused("CARD_FULL");

    app.advance_minutes(800 * 24 * 60);
    let deadline = Instant::now() + Duration::from_mins(5);
    record::as_function("retention", regulars_retention::run(&app.app, deadline)).await.unwrap();
    app.run_jobs().await;
    assert!(app.stored("printed_card").await.is_empty() && !app.is_stored_anywhere("Rosa").await);
}
