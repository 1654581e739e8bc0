use super::*;

const A_YEAR: u64 = 365 * DAY;

/// The studio's client signs in by phone, and says `more` when asking for the code.
async fn by_phone(app: &TestApp, more: Value) -> Value {
    app.advance_minutes(10);
    app.verify(&app.pending(STUDIO, with(json!({"phone_e164": CLIENT, "method": "code"}), more)).await)
        .await
        .ok()
}

async fn reads_documents(app: &TestApp, signed_in: &Value) -> String {
    app.get("/me/documents").bearer(&signed_in["member_token"].text()).await.outcome().to_owned()
}

async fn write_client(app: &TestApp, method: Method, rest: &str, body: Value) -> Value {
    let owner = Console::owner(app, STUDIO).await;
    let seen = owner.get("/members").await.ok()["members"][0].take();
    owner.call(method, &path_of(&seen, rest)).json(from(&seen, body)).await.ok()
}

/// The client has an email address too, and the studio signs in by either.
async fn studio_with_email() -> TestApp {
    let app = TestApp::start().await;
    app.set_policy(STUDIO, json!({"channels": ["sms", "email"]})).await;
    write_client(&app, Method::PUT, "/contact", recipient(EMAIL)).await;
    app.run_jobs().await;
    app.advance_minutes(A_YEAR);
    app
}

#[tokio::test]
async fn a_recycled_number_opens_the_card_and_no_other_operation() {
    let app = studio_with_email().await;
    let signed_in =
        by_phone(&app, json!({"name": "New Holder", "language": "de", "consent_marketing": true})).await;
    let token = signed_in["member_token"].text();
    assert_eq!(signed_in["card_only"], true);

    let for_members = |it: &contract::Operation| it.roles.as_deref() == Some(&["member".to_owned()]);
    let mut shown = vec![signed_in];
    for operation in contract::operations().into_iter().filter(for_members) {
        let path = operation
            .path_at(STUDIO)
            .replace("by-number/1", "by-number/quote")
            .replace("/1/1", "/2030/family");
        let mut call = app.call(operation.method.clone(), &path).bearer(&token);
        if operation.has_body {
            call = call.json(crate::authorization::body(&operation));
        }
        match operation.id.as_str() {
            "me" | "my_card" => shown.push(call.await.ok()),
            "member_logout" | "rotate_session" => {}
            id => assert_eq!(call.await.json["error"]["reason"], "second_proof_required", "{id}"),
        }
    }
    let shown = json!(shown).to_string();
    assert!(
        ["Alex", EMAIL, "Harbour", "Headshots", "Welcome"].iter().all(|it| !shown.contains(it)),
        "{shown}"
    );

    let rotated = app.post("/me/session/rotate", json!({})).bearer(&token).await.ok();
    assert_eq!(reads_documents(&app, &rotated).await, "ROLE_FORBIDDEN");
    app.post("/me/logout", json!({})).bearer(&rotated["member_token"].text()).await.ok();
    let record = Console::owner(&app, STUDIO).await.get("/members").await.ok()["members"][0].take();
    assert_eq!(
        json!([record["name"], record["language"], record["consent_marketing"], record["card_only_since"]]),
        json!(["Alex Morgan", null, false, app.now()])
    );
}

#[tokio::test]
async fn the_email_is_told_once_and_only_the_members_own_browser_confirms_the_number() {
    let app = studio_with_email().await;
    let stranger = by_phone(&app, json!({})).await;
    assert_eq!(by_phone(&app, json!({"device_token": stranger["device_token"]})).await["card_only"], true);
    app.run_jobs().await;
    let told = app.outbox.to(EMAIL);
    assert!(told.len() == 1 && told[0].text.contains("with your phone number"));

    let alex = app.verify(&app.pending(STUDIO, recipient(EMAIL)).await).await.ok();
    assert_eq!(reads_documents(&app, &alex).await, "OK");
    assert_eq!(reads_documents(&app, &stranger).await, "ROLE_FORBIDDEN");
    assert_eq!(by_phone(&app, json!({})).await["card_only"], true);

    assert_eq!(by_phone(&app, json!({"device_token": alex["device_token"]})).await["card_only"], false);
    assert_eq!(by_phone(&app, json!({})).await["card_only"], false);
}

#[tokio::test]
async fn a_new_number_signs_the_old_ones_holder_out() {
    let app = studio_with_email().await;
    let stranger = by_phone(&app, json!({})).await;
    change_own_address(&app, &app.sign_in(STUDIO, EMAIL).await, "+447400123999").await;
    assert_eq!(reads_documents(&app, &stranger).await, "UNAUTHENTICATED");
}

#[tokio::test]
async fn the_owners_word_opens_the_waiting_session() {
    let app = TestApp::start().await;
    app.advance_minutes(A_YEAR);
    let waiting = by_phone(&app, json!({})).await;
    assert_eq!(reads_documents(&app, &waiting).await, "ROLE_FORBIDDEN");
    app.run_jobs().await;
    let told = app.outbox.to("owner@north-studio.example").remove(0);
    assert!(
        told.link().unwrap().ends_with(&format!("/admin/members/{}", waiting["member"]["member_id"].text()))
    );

    assert_eq!(
        write_client(&app, Method::POST, "/confirm-phone", json!({})).await["card_only_since"],
        Value::Null
    );
    assert_eq!(reads_documents(&app, &waiting).await, "OK");
}

#[tokio::test]
async fn a_sign_in_or_a_kept_appointment_counts_and_an_edit_by_the_vendor_does_not() {
    for (sign, is_card_only) in [("sign-in", false), ("appointment", false), ("edit", true)] {
        let app = TestApp::start().await;
        app.advance_minutes(200 * DAY);
        let kept = json!({"title": "Prints", "starts_at": app.now(), "status": "COMPLETED"});
        match sign {
            "sign-in" => by_phone(&app, json!({})).await,
            "appointment" => write_client(&app, Method::POST, "/appointments", kept).await,
            _ => write_client(&app, Method::PATCH, "", json!({"name": "Alex M"})).await,
        };
        app.advance_minutes(200 * DAY);
        assert_eq!(by_phone(&app, json!({})).await["card_only"], is_card_only, "{sign}");
    }
}

#[tokio::test]
async fn the_vendor_sets_the_months_and_a_stamp_counts_only_before_the_doubt() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    assert_eq!(owner.vendor().await["dormancy"], json!({"months": 12}));
    owner.edit("dormancy", json!({"months": 0})).await.invalid("dormancy.months");
    owner.edit("dormancy", json!({"months": 1})).await.ok();
    let sign_in = async || app.verify(&app.pending(ACME, recipient(ALMOST_THERE)).await).await.ok();
    app.advance_minutes(20 * DAY);
    let staff = app.stamper(ACME).await;
    app.stamp(&staff, &app.look_up(&staff, ALMOST_THERE).await.ok()["look_up_token"].text()).await.ok();
    app.advance_minutes(20 * DAY);
    assert_eq!(sign_in().await["card_only"], false);

    app.advance_minutes(31 * DAY);
    let card = app.get("/me/card").bearer(&sign_in().await["member_token"].text()).await.ok();
    app.redeem(&app.stamper(ACME).await, &card["rotating_token"]["token"].text()).await.ok();
    assert_eq!(sign_in().await["card_only"], true);
}
