use regulars::demo::PASSWORD;
use serde_json::json;

use super::*;

const NOBODY: &str = "other@acme-carwash.example";
const SIGN_IN: &str = "/owners/otp/request";
const RESET: &str = "/owners/password/reset/request";
const CONFIRM: &str = "/owners/password/reset/confirm";

async fn ask(app: &TestApp, path: &str) -> Pending {
    app.receive("", app.post(path, json!({"email": ACME_OWNER}))).await
}

fn open_link<'a>(app: &'a TestApp, token: &str) -> Call<'a> {
    app.post("/owners/link/verify", json!({"link_token": token}))
}

#[tokio::test]
async fn a_code_or_its_link_signs_in_once_and_for_ten_minutes() {
    let app = TestApp::start().await;
    let pending = ask(&app, SIGN_IN).await;
    let link = app.outbox.latest_link_token();
    assert!(app.outbox.latest().text.contains(&format!("{PUBLIC_URL}/owner/login/verify#{link}")));
    open_link(&app, &format!("{link}x")).await.refused("OTP_INVALID");
    assert_eq!(open_link(&app, &link).await.ok()["vendor_slug"], ACME);
    open_link(&app, &link).await.refused("OTP_INVALID");
    app.enter_code("/owners/otp/verify", &pending, json!({})).await.refused("OTP_INVALID");

    let pending = ask(&app, SIGN_IN).await;
    let signed_in = app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok();
    assert_eq!(console(&app, &signed_in["token"].text()).await.ok()["name"], "Naledi Dube");
    app.owner(ACME).await;
    let mut methods: Vec<_> =
        entries(&app, "owner.sign_in").await.iter().map(|it| it["payload"]["method"].text()).collect();
    methods.sort();
    assert_eq!(methods, ["code", "link", "password"]);

    ask(&app, SIGN_IN).await;
    app.advance_minutes(10);
    open_link(&app, &app.outbox.latest_link_token()).await.refused_because("OTP_INVALID", "expired");
}

#[tokio::test]
async fn neither_replies_nor_database_calls_reveal_an_account() {
    let app = TestApp::start().await;
    let mut seen = Vec::new();
    for email in [ACME_OWNER, NOBODY] {
        app.proxy.take_calls();
        let mut replies = vec![app.owner_login(email, NEW_PASSWORD).await.json];
        for path in [SIGN_IN, RESET] {
            replies.push(with(app.post(path, json!({"email": email})).await.ok(), json!({"otp_id": 0})));
        }
        let calls: Vec<_> = app.proxy.take_calls().into_iter().map(|(operation, _)| operation).collect();
        seen.push((replies, calls));
    }
    assert_eq!(seen[0], seen[1]);
    app.run_jobs().await;
    assert_eq!((app.outbox.to(ACME_OWNER).len(), app.outbox.to(NOBODY).len()), (1, 0));
}

#[tokio::test]
async fn a_reset_replaces_the_password_and_ends_other_sessions() {
    let app = TestApp::start().await;
    let earlier = app.owner(ACME).await;
    let new = json!({"password": NEW_PASSWORD});
    app.enter_code(CONFIRM, &ask(&app, SIGN_IN).await, new.clone()).await.refused("OTP_INVALID");
    let pending = ask(&app, RESET).await;
    app.enter_code("/owners/otp/verify", &pending, json!({})).await.refused("OTP_INVALID");
    app.enter_code(CONFIRM, &pending, json!({"password": "short"})).await.invalid("password");

    let signed_in = app.enter_code(CONFIRM, &pending, new).await.ok();
    console(&app, &signed_in["token"].text()).await.ok();
    console(&app, &earlier).await.refused("UNAUTHENTICATED");
    app.owner_login(ACME_OWNER, PASSWORD).await.refused("UNAUTHENTICATED");
    app.owner_login(ACME_OWNER, NEW_PASSWORD).await.ok();
}

#[tokio::test]
async fn a_stranger_is_throttled_and_cannot_lock_a_known_browser_out() {
    let app = TestApp::start().await;
    let login = || {
        app.post(
            "/owners/password/login",
            json!({"email": ACME_OWNER, "password": PASSWORD, "session": "cookie"}),
        )
    };
    let browser = login().await.cookies();
    for network in 0..10 {
        app.owner_login(ACME_OWNER, NEW_PASSWORD).network(network).await.refused("UNAUTHENTICATED");
    }
    login().await.refused_because("RATE_LIMITED", "password_attempts");
    login().header("cookie", &browser).await.ok();

    let request = || app.post(SIGN_IN, json!({"email": ACME_OWNER}));
    for network in 0..5 {
        request().network(network).await.ok();
    }
    request().await.refused_because("RATE_LIMITED", "recipient");
    request().header("cookie", &browser).await.ok();

    let anyone =
        |number: u32| app.post(RESET, json!({"email": format!("{number}@bakery.example")})).network(99);
    for number in 0..30 {
        anyone(number).await.ok();
    }
    anyone(30).await.refused_because("RATE_LIMITED", "ip");
}

#[tokio::test]
async fn a_cookie_session_needs_its_vendor_named_and_ends_on_signing_out() {
    let app = TestApp::start().await;
    let login = json!({"email": ACME_OWNER, "password": PASSWORD, "session": "cookie"});
    let reply = app.post("/owners/password/login", login).await;
    assert!(reply.ok().get("token").is_none());
    let session = || app.get("/admin/session").header("cookie", &reply.cookies());
    session().await.refused("UNAUTHENTICATED");
    session().header("x-vendor", CAFE).await.refused("UNAUTHENTICATED");
    session().header("x-vendor", ACME).await.ok();

    let out = app
        .post("/admin/logout", json!({}))
        .header("cookie", &reply.cookies())
        .header("x-vendor", ACME)
        .await;
    assert_eq!(out.cookies(), "__Host-regulars_owner_acme-carwash=");
    session().header("x-vendor", ACME).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn admin_staff_see_themselves_in_the_console() {
    let app = TestApp::start().await;
    let session = console(&app, &app.admin_staff(ACME).await).await.ok();
    assert_eq!([&session["role"], &session["name"]], ["ADMIN", "Lerato"]);
    assert!(session["email"].is_null() && session["impersonation"].is_null());
}
