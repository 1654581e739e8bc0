use regulars_core::base::secrets::Secret;
use serde_json::json;

use super::{Console, from, path_of, race, texts};
use crate::support::*;

async fn me(app: &TestApp, token: &str) -> String {
    app.get("/staff/me").bearer(token).await.outcome().to_owned()
}

#[tokio::test]
async fn a_branch_is_made_renamed_and_deactivated_once_its_staff_have_left() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    admin.post("/branches", json!({"name": " "})).await.invalid("name");
    assert_eq!(
        admin.post("/branches", json!({"name": "main road"})).await.refused("CONFLICT")["field"],
        "name"
    );
    app.advance_seconds(1);
    let made = admin.add_branch("Harbor").await;
    let harbour = admin.put(&path_of(&made, ""), with(made.clone(), json!({"name": "Harbour"}))).await.ok();
    assert_eq!(admin.set_active(&made, true).await.refused("CONFLICT")["field"], "revision");
    assert_eq!(texts(&admin.get("/branches").await.ok()["branches"], "name"), ["Main Road", "Harbour"]);

    let zola = admin.hire(&harbour, json!({})).await.ok()["staff"].take();
    assert_eq!(admin.set_active(&harbour, false).await.refused("CONFLICT")["field"], "active");
    admin.post(&path_of(&zola, "/disable"), json!({})).await.ok();
    admin.set_active(&harbour, false).await.ok();

    admin.hire(&harbour, json!({})).await.invalid("branch_id");
    admin.post(&path_of(&zola, "/enable"), json!({})).await.invalid("branch_id");
    let sipho = with(admin.named("staff", "Sipho").await, json!({"branch_id": harbour["branch_id"]}));
    admin.put(&path_of(&sipho, ""), sipho).await.invalid("branch_id");
}

#[tokio::test]
async fn the_last_active_branch_stays_even_when_two_are_deactivated_at_once() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    for name in ["Sipho", "Lerato"] {
        owner.delete(&path_of(&owner.named("staff", name).await, "")).await.ok();
    }
    let main = owner.named("branches", "Main Road").await;
    assert!(owner.set_active(&main, false).await.refused("CONFLICT")["message"].text().contains("last"));
    let harbour = owner.add_branch("Harbour").await;

    let outcomes = race(&app, owner.set_active(&main, false), owner.set_active(&harbour, false)).await;

    assert_eq!(outcomes, ["CONFLICT", "OK"]);
    let branches = owner.get("/branches").await.ok()["branches"].take();
    assert_ne!(branches[0]["active"], branches[1]["active"]);
}

#[tokio::test]
async fn nobody_is_hired_into_a_branch_as_it_closes_and_one_pin_goes_to_one_person() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let harbour = owner.add_branch("Harbour").await;
    let outcomes = race(&app, owner.set_active(&harbour, false), owner.hire(&harbour, json!({}))).await;
    assert_eq!(outcomes.iter().filter(|outcome| *outcome == "OK").count(), 1, "{outcomes:?}");

    let main = owner.named("branches", "Main Road").await;
    let hire = || owner.hire(&main, json!({"pin": "305718"}));
    assert_eq!(race(&app, hire(), hire()).await, ["CONFLICT", "OK"]);
}

#[tokio::test]
async fn a_generated_pin_is_shown_once_and_a_trivial_or_taken_one_is_refused() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let main = owner.named("branches", "Main Road").await;

    let hired = owner.hire(&main, json!({})).await.ok();
    app.pin_login(ACME, &hired["pin"].text()).await.ok();
    assert_eq!(owner.named("staff", "Zola").await, hired["staff"]);
    assert!(!app.is_stored_anywhere(&hired["pin"].to_string()).await);

    let trivial = ["000000", "123456", "654321", "890123", "121212", "123123", "112233", "123321", "147258"];
    for pin in trivial.into_iter().chain(["100000", "1234567890", "12345", "abcdef"]) {
        owner.hire(&main, json!({"pin": pin})).await.invalid("pin");
    }
    let peppers = format!("a newer pepper,{}", test_secret(Secret::PinPepper));
    let rotated = app.restarted_with(&[("PIN_PEPPER", &peppers)]).await;
    let owner = Console { app: &rotated, ..owner };
    assert_eq!(owner.hire(&main, json!({"pin": "482915"})).await.refused("CONFLICT")["field"], "pin");
    assert_eq!(
        owner.hire(&main, json!({"pin": "591837"})).await.ok()["pin"],
        "591837",
        "the cafe's is free here"
    );
}

#[tokio::test]
async fn admin_staff_cannot_keep_asking_whether_pins_are_taken() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let main = admin.named("branches", "Main Road").await;
    for _ in 0..30 {
        admin.hire(&main, json!({"pin": "482915"})).await.refused("CONFLICT");
    }
    admin.hire(&main, json!({"pin": "482915"})).await.refused_because("RATE_LIMITED", "pin_choices");
    admin.hire(&main, json!({})).await.ok();
}

#[tokio::test]
async fn disabling_resetting_moving_and_deleting_each_end_sessions_at_once() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let sipho = admin.named("staff", "Sipho").await;
    let login = async |pin: &str| app.pin_login(ACME, pin).await.ok()["staff_token"].text();

    let shift = login("482915").await;
    admin.post(&path_of(&sipho, "/disable"), json!({})).await.ok();
    assert_eq!(me(&app, &shift).await, "STAFF_DISABLED");
    app.pin_login(ACME, "482915").await.refused("UNAUTHENTICATED");
    let enabled = admin.post(&path_of(&sipho, "/enable"), json!({})).await.ok();
    assert_eq!(me(&app, &shift).await, "UNAUTHENTICATED");

    let shift = login("482915").await;
    admin.post(&path_of(&sipho, "/pin"), from(&sipho, json!({}))).await.refused("CONFLICT");
    let reset = admin.post(&path_of(&sipho, "/pin"), from(&enabled, json!({}))).await.ok();
    assert_eq!(me(&app, &shift).await, "UNAUTHENTICATED");
    app.pin_login(ACME, "482915").await.refused("UNAUTHENTICATED");

    let (pin, path) = (reset["pin"].text(), path_of(&sipho, ""));
    let shift = login(&pin).await;
    let renamed = admin.put(&path, with(reset["staff"].clone(), json!({"name": "Sipho D"}))).await.ok();
    app.visit(&shift, &app.sign_in(ACME, ALMOST_THERE).await).await.ok();
    let harbour = admin.add_branch("Harbour").await;
    admin.put(&path, with(renamed, json!({"branch_id": harbour["branch_id"]}))).await.ok();
    assert_eq!(me(&app, &shift).await, "UNAUTHENTICATED");

    let shift = login(&pin).await;
    admin.delete(&path).await.ok();
    assert_eq!(me(&app, &shift).await, "UNAUTHENTICATED");
    assert_eq!(admin.get("/ledger").await.ok()["entries"][0]["staff_name"], "Sipho D");
    admin.hire(&harbour, json!({"pin": pin})).await.ok();
}

#[tokio::test]
async fn only_the_owner_makes_or_touches_admin_staff() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::owner(&app, ACME).await, Console::admin(&app, ACME).await);
    let main = owner.named("branches", "Main Road").await;
    let zola = owner.hire(&main, json!({"role": "ADMIN"})).await.ok()["staff"].take();
    let promoted = with(owner.named("staff", "Sipho").await, json!({"role": "ADMIN"}));

    for call in [
        admin.hire(&main, json!({"role": "ADMIN"})),
        admin.put(&path_of(&promoted, ""), promoted.clone()),
        admin.put(&path_of(&zola, ""), with(zola.clone(), json!({"role": "STAMPER"}))),
        admin.post(&path_of(&zola, "/pin"), from(&zola, json!({}))),
        admin.post(&path_of(&zola, "/disable"), json!({})),
        admin.post(&path_of(&zola, "/enable"), json!({})),
        admin.delete(&path_of(&zola, "")),
    ] {
        call.await.refused("ROLE_FORBIDDEN");
    }
    assert_eq!(owner.put(&path_of(&promoted, ""), promoted).await.ok()["role"], "ADMIN");
}

#[tokio::test]
async fn another_vendors_branches_staff_and_members_are_not_found() {
    let app = TestApp::start().await;
    let (acme, cafe) = (Console::owner(&app, ACME).await, Console::owner(&app, CAFE).await);
    let (branch, staff) =
        (cafe.named("branches", "Fifth and Elm").await, cafe.named("staff", "Jordan").await);
    let more = json!({"marketing": null, "reason": "A slip", "other_member_id": uuid::Uuid::new_v4(), "code": "ODG7-D7IS-E4QP-KNJS"});
    let member = with(cafe.add_member("Dana", "+12025550101").await, more);

    let mut tried = 0;
    // The portal's writes need bodies of their own. `platform::audited` replays each as another vendor.
    let is_portal_write = |it: &contract::Operation| {
        it.has_body
            && ["/appointments", "/details", "/documents", "/points"]
                .iter()
                .any(|part| it.path.contains(part))
    };
    let operations = contract::operations().into_iter().filter(|it| it.path.starts_with("/api/v1/admin/"));
    for operation in operations.filter(|it| !is_portal_write(it)) {
        for (id, record) in [("branch_id", &branch), ("staff_id", &staff), ("member_id", &member)] {
            if let Some((start, end)) = operation.path.split_once(&format!("{{{id}}}")) {
                let path = format!("{start}{}{end}", record[id].text());
                let path = contract::Operation { path, ..operation.clone() }.path_at(ACME);
                let call = app.call(operation.method.clone(), &path);
                call.bearer(&acme.token).json(record.clone()).await.refused("NOT_FOUND");
                tried += 1;
            }
        }
    }
    assert!(tried >= 14, "only {tried} operations were tried");
    acme.hire(&branch, json!({})).await.invalid("branch_id");
    let at_their_branch = json!({"email": "ana@example.com", "branch_id": branch["branch_id"]});
    acme.post("/members", at_their_branch).await.invalid("branch_id");
    assert!(acme.find("Dana").await.is_empty() && acme.find("+12025550101").await.is_empty());
}

#[tokio::test]
async fn a_branch_keeps_its_address_until_an_edit_names_it() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let create = |address: &str| admin.post("/branches", json!({"name": "Harbour", "address_text": address}));
    create(&"x".repeat(301)).await.invalid("address_text");
    create(" 1 Quay St\r\nCape Town ").await.ok();

    for (change, address) in [
        (json!({}), json!("1 Quay St\nCape Town")),
        (json!({"address_text": "2 Dock Rd"}), json!("2 Dock Rd")),
        (json!({"address_text": ""}), json!(null)),
    ] {
        let seen = admin.named("branches", "Harbour").await;
        let edit = from(&seen, with(json!({"name": "Harbour", "active": true}), change));
        admin.put(&path_of(&seen, ""), edit).await.ok();
        assert_eq!(admin.named("branches", "Harbour").await["address_text"], address);
    }
}
