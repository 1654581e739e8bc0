//! Passkeys, and owners' sign-in with Google and Microsoft.

mod accounts;
mod checks;
mod consoles;
mod device;
mod outside;
pub mod writes;

use device::Device;
use serde_json::{Value, json};

use crate::support::*;

/// This area's operations that anyone may call.
pub const PUBLIC: &[&str] = &[
    "member_passkey_challenge",
    "member_passkey_sign_in",
    "owner_passkey_challenge",
    "owner_passkey_sign_in",
    "platform_passkey_challenge",
    "platform_passkey_sign_in",
    "outside_providers",
    "outside_begin",
    "outside_finish",
    "outside_request_link",
];

const ANA: &str = "ana@example.com";
const NEW_PASSWORD: &str = "correct horse battery";
/// Where each sign-in's routes begin.
const AT_ACME: &str = "/vendors/acme-carwash/members";
const AT_CAFE: &str = "/vendors/corner-cafe/members";
const OWNERS: &str = "/owners";
const PLATFORM: &str = "/platform";

/// `area` is `/me`, `/admin` or `/platform`.
fn options<'a>(app: &'a TestApp, area: &str, token: &str) -> Call<'a> {
    app.get(&format!("{area}/passkeys/options")).bearer(token)
}

async fn try_adding(app: &TestApp, area: &str, token: &str) -> (Device, Reply) {
    let options = options(app, area, token).await.ok();
    let device = Device::new(&options);
    let reply = app.post(&format!("{area}/passkeys"), device.create(&options)).bearer(token).await;
    (device, reply)
}

async fn add(app: &TestApp, area: &str, token: &str) -> Device {
    let (device, reply) = try_adding(app, area, token).await;
    reply.ok();
    device
}

async fn list(app: &TestApp, area: &str, token: &str) -> Vec<Value> {
    app.get(&format!("{area}/passkeys")).bearer(token).await.ok()["passkeys"].as_array().unwrap().clone()
}

async fn challenge(app: &TestApp, entrance: &str) -> Value {
    app.get(&format!("{entrance}/passkey/challenge")).await.ok()
}

fn verify<'a>(app: &'a TestApp, entrance: &str, body: Value) -> Call<'a> {
    app.post(&format!("{entrance}/passkey/verify"), body)
}

async fn sign_in(app: &TestApp, entrance: &str, device: &Device) -> Reply {
    verify(app, entrance, device.get(&challenge(app, entrance).await)).await
}

#[track_caller]
fn assert_refused(reply: &Reply, reason: &str) -> String {
    reply.refused_because("VALIDATION_FAILED", reason)["message"].text()
}

async fn member_with_passkey(app: &TestApp, slug: &str, contact: &str) -> (Member, Device) {
    let member = app.sign_in(slug, contact).await;
    let device = add(app, "/me", &member.token).await;
    (member, device)
}

pub async fn add_and_use(app: &TestApp, slug: &str, member: &Member) -> Reply {
    sign_in(app, &format!("/vendors/{slug}/members"), &add(app, "/me", &member.token).await).await
}

/// What the audit log holds under this action.
async fn payloads(app: &TestApp, action: &str) -> Vec<Value> {
    let entries = app.stored("audit_entry").await.into_iter().filter(|entry| entry["action"] == action);
    entries.map(|mut entry| entry["payload"].take()).collect()
}

async fn reset_owners_password(app: &TestApp, email: &str) {
    let pending = app.receive("", app.post("/owners/password/reset/request", json!({"email": email}))).await;
    app.enter_code("/owners/password/reset/confirm", &pending, json!({"password": NEW_PASSWORD})).await.ok();
}
