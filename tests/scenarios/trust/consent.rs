use super::*;

async fn ask_for_link(app: &TestApp) -> (Pending, String) {
    let said = json!({"email": EMAIL, "method": "link", "name": "Mallory", "language": "de", "consent_marketing": true});
    (app.pending(CAFE, said).await, app.outbox.latest_link_token())
}

fn open_link<'a>(app: &'a TestApp, token: &str, binding: &Value) -> Call<'a> {
    app.post(
        "/vendors/corner-cafe/members/link/verify",
        json!({"link_token": token, "link_binding": binding}),
    )
}

fn profile(reply: &Value) -> Value {
    json!(["name", "language", "consent_marketing"].map(|field| &reply["member"][field]))
}

async fn history(owner: &Console<'_>, member: &Member) -> Value {
    let all = owner.every(&format!("/members/{}/consents?limit=1", member.member_id), "consents").await;
    let row = |it: &Value| json!([it["granted"], it["source"], it["address"], it["ended_by"]]);
    all.as_array().unwrap().iter().map(row).collect()
}

#[tokio::test]
async fn a_strangers_request_changes_nothing_however_the_member_answers_it() {
    let app = TestApp::start().await;
    let ana = app.sign_in(CAFE, EMAIL).await;
    edit_profile(&app, &ana, json!({"name": "Ana", "marketing": {"email": false}})).await.ok();
    let untouched = json!(["Ana", null, false]);

    let (pending, token) = ask_for_link(&app).await;
    assert_eq!(profile(&open_link(&app, &token, &Value::Null).await.ok()), untouched);
    assert_eq!(profile(&app.verify(&pending).await.ok()), untouched);

    app.set_policy(CAFE, json!({"link_elsewhere": "code"})).await;
    let (pending, token) = ask_for_link(&app).await;
    open_link(&app, &token, &Value::Null).await.refused_because("OTP_INVALID", "code_required");
    assert_eq!(profile(&app.verify_with(&pending, json!({"link_binding": "a guess"})).await.ok()), untouched);
}

#[tokio::test]
async fn the_members_own_request_still_counts_by_link_or_by_its_code() {
    for by_link in [true, false] {
        let app = TestApp::start().await;
        app.sign_in(CAFE, EMAIL).await;
        let (pending, token) = ask_for_link(&app).await;
        let binding = &pending.reply["link_binding"];
        let call = match by_link {
            true => open_link(&app, &token, binding),
            false => app.verify_with(&pending, json!({"link_binding": binding})),
        };
        assert_eq!(profile(&call.await.ok()), json!(["Mallory", "de", true]));
    }
}

#[tokio::test]
async fn a_members_no_is_recorded_when_consent_is_already_off_and_only_they_lift_it() {
    let app = TestApp::start().await;
    let (ana, owner) = (app.sign_in(CAFE, EMAIL).await, Console::owner(&app, CAFE).await);
    let key = owner.api_key().await;
    let choice = |granted| json!({"member": recipient(EMAIL), "marketing": {"email": granted}});
    for granted in [true, false] {
        put_by_key(&app, &key, "/members", choice(granted)).await.ok();
        app.advance_seconds(1);
    }

    edit_profile(&app, &ana, choice(false)).await.ok();

    assert_eq!(put_by_key(&app, &key, "/members", choice(true)).await.ok()["ignored"], json!(["marketing"]));
    write_member(&owner, &ana, Method::PATCH, "", choice(false)).await.ok();
    write_member(&owner, &ana, Method::PATCH, "", choice(true))
        .await
        .refused_because("CONFLICT", "member_refused");
    app.advance_seconds(1);
    edit_profile(&app, &ana, choice(true)).await.ok();
    assert_eq!(
        history(&owner, &ana).await,
        json!([
            [true, "MEMBER", EMAIL, null],
            [false, "MEMBER", null, "REPLACED"],
            [false, "API", EMAIL, "REPLACED"],
            [true, "API", EMAIL, "REPLACED"],
        ])
    );
}

#[tokio::test]
async fn consent_ends_with_its_address_whoever_changes_it_and_a_refusal_stays() {
    for (way, new) in [("owner", "+12025550122"), ("member", "+12025550122"), ("detach", "")] {
        let app = TestApp::start().await;
        let (ana, owner) = (app.sign_in(CAFE, PHONE).await, Console::owner(&app, CAFE).await);
        edit_profile(&app, &ana, json!({"marketing": {"sms": true, "whatsapp": false}})).await.ok();
        match way {
            "owner" => drop(write_member(&owner, &ana, Method::PUT, "/contact", recipient(new)).await.ok()),
            "member" => change_own_address(&app, &ana, new).await,
            _ => drop(write_member(&owner, &ana, Method::POST, "/detach-phone", json!({})).await.ok()),
        }

        assert_eq!(texts(&owner.member(&ana).await["marketing"], "channel"), ["whatsapp"], "{way}");
        assert_eq!(
            history(&owner, &ana).await[1],
            json!([true, "MEMBER", PHONE, "ADDRESS_CHANGED"]),
            "{way}"
        );
    }
}

#[tokio::test]
async fn consent_given_before_an_address_or_for_an_earlier_one_does_not_reach_it() {
    let app = TestApp::start().await;
    let (ana, owner) = (app.sign_in(CAFE, PHONE).await, Console::owner(&app, CAFE).await);
    edit_profile(&app, &ana, json!({"marketing": {"email": true}})).await.ok();
    let added = write_member(&owner, &ana, Method::PUT, "/contact", recipient(EMAIL)).await.ok();
    assert_eq!(added["consent_marketing"], false);

    let stale =
        json!({"member": {"phone_e164": PHONE, "email": "old@example.com"}, "marketing": {"email": true}});
    let synced = put_by_key(&app, &owner.api_key().await, "/members", stale).await.ok();
    assert_eq!(synced["ignored"], json!(["email", "marketing"]));
    assert_eq!(owner.member(&ana).await["consent_marketing"], false);
}

#[tokio::test]
async fn past_consent_follows_a_merge_is_exported_and_is_erased() {
    let app = TestApp::start().await;
    let (ana, twin) = (app.sign_in(CAFE, EMAIL).await, app.sign_in(CAFE, "twin@example.com").await);
    for granted in [true, false, true] {
        edit_profile(&app, &twin, json!({"marketing": {"email": granted}})).await.ok();
        app.advance_seconds(1);
    }
    let owner = Console::owner(&app, CAFE).await;
    write_member(&owner, &ana, Method::POST, "/merge", json!({"other_member_id": twin.member_id})).await.ok();
    app.run_jobs().await;

    let export = app.get("/me/export").bearer(&ana.token).await.ok();
    let addresses: Value =
        export["past_consents"].as_array().unwrap().iter().map(|it| it["address"].clone()).collect();
    assert_eq!(addresses, json!(["t•••@example.com", null, "twin@example.com"]));
    assert_eq!(export["member"]["consent_marketing"], false);

    app.delete("/me/account").bearer(&ana.token).await.ok();
    app.run_jobs().await;
    assert!(!app.is_stored_anywhere("twin@example.com").await);
}

#[tokio::test]
async fn the_members_export_leaves_out_why_a_stamp_was_undone() {
    let app = TestApp::start().await;
    let (ana, owner) = (app.sign_in(CAFE, EMAIL).await, Console::owner(&app, CAFE).await);
    app.visit(&app.stamper(CAFE).await, &ana).await.ok();
    write_member(&owner, &ana, Method::POST, "/history/1/undo", json!({"reason": "Suspected fraud"}))
        .await
        .ok();

    let export = app.get("/me/export").bearer(&ana.token).await.ok();
    assert_eq!(texts(&export["history"], "type"), ["UNDO", "STAMP"]);
    assert!(!export.to_string().contains("fraud"), "{export}");
}
