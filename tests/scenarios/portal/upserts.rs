use super::*;

#[tokio::test]
async fn a_loaded_customer_is_the_member_who_signs_in_with_either_address() {
    let app = TestApp::start().await;
    let system = System::of(&app, ACME).await;
    let customer = json!({"external_id": "c-1", "phone_e164": "082 123 4567", "email": "Ana@Example.com"});

    let replies = together((0..4).map(|_| system.upsert(customer.clone()))).await;

    assert_eq!(replies.iter().filter(|reply| reply.ok()["created"] == true).count(), 1);
    system.put("/members", json!({"member": {"external_id": "c-1"}, "name": "Ana Silva"})).await.ok();
    for contact in [ANA, "ana@example.com"] {
        let member = me(&app, &app.sign_in(ACME, contact).await).await["member"].take();
        assert!(replies.iter().all(|reply| reply.json["member_id"] == member["member_id"]));
        assert_eq!(member["name"], "Ana Silva");
    }
    system.upsert(json!({"external_id": "c-2"})).await.invalid("phone_e164");
}

#[tokio::test]
async fn names_of_different_members_are_a_conflict() {
    let app = TestApp::start().await;
    let system = System::of(&app, ACME).await;
    system.upsert(json!({"external_id": "c-1", "phone_e164": ANA})).await.ok();
    system.upsert(json!({"email": "ben@example.com"})).await.ok();

    for (member, field) in [
        (json!({"external_id": "c-1", "email": "ben@example.com"}), "email"),
        (json!({"phone_e164": ANA, "email": "ben@example.com"}), "email"),
        (json!({"external_id": "c-2", "phone_e164": ANA}), "external_id"),
    ] {
        assert_eq!(system.upsert(member).await.refused("CONFLICT")["field"], field);
    }
    assert_eq!(
        system.upsert(json!({"external_id": "c-2", "email": "ben@example.com"})).await.ok()["created"],
        false
    );
}

#[tokio::test]
async fn a_key_neither_changes_nor_adds_a_way_to_sign_in() {
    let app = TestApp::start().await;
    let system = System::of(&app, ACME).await;
    let id = system.upsert(json!({"external_id": "c-1", "phone_e164": ANA})).await.ok()["member_id"].text();

    let other = json!({"external_id": "c-1", "phone_e164": "+27827654321", "email": "other@example.com"});
    assert_eq!(system.upsert(other).await.ok()["ignored"], json!(["phone_e164", "email"]));

    for contact in ["+27827654321", "other@example.com"] {
        assert_ne!(app.sign_in(ACME, contact).await.member_id, id);
    }
    assert_eq!(app.sign_in(ACME, ANA).await.member_id, id);
}

#[tokio::test]
async fn a_sync_does_not_undo_a_members_refusal_of_marketing() {
    let app = TestApp::start().await;
    let system = System::of(&app, ACME).await;
    let sync = || system.put("/members", json!({"member": recipient(ANA), "marketing": {"sms": true}}));
    sync().await.ok();
    let ana = app.sign_in(ACME, ANA).await;
    assert_eq!(me(&app, &ana).await["member"]["consent_marketing"], true);

    app.patch("/me/profile", json!({"marketing": {"sms": false}})).bearer(&ana.token).await.ok();

    assert_eq!(sync().await.ok()["ignored"], json!(["marketing"]));
    assert_eq!(me(&app, &ana).await["member"]["consent_marketing"], false);
}
