//! An impersonator may tidy a shop. They may not leave a way in, redirect money or data, or erase anyone.

use super::*;
use crate::console::writes::perform;

/// Every other write of the console must refuse them. Adding to this list is a decision about security.
const ALLOWED: &[&str] = &[
    "edit_business",
    "edit_branding",
    "upload_image",
    "edit_counter_rules",
    "create_program",
    "activate_program",
    "create_branch",
    "edit_branch",
    "disable_staff",
    "delete_staff",
    "revoke_staff_device",
    "revoke_staff_devices",
    "end_member_sessions",
    "revoke_printed_card",
    "revoke_member_passes",
    "unblock_member_email",
    "undo_entry",
    "create_appointment",
    "edit_appointment",
    "delete_appointment",
    "change_points",
    "create_document",
    "preview_document",
    "preview_sign_in_email",
    "revoke_api_key",
    "delete_app",
    "delete_webhook",
    "replay_webhook",
    "request_higher_ceilings",
];
/// Allowed but for some changes, which the second test makes.
const IN_PART: [&str; 7] = [
    "edit_sign_in_policy",
    "edit_portal",
    "edit_staff",
    "edit_member",
    "edit_client_details",
    "edit_document",
    "edit_webhook",
];

#[tokio::test]
async fn every_console_write_refuses_an_impersonator_unless_it_is_listed() {
    let app = TestApp::start().await;
    let token = app.impersonate(&app.super_admin().await, ACME).await;
    for operation in contract::operations() {
        // Signing out would end the sweep.
        if operation.path.starts_with("/api/v1/admin/")
            && !operation.method.is_safe()
            && !operation.path.ends_with("/logout")
        {
            let reply = app.call(operation.method.clone(), &operation.path_at(ACME));
            let is_listed = ALLOWED.iter().chain(&IN_PART).any(|id| *id == operation.id);
            let refused = reply.json(json!({})).bearer(&token).await.outcome() == "ROLE_FORBIDDEN";
            assert_eq!(refused, !is_listed, "{}", operation.id);
        }
    }
}

#[tokio::test]
async fn the_changes_that_would_outlast_it_are_refused_and_the_rest_allowed() {
    let app = TestApp::start().await;
    let endpoint = perform(&app, "edit_webhook").await.unwrap().ok();
    let hook = format!("/webhooks/{}", endpoint["endpoint_id"].text());
    let support = Console::impersonator(&app, ACME).await;
    support
        .put(&hook, with(endpoint.clone(), json!({"active": true})))
        .await
        .refused_because("ROLE_FORBIDDEN", "impersonation");
    support
        .put(&hook, with(endpoint.clone(), json!({"events": ["card.stamped"]})))
        .await
        .refused("ROLE_FORBIDDEN");
    support.put(&hook, endpoint).await.ok();
    let sipho = support.named("staff", "Sipho").await;
    support.put(&path_of(&sipho, ""), with(sipho, json!({"role": "ADMIN"}))).await.refused("ROLE_FORBIDDEN");

    app.set_policy(
        STUDIO,
        json!({"channels": ["sms"], "email_domains": ["example.com"], "link_elsewhere": "code"}),
    )
    .await;
    let support = Console::impersonator(&app, STUDIO).await;
    for change in [
        json!({"allowed_origins": ["https://elsewhere.example"]}),
        json!({"sign_up": "open"}),
        json!({"channels": ["sms", "email"]}),
        json!({"email_domains": []}),
        json!({"link_elsewhere": "tap"}),
        json!({"link_minutes": 9999}),
        json!({"session_hours": 999}),
        json!({"strict_same_site": false}),
        json!({"sends_per_recipient": [{"count": 100, "minutes": 1}]}),
    ] {
        assert_eq!(support.edit("sign_in", change.clone()).await.outcome(), "ROLE_FORBIDDEN", "{change}");
    }
    support.edit("sign_in", json!({"session_hours": 8, "code_minutes": 6})).await.ok();

    let portal = support.get("/portal").await.ok();
    let with_value = |pointer: &str, value: Value| {
        let mut changed = portal.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        support.put("/portal", changed)
    };
    for pointer in ["/payment_methods/0/details", "/payment_methods/1/url", "/portal/booking_url"] {
        with_value(pointer, json!("https://elsewhere.example/")).await.refused("ROLE_FORBIDDEN");
    }
    with_value("/portal/points", json!(false)).await.ok();

    let alex = support.get("/members").await.ok()["members"][0].take();
    let edit = |change| support.patch(&path_of(&alex, ""), from(&alex, change));
    edit(json!({"marketing": {"sms": true}})).await.refused("ROLE_FORBIDDEN");
    edit(json!({"name": "Alex M", "marketing": {"sms": false}})).await.ok();
    for (rest, change, outcome) in [
        ("/details", json!({"external_id": "c-9"}), "ROLE_FORBIDDEN"),
        ("/details", json!({"address": "1 Elm St"}), "OK"),
        ("/documents/quote/1", json!({}), "ROLE_FORBIDDEN"),
        ("/documents/proposal/1", json!({}), "OK"),
    ] {
        let path = path_of(&alex, rest);
        assert_eq!(
            support.put(&path, with(support.get(&path).await.ok(), change)).await.outcome(),
            outcome,
            "{rest}"
        );
    }
}
