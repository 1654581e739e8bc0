//! Owners and platform admins.

mod admins;
mod audit_log;
mod audited;
mod command;
mod deletion;
mod impersonation;
mod owners;
mod sign_up;
mod vendors;
mod writes;

use axum::http::Method;
use serde_json::{Value, json};

use crate::support::*;

/// This area's operations that anyone may call.
pub const PUBLIC: &[&str] = &[
    "public_platform",
    "trial_allowance",
    "owner_sign_up",
    "owner_request_code",
    "owner_verify_code",
    "owner_verify_link",
    "owner_password_login",
    "owner_request_reset",
    "owner_confirm_reset",
    "platform_login",
    "platform_verify_code",
];

pub const ACME_OWNER: &str = "owner@acme-carwash.example";
const NEW_PASSWORD: &str = "correct horse battery";

fn application(email: &str) -> Value {
    json!({
        "email": email, "password": NEW_PASSWORD, "business_name": "Zoë’s Bakery",
        "country": "GB", "time_zone": "Europe/London",
    })
}

fn new_vendor(name: &str, owner_email: &str) -> Value {
    json!({"business_name": name, "owner_email": owner_email, "country": "GB", "time_zone": "Europe/London"})
}

async fn set_flags(app: &TestApp, admin: &PlatformAdmin, sign_up: bool, skip_code: bool) -> Reply {
    let seen = app.get("/platform/flags").bearer(&admin.token).await.ok();
    let flags = json!({"flags": {"owner_sign_up": sign_up, "skip_sign_up_code": skip_code}});
    app.api(Method::PUT, "/platform/flags").json(with(seen, flags)).bearer(&admin.token).await
}

/// A change to `admin`, made from a fresh look at them.
pub async fn change_admin<'a>(
    app: &'a TestApp,
    by: &PlatformAdmin,
    admin: &PlatformAdmin,
    changes: Value,
) -> Call<'a> {
    let list = app.get("/platform/admins").bearer(&by.token).await.ok();
    let seen = list["admins"].as_array().unwrap().iter().find(|it| it["admin_id"] == admin.admin_id).unwrap();
    let changes = with(changes, json!({"revision": seen["revision"]}));
    app.patch(&format!("/platform/admins/{}", admin.admin_id), changes).bearer(&by.token)
}

async fn entries(app: &TestApp, action: &str) -> Vec<Value> {
    app.stored("audit_entry").await.into_iter().filter(|entry| entry["action"] == action).collect()
}

async fn console(app: &TestApp, token: &str) -> Reply {
    app.get("/admin/session").bearer(token).await
}

/// One field of each item of a list.
fn column(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].text()).collect()
}
