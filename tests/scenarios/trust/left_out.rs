//! A `PUT` leaves alone what it does not name, and `null` still clears.

use super::*;

#[tokio::test]
async fn counter_rules_and_branding() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    owner
        .edit("counter", json!({"cooldown_minutes": 90, "staff_undo": false, "birthday_reward": "Wax"}))
        .await
        .ok();
    for (path, section, change) in [
        ("/counter-rules", "counter", json!({"shift_hours": 8})),
        ("/counter-rules", "counter", json!({"birthday_reward": null})),
        ("/branding", "branding", json!({"card_title": null})),
    ] {
        let before = owner.vendor().await;
        let after = owner.put(path, from(&before, json!({section: change}))).await.ok();
        assert_eq!(after[section], with(before[section].clone(), change));
    }
}

#[tokio::test]
async fn the_portal_and_its_payment_methods() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, STUDIO).await;
    let before = owner.get("/portal").await.ok();
    let named = |place: usize| {
        let method = &before["payment_methods"][place];
        json!({"method_id": method["method_id"], "label": method["label"]})
    };
    let change = json!({"portal": {"points": false}, "payment_methods": [named(1), named(0)]});

    let after = owner.put("/portal", from(&before, change)).await.ok();

    assert_eq!(after["portal"], with(before["portal"].clone(), json!({"points": false})));
    assert_eq!(after["payment_methods"], json!([before["payment_methods"][1], before["payment_methods"][0]]));
}

#[tokio::test]
async fn documents_and_appointments() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, STUDIO).await;
    let alex = owner.get("/members").await.ok()["members"][0].take();
    let path = path_of(&alex, "/documents/quote/1");
    let quote = owner.get(&path).await.ok();
    let renamed = owner.put(&path, from(&quote, json!({"content": {"title": "Portraits"}}))).await.ok();
    assert_eq!(renamed["content"], with(quote["content"].clone(), json!({"title": "Portraits"})));
    assert_eq!(renamed["internal_notes"], "May want an album too.");

    let least = json!({"title": "Prints", "starts_at": "2030-02-01T10:00:00Z"});
    let whole =
        with(least.clone(), json!({"status": "CANCELLED", "location": "Studio", "note": "Bring tea"}));
    let booked = owner.post(&path_of(&alex, "/appointments"), whole).await.ok();
    let path = path_of(&alex, &format!("/appointments/{}", booked["appointment_id"].text()));
    let edited = owner.put(&path, from(&booked, with(least, json!({"note": null})))).await.ok();
    assert_eq!(
        json!([edited["status"], edited["location"], edited["note"]]),
        json!(["CANCELLED", "Studio", null])
    );
}
