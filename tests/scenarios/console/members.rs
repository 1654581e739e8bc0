use serde_json::json;

use super::{Console, from, path_of, race, texts};
use crate::support::*;

const NEW_PHONE: &str = "+27825550123";

async fn is_signed_in(app: &TestApp, member: &Member) -> bool {
    app.get("/me/card").bearer(&member.token).await.outcome() == "OK"
}

#[tokio::test]
async fn a_member_made_in_the_console_is_the_one_who_later_signs_in() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, STUDIO).await;
    let new = json!({"name": "Bo", "phone_e164": "07400 123999", "email": "Bo@Example.com"});

    let made = admin.post("/members", new.clone()).await.ok();

    assert!(app.outbox.all().is_empty());
    assert_eq!((&made["email"], &made["phone_verified"]), (&json!("bo@example.com"), &json!(false)));
    let bo = app.sign_in(STUDIO, "+447400123999").await;
    assert_eq!(bo.member_id, made["member_id"].text());
    assert_eq!(admin.member(&bo).await["phone_verified"], true);

    assert_eq!(admin.post("/members", new).await.refused("CONFLICT")["field"], "phone_e164");
    assert_eq!(
        admin.post("/members", recipient("bo@example.com")).await.refused("CONFLICT")["field"],
        "email"
    );
    admin.post("/members", json!({"name": "Nobody", "email": ""})).await.invalid("phone_e164");
    admin.post("/members", json!({"email": "bo"})).await.invalid("email");
    let twin = || admin.post("/members", recipient("twin@example.com"));
    assert_eq!(race(&app, twin(), twin()).await, ["CONFLICT", "OK"]);
}

#[tokio::test]
async fn an_admin_sees_a_members_card_history_and_sessions_and_ends_the_sessions() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;
    app.visit(&app.stamper(ACME).await, &thandi).await.ok();

    let shown = admin.member(&thandi).await;
    assert_eq!((&shown["name"], &shown["card"]["stamps_count"]), (&json!("Thandi Nkosi"), &json!(10)));
    let history = admin.every(&path_of(&shown, "/history?limit=1"), "entries").await;
    assert_eq!(texts(&history, "identified_by"), ["ROTATING_CODE", "IMPORT"]);
    let sessions = async || admin.get(&path_of(&shown, "/sessions")).await.ok()["sessions"].take();
    assert_eq!(texts(&sessions().await, "ip"), ["192.0.2.1"]);

    admin.delete(&path_of(&shown, "/sessions")).await.ok();
    assert!(!is_signed_in(&app, &thandi).await);
    assert_eq!(sessions().await, json!([]));
}

#[tokio::test]
async fn of_two_admins_editing_a_member_the_second_gets_a_conflict() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let ana = admin.add_member("Ana", "ana@example.com").await;
    let edit = |seen, change| admin.patch(&path_of(&ana, ""), from(seen, change));

    let saved = edit(&ana, json!({"marketing": {"email": true}})).await.ok();
    assert_eq!((&saved["name"], &saved["marketing"][0]["source"]), (&json!("Ana"), &json!("VENDOR")));
    assert_eq!(edit(&ana, json!({"name": "Late"})).await.refused("CONFLICT")["field"], "revision");
    edit(&saved, json!({"name": "x".repeat(101)})).await.invalid("name");

    let outcomes =
        race(&app, edit(&saved, json!({"name": "Bea"})), edit(&saved, json!({"name": "Cat"}))).await;
    assert_eq!(outcomes, ["CONFLICT", "OK"]);
    assert_eq!([admin.find("Bea").await, admin.find("Cat").await].concat().len(), 1);
}

#[tokio::test]
async fn the_owner_changes_a_phone_which_ends_sessions_and_tells_the_old_number() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;
    owner.add_member("Ana", "ana@example.com").await;
    app.advance_minutes(1);
    let code_to_old_number = app.pending(ACME, recipient(ALMOST_THERE)).await;
    let seen = owner.member(&thandi).await;
    let change = |contact| owner.put(&path_of(&seen, "/contact"), from(&seen, recipient(contact)));

    assert_eq!(change("ana@example.com").await.refused("CONFLICT")["field"], "email");
    change(ALMOST_THERE).await.invalid("phone_e164");
    let sent = app.outbox.all().len();
    assert_eq!(change(NEW_PHONE).await.ok()["phone_verified"], false);

    app.run_jobs().await;
    assert_eq!((app.outbox.all().len(), app.outbox.latest().to.as_str()), (sent + 1, ALMOST_THERE));
    assert!(!is_signed_in(&app, &thandi).await);
    app.verify(&code_to_old_number).await.refused("OTP_INVALID");
    let again = app.sign_in(ACME, NEW_PHONE).await;
    assert_eq!((&again.member_id, &app.wallet(&again).await["card"]), (&thandi.member_id, &seen["card"]));
}

#[tokio::test]
async fn a_new_email_removes_the_password() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ATLAS).await;
    let ana = app.sign_in(ATLAS, "ana@example.com").await;
    let password = json!({"new_password": "correct horse battery"});
    let set = contract::operations().into_iter().find(|it| it.id == "change_password").unwrap();
    app.call(set.method, &set.path).bearer(&ana.token).json(password).await.ok();
    let seen = owner.member(&ana).await;

    let saved = owner.put(&path_of(&seen, "/contact"), from(&seen, recipient("new@example.com"))).await.ok();

    assert_eq!((&seen["has_password"], &saved["has_password"]), (&json!(true), &json!(false)));
}

#[tokio::test]
async fn a_recycled_number_is_detached_and_its_new_holder_starts_afresh() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let pending = app.pending(ACME, json!({"phone_e164": ALMOST_THERE, "consent_marketing": true})).await;
    let stranger = Member::from(app.verify(&pending).await.ok());
    let detach = |seen| admin.post(&path_of(seen, "/detach-phone"), from(seen, json!({})));
    let seen = admin.member(&stranger).await;

    let saved = detach(&seen).await.ok();

    app.run_jobs().await;
    assert_eq!(app.outbox.all().len(), 1, "the stranger was told");
    assert_eq!((&saved["phone_e164"], &saved["consent_marketing"]), (&json!(null), &json!(false)));
    assert_eq!(saved["card"]["stamps_count"], 9);
    assert!(!is_signed_in(&app, &stranger).await);
    detach(&saved).await.refused("CONFLICT");
    app.advance_minutes(1);
    assert_eq!(app.wallet(&app.sign_in(ACME, ALMOST_THERE).await).await["card"]["stamps_count"], 0);
}

#[tokio::test]
async fn erasure_leaves_the_ledger_and_no_trace_of_the_person() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let thandi = app.sign_in(ACME, ALMOST_THERE).await;
    let path = path_of(&owner.member(&thandi).await, "");
    assert!(app.is_stored_anywhere("nkosi").await);

    owner.delete(&path).await.ok();
    app.run_jobs().await;

    for trace in ["Nkosi", "nkosi", "thandi", ALMOST_THERE] {
        assert!(!app.is_stored_anywhere(trace).await, "{trace}");
    }
    owner.get(&path).await.refused("NOT_FOUND");
    owner.delete(&path).await.refused("NOT_FOUND");
    assert_eq!(owner.get("/members").await.ok()["members"], json!([]));
    let entry = owner.get("/ledger").await.ok()["entries"][0].take();
    assert_eq!((&entry["stamps"], &entry["member_erased"]), (&json!(9), &json!(true)));
}

#[tokio::test]
async fn a_member_records_the_branch_they_joined_at_without_another_round_trip() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let (main, harbour) = (admin.named("branches", "Main Road").await, admin.add_branch("Harbour").await);
    let foreign = Console::admin(&app, CAFE).await.named("branches", "Fifth and Elm").await;

    for (email, named, recorded) in [
        ("a@example.com", &harbour["branch_id"], &harbour["branch_id"]),
        ("a@example.com", &main["branch_id"], &harbour["branch_id"]),
        ("b@example.com", &foreign["branch_id"], &json!(null)),
        ("c@example.com", &json!("torn-post"), &json!(null)),
    ] {
        app.advance_minutes(1);
        let pending = app.pending(ACME, json!({"email": email, "branch_id": named})).await;
        let (reply, round_trips) = app.counting_round_trips(app.verify(&pending)).await;
        assert_eq!((&admin.member(&reply.ok().into()).await["branch_id"], round_trips), (recorded, 3));
    }
}
