use super::*;

const PERSONAL: [&str; 7] =
    ["crm-77", "Long Street", "Blue Polo", "Ceramic coat", "Silva's wax", "Scratched bonnet", "full-detail"];

#[tokio::test]
async fn all_that_the_portal_holds_is_exported_and_then_erased() {
    let app = TestApp::start().await;
    let (shop, system) = (Shop::open(&app).await, System::of(&app, ACME).await);
    let (reference, id) = (json!({"external_id": "crm-77", "phone_e164": ANA}), shop.ana["member_id"].text());
    let details = json!({"address": "1 Long Street", "fields": [{"label": "Car", "value": "Blue Polo"}]});
    system.put("/members", json!({"member": reference, "details": details})).await.ok();
    // More than one round of the sweep takes.
    for hours in 0..26 {
        let appointment = json!({"title": "Ceramic coat", "starts_at": hours_from_now(&app, hours)});
        let body = json!({"member": reference, "external_id": format!("crm-77/{hours}"), "appointment": appointment});
        system.put("/appointments", body).await.ok();
    }
    shop.points(5).header("idempotency-key", "a").await.ok();
    let quote = shop.sent_quote(json!({"body_markdown": "Scratched bonnet"})).await;
    let ana = app.sign_in(ACME, ANA).await;
    shop.send(&quote, Some("sms")).await.ok();

    let export = app.get("/me/export").bearer(&ana.token).await.ok();
    assert!(PERSONAL.iter().all(|text| export.to_string().contains(text)), "{export}");
    assert_eq!(export["portal"]["appointments"].as_array().unwrap().len(), 26);
    let messages = app.outbox.to(ANA).len();
    app.delete("/me/account").bearer(&ana.token).await.ok();

    system.context("external_id=crm-77").await.refused("NOT_FOUND");
    system.context(&format!("member_id={id}")).await.refused("NOT_FOUND");
    shop.owner.get(&shop.document_path(&quote)).await.refused("NOT_FOUND");
    shop.points(5).await.refused("NOT_FOUND");
    app.run_jobs().await;
    for text in PERSONAL.into_iter().chain([ANA]) {
        assert!(!app.is_stored_anywhere(text).await, "{text}");
    }
    assert!(app.stored_for("document_counts", &id).await.is_empty());
    assert!(app.stored("appointment_locator").await.iter().all(|it| it["member_id"] != id));
    assert_eq!(app.outbox.to(ANA).len(), messages);
    let rejoining = json!({"member": reference, "rejoining": true});
    assert_eq!(system.put("/members", rejoining).await.ok()["created"], true);
}

#[tokio::test]
async fn many_documents_are_exported_in_parts_with_nothing_twice() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    shop.points(5).await.ok();
    for _ in 0..11 {
        shop.sent_quote(json!({})).await;
    }
    let ana = app.sign_in(ACME, ANA).await;

    let first = app.get("/me/export").bearer(&ana.token).await.ok();
    let last =
        app.get(&format!("/me/export?cursor={}", first["next_cursor"].text())).bearer(&ana.token).await.ok();

    let lengths = |list: &str| [&first, &last].map(|part| part["portal"][list].as_array().unwrap().len());
    assert_eq!((lengths("documents"), lengths("points")), ([10, 1], [1, 0]));
    assert_eq!((&last["portal"]["documents"][0]["doc_no"], &last["next_cursor"]), (&json!(1), &Value::Null));
}

#[tokio::test]
async fn a_write_that_races_an_erasure_leaves_nothing_behind() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;

    crate::console::race(&app, shop.owner.delete(&shop.path("")), shop.book("Ceramic coat", 1, json!({})))
        .await;
    app.run_jobs().await;

    assert!(!app.is_stored_anywhere("Ceramic coat").await);
}
