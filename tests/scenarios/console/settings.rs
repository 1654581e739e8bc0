use serde_json::json;

use super::{Console, from, race, texts};
use crate::support::*;

#[tokio::test]
async fn business_details_reach_the_public_page_and_bad_ones_name_their_field() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::owner(&app, ACME).await, Console::admin(&app, ACME).await);

    let saved = admin.edit("business", json!({"trading_name": " Acme Wash ", "language": "pt"})).await.ok();
    assert_eq!(saved, admin.vendor().await);
    assert_eq!(saved["join_url"], "https://cards.example.com/v/acme-carwash");
    let public = app.get("/vendors/acme-carwash/public").await.ok();
    assert_eq!((&public["trading_name"], &public["language"]), (&json!("Acme Wash"), &json!("pt")));

    for (field, bad) in [("trading_name", ""), ("time_zone", "Mars/Base"), ("country", "South Africa")] {
        owner.edit("business", json!({field: bad})).await.invalid(&format!("business.{field}"));
    }
    admin.edit("business", json!({"country": "GB"})).await.refused("ROLE_FORBIDDEN");
    assert_eq!(owner.edit("business", json!({"country": "gb"})).await.ok()["business"]["country"], "GB");
}

#[tokio::test]
async fn of_two_admins_editing_the_vendor_the_second_gets_a_conflict() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::owner(&app, ACME).await, Console::admin(&app, ACME).await);
    let titled = |seen, title: &str| from(seen, json!({"branding": {"card_title": title}}));

    let seen = owner.vendor().await;
    let saved = owner.put("/branding", titled(&seen, "First")).await.ok();
    assert_eq!(
        admin.put("/branding", titled(&seen, "Second")).await.refused("CONFLICT")["field"],
        "revision"
    );
    assert_eq!(admin.vendor().await["branding"]["card_title"], "First");

    let (one, other) =
        (owner.put("/branding", titled(&saved, "A")), admin.put("/branding", titled(&saved, "B")));
    assert_eq!(race(&app, one, other).await, ["CONFLICT", "OK"]);
    let edits = app.stored("audit_entry").await.into_iter().filter(|it| it["action"] == "branding.edit");
    assert_eq!(edits.count(), 2);
    owner.put("/branding", json!({"branding": {}})).await.invalid("revision");
}

#[tokio::test]
async fn a_longer_cooldown_applies_to_the_next_stamp() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let (member, staff) = (app.sign_in(ACME, "ana@example.com").await, app.stamper(ACME).await);

    owner.edit("counter", json!({"shift_hours": 25})).await.invalid("counter.shift_hours");
    owner.edit("counter", json!({"cooldown_minutes": -1})).await.invalid("counter.cooldown_minutes");
    owner.edit("counter", json!({"cooldown_minutes": 90})).await.ok();

    app.visit(&staff, &member).await.ok();
    app.advance_minutes(60);
    assert_eq!(app.visit(&staff, &member).await.refused("COOLDOWN_ACTIVE")["retry_after_seconds"], 1800);
}

#[tokio::test]
async fn the_sign_in_policy_is_filled_from_a_preset_and_stays_under_the_ceilings() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let ceilings =
        json!({"budgets": {"phone_messages": 10, "emails": 50}, "countries": {"only": ["ZA", "NA"]}});
    app.edit_vendor(ACME, |vendor| vendor["ceilings"] = ceilings.clone()).await;

    let shown = owner.edit("sign_in", json!({})).await.ok()["sign_in"].take();
    assert_eq!((&shown["budgets"], &shown["countries"]), (&ceilings["budgets"], &ceilings["countries"]));
    for (change, field) in [
        (json!({"budgets": {"phone_messages": 11, "emails": 50}}), "sign_in.budgets.phone_messages"),
        (json!({"budgets": {"phone_messages": 10, "emails": 51}}), "sign_in.budgets.emails"),
        (json!({"countries": "all"}), "sign_in.countries"),
        (json!({"countries": {"only": ["ZA", "GB"]}}), "sign_in.countries"),
        (json!({"channels": []}), "sign_in.channels"),
    ] {
        owner.edit("sign_in", change).await.invalid(field);
    }

    let presets = owner.get("/sign-in-presets").await.ok()["presets"].take();
    assert_eq!(texts(&presets, "preset"), ["loyalty", "portal", "client-area", "app", "known-customers"]);
    for preset in presets.as_array().unwrap() {
        assert_eq!(&owner.edit("sign_in", preset.clone()).await.ok()["sign_in"], preset);
    }
    let by_phone = app.request_code(ACME, recipient(ALMOST_THERE)).await;
    by_phone.refused_because("VALIDATION_FAILED", "channel_not_allowed");
}

#[tokio::test]
async fn a_new_program_applies_to_new_cards_while_cards_in_progress_keep_their_terms() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let (thandi, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    let create = async |stamps: u32| {
        let terms = json!({"program": {"stamps_required": stamps, "reward_title": "A wax"}});
        admin.post("/programs", admin.fresh(terms).await).await
    };
    let activate = async |choice| admin.put("/programs/active", admin.fresh(choice).await).await;

    create(1).await.invalid("program.stamps_required");
    assert_eq!(create(5).await.ok()["program"]["version"], 2);
    assert_eq!(app.wallet(&thandi).await["program"]["reward_title"], "A free full wash");
    let filled = app.visit(&staff, &thandi).await.ok();
    assert_eq!(
        app.redeem(&staff, &filled["redeem_token"].text()).await.ok()["new_card"]["stamps_required"],
        5
    );

    activate(json!({"version": 3})).await.invalid("version");
    activate(json!({})).await.invalid("version");
    activate(json!({"version": null})).await.ok();
    assert_eq!(app.wallet(&thandi).await["card"], json!(null));
    assert_eq!(activate(json!({"version": 1})).await.ok()["program"]["stamps_required"], 10);
    assert_eq!(create(6).await.ok()["program"]["version"], 3);
    let all = admin.every("/programs?limit=2", "programs").await;
    assert_eq!([0, 1, 2].map(|at| all[at]["stamps_required"].clone()), [6, 5, 10]);
    assert_eq!(admin.get("/programs").await.ok()["active_version"], 3);
}
