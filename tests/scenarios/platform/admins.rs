use axum::http::Method;
use regulars::demo::{PASSWORD, SUPER_ADMIN};
use serde_json::json;

use super::*;

const VERIFY: &str = "/platform/login/verify";

async fn session(app: &TestApp, admin: &PlatformAdmin) -> Reply {
    app.get("/platform/session").bearer(&admin.token).await
}

fn remove<'a>(app: &'a TestApp, by: &PlatformAdmin, admin: &PlatformAdmin) -> Call<'a> {
    app.delete(&format!("/platform/admins/{}", admin.admin_id)).bearer(&by.token)
}

#[tokio::test]
async fn signing_in_takes_the_password_and_then_the_code() {
    let app = TestApp::start().await;
    let wrong = app.platform_login(SUPER_ADMIN, NEW_PASSWORD).await.refused("UNAUTHENTICATED");
    assert_eq!(app.platform_login(ACME_OWNER, PASSWORD).await.refused("UNAUTHENTICATED"), wrong);
    assert!(app.outbox.all().is_empty());

    let pending = app.receive("", app.platform_login(SUPER_ADMIN, PASSWORD)).await;
    assert!(app.stored("session").await.is_empty());
    app.enter_code("/owners/otp/verify", &pending, json!({})).await.refused("OTP_INVALID");
    for _ in 0..5 {
        app.enter_code(VERIFY, &pending, json!({"otp_code": pending.wrong_code()}))
            .await
            .refused("OTP_INVALID");
    }
    app.enter_code(VERIFY, &pending, json!({})).await.refused_because("OTP_INVALID", "too_many_attempts");

    let admin = app.super_admin().await;
    assert_eq!(session(&app, &admin).await.ok()["admin"]["role"], "SUPER_ADMIN");
    app.advance_minutes(12 * 60);
    session(&app, &admin).await.refused("UNAUTHENTICATED");
    for network in 0..10 {
        app.platform_login(SUPER_ADMIN, NEW_PASSWORD).network(network).await.refused("UNAUTHENTICATED");
    }
    app.platform_login(SUPER_ADMIN, PASSWORD).await.refused("RATE_LIMITED");
}

#[tokio::test]
async fn the_cookie_counts_only_with_the_guard_header() {
    let app = TestApp::start().await;
    let pending = app.receive("", app.platform_login(SUPER_ADMIN, PASSWORD)).await;
    let reply = app.enter_code(VERIFY, &pending, json!({"session": "cookie"})).await;
    assert!(reply.ok().get("token").is_none());
    let call = |method, path: &str| app.api(method, path).header("cookie", &reply.cookies());
    call(Method::POST, "/platform/logout").await.refused("UNAUTHENTICATED");
    call(Method::POST, "/platform/logout").header("x-vendor", ACME).await.refused("UNAUTHENTICATED");

    let guarded = |method, path: &str| call(method, path).header("x-vendor", "@platform");
    let path = format!("{}/impersonate", app.platform_path(ACME).await);
    let entered = guarded(Method::POST, &path).json(json!({"reason": "Support"})).await;
    assert!(entered.ok().get("token").is_none());
    app.get("/admin/session").header("cookie", &entered.cookies()).header("x-vendor", ACME).await.ok();
    assert_eq!(guarded(Method::POST, "/platform/logout").await.cookies(), "__Host-regulars_platform_admin_=");
    guarded(Method::GET, "/platform/session").await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn a_new_password_takes_effect_with_the_code() {
    let app = TestApp::start().await;
    let earlier = app.super_admin().await;
    let login = json!({"email": SUPER_ADMIN, "password": PASSWORD, "new_password": NEW_PASSWORD});
    let pending = app.receive("", app.post("/platform/login", login)).await;
    app.platform_login(SUPER_ADMIN, NEW_PASSWORD).await.refused("UNAUTHENTICATED");
    app.enter_code(VERIFY, &pending, json!({})).await.ok();
    session(&app, &earlier).await.refused("UNAUTHENTICATED");
    app.platform_login(SUPER_ADMIN, PASSWORD).await.refused("UNAUTHENTICATED");
    app.sign_in_admin(SUPER_ADMIN, NEW_PASSWORD).await;
}

#[tokio::test]
async fn a_role_or_status_holds_at_once() {
    let app = TestApp::start().await;
    let (boss, admin) = (app.super_admin().await, app.platform_admin("ADMIN").await);
    set_flags(&app, &admin, true, true).await.ok();
    change_admin(&app, &boss, &admin, json!({"role": "READ_ONLY"})).await.await.ok();
    set_flags(&app, &admin, true, false).await.refused("ROLE_FORBIDDEN");

    let under_way = app.receive("", app.platform_login(&admin.email, PASSWORD)).await;
    change_admin(&app, &boss, &admin, json!({"status": "DISABLED"})).await.await.ok();
    session(&app, &admin).await.refused("UNAUTHENTICATED");
    app.enter_code(VERIFY, &under_way, json!({})).await.refused("OTP_INVALID");
    app.platform_login(&admin.email, PASSWORD).await.refused("UNAUTHENTICATED");
    change_admin(&app, &boss, &admin, json!({"status": "ACTIVE", "password": NEW_PASSWORD})).await.await.ok();
    session(&app, &admin).await.refused("UNAUTHENTICATED");

    let admin = app.sign_in_admin(&admin.email, NEW_PASSWORD).await;
    let again = json!({"email": admin.email, "name": "Robin", "role": "ADMIN", "password": PASSWORD});
    let add = || app.post("/platform/admins", again.clone()).bearer(&boss.token);
    assert_eq!(add().await.refused("CONFLICT")["field"], "email");
    remove(&app, &boss, &admin).await.ok();
    session(&app, &admin).await.refused("UNAUTHENTICATED");
    add().await.ok();
}

#[tokio::test]
async fn the_last_active_super_admin_stays() {
    let app = TestApp::start().await;
    let (boss, deputy) = (app.super_admin().await, app.platform_admin("SUPER_ADMIN").await);
    change_admin(&app, &boss, &deputy, json!({"status": "DISABLED"})).await.await.ok();
    for (field, value) in [("role", "ADMIN"), ("status", "DISABLED")] {
        let reply = change_admin(&app, &boss, &boss, json!({field: value})).await.await;
        assert_eq!(reply.refused("CONFLICT")["field"], field);
    }
    remove(&app, &boss, &boss).await.refused("CONFLICT");
    change_admin(&app, &boss, &boss, json!({"name": "Sam"})).await.await.ok();
}

/// Two SUPER_ADMINs, having both read, put each other out. Returns how many remain.
async fn oust_each_other(change: Option<Value>, unconditional: &[&'static str]) -> usize {
    let app = TestApp::start().await;
    let (a, b) = (app.super_admin().await, app.platform_admin("SUPER_ADMIN").await);
    let first = remove(&app, &a, &b);
    let second = match change {
        Some(change) => change_admin(&app, &b, &a, change).await,
        None => remove(&app, &b, &a),
    };
    app.proxy.remove_conditions(unconditional);
    app.proxy.line_up("TransactWriteItems", 2);
    tokio::join!(first.into_future(), second.into_future());
    let admins = app.stored("platform_admin").await;
    admins.iter().filter(|admin| admin["role"] == "SUPER_ADMIN" && admin["status"] == "ACTIVE").count()
}

#[tokio::test]
async fn one_super_admin_survives_a_race() {
    for change in [None, Some(json!({"role": "ADMIN"})), Some(json!({"status": "DISABLED"}))] {
        assert_eq!(oust_each_other(change, &[]).await, 1);
    }
    assert_eq!(oust_each_other(None, &["ADMIN#"]).await, 0, "the race is not forced");
}

#[tokio::test]
async fn of_two_edits_from_one_look_the_second_gets_a_conflict() {
    let app = TestApp::start().await;
    let boss = app.super_admin().await;
    let (vendor, admin) = (app.platform_path(ACME).await, format!("/platform/admins/{}", boss.admin_id));
    let flags = json!({"flags": {"owner_sign_up": false, "skip_sign_up_code": false}});
    let edits = [
        (Method::PATCH, vendor.as_str(), vendor.as_str(), "/revision", json!({"billing_plan": "pro"})),
        (Method::PATCH, admin.as_str(), "/platform/session", "/admin/revision", json!({"name": "Sam"})),
        (Method::PUT, "/platform/flags", "/platform/flags", "/revision", flags),
    ];
    for (method, path, look, revision, changes) in edits {
        let seen = app.get(look).bearer(&boss.token).await.ok();
        let body = with(changes, json!({"revision": seen.pointer(revision).unwrap()}));
        let edit = || app.api(method.clone(), path).json(body.clone()).bearer(&boss.token).into_future();
        app.proxy.line_up("TransactWriteItems", 2);
        let (a, b) = tokio::join!(edit(), edit());
        let mut outcomes = [a.outcome(), b.outcome()];
        outcomes.sort_unstable();
        assert_eq!(outcomes, ["CONFLICT", "OK"], "{path}");
        assert_eq!(edit().await.refused("CONFLICT")["field"], "revision");
    }
}
