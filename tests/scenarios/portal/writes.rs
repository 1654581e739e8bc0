//! One successful call of each of the portal's console writes, for the tests that must hold of them all.

use super::*;

const OPERATIONS: [&str; 15] = [
    "edit_portal",
    "edit_client_details",
    "create_appointment",
    "edit_appointment",
    "delete_appointment",
    "change_points",
    "create_document",
    "edit_document",
    "send_document",
    "create_api_key",
    "revoke_api_key",
    "create_webhook",
    "edit_webhook",
    "delete_webhook",
    "replay_webhook",
];

/// Arranges what the operation needs, and then calls it as the owner of [`ACME`]. That call is the last.
pub async fn perform(app: &TestApp, operation_id: &str, phone: &str) -> Option<Reply> {
    if !OPERATIONS.contains(&operation_id) {
        return None;
    }
    let shop = Shop::with_member(app, phone).await;
    let owner = &shop.owner;
    let at = |list: &str, record: &Value, id: &str| format!("{list}/{}", record[id].text());
    let book = || shop.book("Silva's wax", 5, json!({}));
    let write = || shop.write("quote", json!({"title": "For Ana Silva"}));
    let make_key = || owner.post("/api-keys", json!({"name": "Till", "scopes": ALL_SCOPES}));
    // The stub resolver does not know this name, so nothing is sent.
    let hook =
        || owner.post("/webhooks", json!({"url": "https://hooks.invalid/a", "events": ["member.joined"]}));

    Some(match operation_id {
        "edit_portal" => owner.set_portal(json!({"booking_url": "https://book.example"})).await,
        "edit_client_details" => owner.put(&shop.path("/details"), json!({"household": ["Rui Silva"]})).await,
        "create_appointment" => book().await,
        "edit_appointment" => {
            let booked = book().await.ok();
            owner.put(&at(&shop.path("/appointments"), &booked, "appointment_id"), booked).await
        }
        "delete_appointment" => {
            owner.delete(&at(&shop.path("/appointments"), &book().await.ok(), "appointment_id")).await
        }
        "change_points" => shop.points(5).await,
        "create_document" => write().await,
        "edit_document" => {
            let draft = write().await.ok();
            owner.put(&shop.document_path(&draft), draft).await
        }
        "send_document" => shop.send(&write().await.ok(), Some("sms")).await,
        "create_api_key" => make_key().await,
        "revoke_api_key" => owner.delete(&at("/api-keys", &make_key().await.ok(), "key_id")).await,
        "create_webhook" => hook().await,
        "edit_webhook" => {
            let endpoint = hook().await.ok();
            owner
                .put(&at("/webhooks", &endpoint, "endpoint_id"), with(endpoint, json!({"active": false})))
                .await
        }
        "delete_webhook" => owner.delete(&at("/webhooks", &hook().await.ok(), "endpoint_id")).await,
        _ => {
            let log = at("/webhooks", &hook().await.ok(), "endpoint_id") + "/deliveries";
            owner.add_member("Rui Silva", "rui@example.com").await;
            app.run_jobs().await;
            let delivery = owner.get(&log).await.ok()["deliveries"][0].take();
            owner.post(&(at(&log, &delivery, "event_id") + "/replay"), json!({})).await
        }
    })
}
