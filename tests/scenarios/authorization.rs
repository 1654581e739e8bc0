//! Every operation is either listed here as public, or tried without a session, in each wrong role, and
//! from another vendor. The operations come from the OpenAPI document, so a new one cannot be forgotten.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::console::{Console, writes};
use crate::support::contract::{Operation, operations};
use crate::support::*;

/// Adding to this list is a decision about security. Nothing generates it.
const PUBLIC: &[&str] = &[
    "health",
    "openapi_document",
    "public_vendor",
    "vendor_image",
    "request_code",
    "resend_code",
    "code_delivery",
    "served_domain",
    "verify_code",
    "verify_link",
    "password_sign_up",
    "password_login",
    "request_password_reset",
    "confirm_password_reset",
    "staff_login",
];

const VENDOR_ROLES: [&str; 5] = ["member", "staff", "admin_staff", "owner", "api_key"];
const PLATFORM_ROLES: [&str; 3] = ["platform_read_only", "platform_admin", "super_admin"];

fn all_roles() -> impl Iterator<Item = &'static str> {
    VENDOR_ROLES.into_iter().chain(PLATFORM_ROLES)
}

fn admits(roles: &[String], role: &str) -> bool {
    roles.iter().any(|admitted| admitted == role || (admitted == "staff" && role == "admin_staff"))
}

async fn token(app: &TestApp, role: &str, slug: &str) -> String {
    // Leaves the sign-in limits behind.
    app.advance_minutes(24 * 60);
    match role {
        "member" => app.sign_in(slug, "sweep@example.com").await.token,
        "staff" => app.stamper(slug).await,
        "admin_staff" => app.admin_staff(slug).await,
        "owner" => app.owner(slug).await,
        "api_key" => Console::owner(app, slug).await.api_key().await,
        "platform_read_only" => app.platform_admin("READ_ONLY").await.token,
        "platform_admin" => app.platform_admin("ADMIN").await.token,
        "super_admin" => app.super_admin().await.token,
        _ => panic!("no way to sign in as {role}"),
    }
}

/// Some handlers read the body before they check the session against the store. Those need a valid one.
pub fn body(operation: &Operation) -> Value {
    match operation.id.as_str() {
        "undo_own" => json!({"member_id": "00000000-0000-4000-8000-000000000000", "sequence": 1}),
        "stamp" | "redeem" | "read_card" => json!({"member_rotating_token": "none"}),
        "stamp_queued" => json!({
            "member_rotating_token": "none", "shift_id": "00000000-0000-4000-8000-000000000000", "scanned_at": START,
        }),
        "attach_printed_card" => json!({"code": "AAAA-BBBB-CCCC-DDDD"}),
        "update_profile" => json!({"name": "Sam"}),
        "request_contact_change" => json!({"email": "new@example.com"}),
        "confirm_contact_change" => {
            json!({"otp_id": "00000000-0000-4000-8000-000000000000", "otp_code": "123456"})
        }
        "change_password" => json!({"new_password": "correct horse battery"}),
        _ => json!({}),
    }
}

fn call<'a>(app: &'a TestApp, operation: &Operation) -> Call<'a> {
    let call = app.call(operation.method.clone(), &operation.path_at(ACME)).header("x-vendor", ACME);
    if operation.has_body { call.json(body(operation)) } else { call }
}

/// The operations that need a session, each with the roles that it takes.
fn guarded() -> Vec<(Operation, Vec<String>)> {
    let with_roles = |operation: Operation| Some((operation.clone(), operation.roles?));
    operations().into_iter().filter_map(with_roles).filter(|(_, roles)| !roles.is_empty()).collect()
}

#[test]
fn every_operation_says_who_may_call_it() {
    let silent: Vec<_> = operations().into_iter().filter(|operation| operation.roles.is_none()).collect();
    assert!(silent.is_empty(), "{silent:?}");

    let public =
        operations().into_iter().filter(|operation| operation.roles.as_ref().is_some_and(Vec::is_empty));
    assert_eq!(
        public.map(|it| it.id).collect::<BTreeSet<_>>(),
        [
            PUBLIC,
            crate::delivery::PUBLIC,
            crate::openid::PUBLIC,
            crate::passes::PUBLIC,
            crate::passkeys::PUBLIC,
            crate::platform::PUBLIC
        ]
        .concat()
        .into_iter()
        .map(str::to_owned)
        .collect()
    );
    for (operation, roles) in guarded() {
        assert!(
            roles.iter().all(|role| all_roles().any(|tried| tried == role)),
            "{} takes an untried role",
            operation.id
        );
    }
}

#[tokio::test]
async fn no_session_and_a_forged_one_are_refused() {
    let app = TestApp::start().await;
    let other_installation = app.restarted_with(&[("JWT_SECRET", "another installation's secret")]).await;
    for role in all_roles() {
        let mut forged = token(&other_installation, role, ACME).await;
        if role == "api_key" {
            // A key is not signed. This one has the right ids and another secret.
            let last = forged.pop();
            forged.push(if last == Some('0') { '1' } else { '0' });
        }
        for (operation, _) in guarded() {
            assert_eq!(call(&app, &operation).await.outcome(), "UNAUTHENTICATED", "{}", operation.id);
            assert_eq!(
                call(&app, &operation).bearer(&forged).await.outcome(),
                "UNAUTHENTICATED",
                "{}",
                operation.id
            );
        }
    }
}

#[tokio::test]
async fn a_wrong_role_is_refused() {
    let app = TestApp::start().await;
    for role in all_roles() {
        let token = token(&app, role, ACME).await;
        for (operation, roles) in guarded().into_iter().filter(|(_, roles)| !admits(roles, role)) {
            let reply = call(&app, &operation).bearer(&token).await;
            // A key is no session, and a session no key.
            let is_unreadable = role == "api_key" || roles == ["api_key"];
            let refusal = if is_unreadable { "UNAUTHENTICATED" } else { "ROLE_FORBIDDEN" };
            assert_eq!(reply.outcome(), refusal, "{} as {role}", operation.id);
        }
    }
}

#[tokio::test]
async fn another_vendors_session_is_refused_where_this_vendors_is_let_in() {
    let app = TestApp::start().await;
    for role in VENDOR_ROLES {
        let foreign = token(&app, role, CAFE).await;
        for (operation, _) in guarded().into_iter().filter(|(_, roles)| admits(roles, role)) {
            let reply = call(&app, &operation).bearer(&foreign).await;
            assert_eq!(reply.outcome(), "UNAUTHENTICATED", "{} as another vendor's {role}", operation.id);
        }
        assert_let_in(&app, role).await;
    }
}

/// The car wash's own request for each operation that is no write of the console, with its real ids.
async fn real_requests(app: &TestApp) -> Vec<(Operation, Reply)> {
    let (member, staff) = (app.sign_in(ACME, "sweep@example.com").await, app.admin_staff(ACME).await);
    let owner = Console::owner(app, ACME).await;
    let (key, client) = (owner.api_key().await, format!("/members/{}", member.member_id));
    owner
        .post(&format!("{client}/documents"), json!({"doctype": "quote", "content": {"title": "Wax"}}))
        .await
        .ok();
    let quote = owner.post(&format!("{client}/documents/quote/1/send"), json!({})).await.ok();
    let import = owner.upload_import(b"Email\nida@example.com").await;
    owner.take_step(&import, "preview", json!({})).await;
    let other_session = app.sign_in(ACME, "sweep@example.com").await;
    let sessions = app.get("/me/sessions").bearer(&other_session.token).await.ok();
    let session = sessions["sessions"].as_array().unwrap().iter().find(|it| it["current"] == true).unwrap();
    let ids = json!({
        "{member_id}": member.member_id, "{doctype}": "quote", "{doc_no}": "1", "{doc_slug}": "wax",
        "{doc_year}": quote["document"]["doc_year"].to_string(), "{import_id}": import.rsplit('/').next(),
        "{endpoint_id}": owner.get("/webhooks").await.ok()["endpoints"][0]["endpoint_id"],
        "{session_id}": session["session_id"], "{subject}": "members", "{slug}": ACME,
    });
    let change = app.post("/me/contact/request", recipient("new@example.com")).bearer(&member.token);
    let (change, owner) = (app.receive(ACME, change).await, app.owner(ACME).await);

    let mut requests = Vec::new();
    for (operation, roles) in guarded() {
        let named = json!({"member": {"member_id": member.member_id}});
        let body = match operation.id.as_str() {
            "stamp" | "redeem" | "read_card" => json!({"member_rotating_token": app.qr(&member).await}),
            "look_up" => json!({"contact": ALMOST_THERE}),
            "undo_own" => json!({"member_id": member.member_id, "sequence": 1}),
            "confirm_contact_change" => json!({"otp_id": change.otp_id, "otp_code": change.code}),
            // Another member, since this one's session is still needed.
            "end_customer_sessions" => json!({"member": recipient(ALMOST_THERE)}),
            "upsert_member" | "post_stamp" | "post_points" | "upsert_appointment" => {
                let booking = json!({"title": "Wax", "starts_at": app.now()});
                with(
                    named,
                    json!({"points": 1, "reason": "Sale", "external_id": "a-1", "appointment": booking}),
                )
            }
            _ => Value::Null,
        };
        let tokens = [("member", &member.token), ("staff", &staff), ("owner", &owner), ("api_key", &key)];
        let Some((_, token)) = tokens.into_iter().find(|(role, _)| admits(&roles, role)) else { continue };
        let is_console_write = operation.path.contains("/admin/") && !operation.method.is_safe();
        // `writes::perform` has made these.
        if operation.path.contains("{passkey_id}") {
            continue;
        }
        let is_context = operation.id == "customer_context";
        if is_console_write || !(operation.path.contains('{') || body.is_object() || is_context) {
            continue;
        }
        let segments =
            operation.path.split('/').map(|it| if it.starts_with('{') { ids[it].text() } else { it.into() });
        let query = if is_context { format!("?member_id={}", member.member_id) } else { String::new() };
        let call = app.call(operation.method.clone(), &(segments.collect::<Vec<_>>().join("/") + &query));
        let call = if body.is_object() { call.json(body) } else { call };
        let reply = call.header("idempotency-key", &operation.id).bearer(token).await;
        // A card's rules may refuse it, once the member has been found.
        assert!([200, 409].contains(&reply.status.as_u16()), "{} at home: {}", operation.id, reply.json);
        requests.push((operation, reply));
    }
    requests
}

#[tokio::test]
async fn another_vendors_real_ids_name_nothing_even_without_the_vendor_header() {
    let app = TestApp::start().await;
    let mut requests = Vec::new();
    for (operation, _) in
        guarded().into_iter().filter(|(it, _)| it.path.contains("_id}") && !it.method.is_safe())
    {
        requests.extend(writes::perform(&app, &operation.id).await.map(|reply| (operation, reply)));
    }
    Console::owner(&app, CAFE).await.edit("counter", json!({"look_up": true})).await.ok();
    app.edit_vendor(CAFE, |vendor| vendor["portal"]["documents"] = json!(true)).await;
    requests.extend(real_requests(&app).await);
    assert!(requests.len() >= 45, "only {} requests", requests.len());

    let acme = app.platform_path(ACME).await.rsplit('/').next().unwrap().to_owned();
    for role in VENDOR_ROLES {
        let foreign = token(&app, role, CAFE).await;
        for (operation, at_home) in requests.iter().filter(|(it, _)| admits(it.roles.as_ref().unwrap(), role))
        {
            app.proxy.take_calls();
            let reply = app.again(at_home).header("idempotency-key", &operation.id).bearer(&foreign).await;
            let expected = match operation.id.as_str() {
                "stamp" | "redeem" | "read_card" => "TOKEN_INVALID",
                "confirm_contact_change" => "OTP_INVALID",
                "undo_own" => "CONFLICT",
                "check_session" => "UNAUTHENTICATED",
                // Its path names a subject, and the export is the cafe's own.
                "export_data" => "OK",
                _ => "NOT_FOUND",
            };
            assert_eq!(
                reply.outcome(),
                expected,
                "{} as another vendor's {role}: {}",
                operation.id,
                reply.json
            );
            let calls = format!("{:?}", app.proxy.take_calls());
            assert!(calls.contains("V#") && !calls.contains(&acme), "{}: {calls}", operation.id);
        }
    }
}

async fn assert_let_in(app: &TestApp, role: &str) {
    let mut own = token(app, role, ACME).await;
    for (operation, _) in guarded().into_iter().filter(|(_, roles)| admits(roles, role)) {
        let mut reply = call(app, &operation).bearer(&own).await;
        // An earlier operation may have ended the session, or it may need a recent one.
        if reply.status == 401 {
            own = token(app, role, ACME).await;
            reply = call(app, &operation).bearer(&own).await;
        }
        assert!(
            ![401, 403, 500].contains(&reply.status.as_u16()),
            "{} as {role}: {}",
            operation.id,
            reply.json
        );
    }
}

#[tokio::test]
async fn each_platform_role_is_let_in_where_the_document_says() {
    let app = TestApp::start().await;
    for role in PLATFORM_ROLES {
        assert_let_in(&app, role).await;
    }
}

#[tokio::test]
async fn a_suspended_vendor_shows_only_its_public_face() {
    let app = TestApp::start().await;
    for role in VENDOR_ROLES {
        app.edit_vendor(ACME, |vendor| vendor["status"] = json!("ACTIVE")).await;
        let token = token(&app, role, ACME).await;
        app.edit_vendor(ACME, |vendor| vendor["status"] = json!("SUSPENDED")).await;
        for (operation, _) in guarded().into_iter().filter(|(_, roles)| admits(roles, role)) {
            assert_eq!(
                call(&app, &operation).bearer(&token).await.outcome(),
                "VENDOR_SUSPENDED",
                "{}",
                operation.id
            );
        }
    }

    let id = "00000000-0000-4000-8000-000000000000";
    let anything = json!({
        "email": "a@example.com", "password": "correct horse battery", "pin": "482915",
        "otp_id": id, "otp_code": "123456", "link_token": format!("{id}.secret"),
    });
    let is_sign_in =
        |it: &Operation| it.path.contains("{slug}") && it.has_body && PUBLIC.contains(&it.id.as_str());
    for operation in operations().into_iter().filter(is_sign_in) {
        let reply = app.call(operation.method.clone(), &operation.path_at(ACME)).json(anything.clone()).await;
        assert_eq!(reply.outcome(), "VENDOR_SUSPENDED", "{}", operation.id);
    }
    assert_eq!(app.get("/vendors/acme-carwash/public").await.ok()["status"], "SUSPENDED");
}
