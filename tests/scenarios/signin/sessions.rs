use data_encoding::BASE64URL_NOPAD;
use regulars_core::base::secrets::Secret;
use serde_json::json;

use super::EMAIL;
use crate::support::*;

async fn cookie_sign_in(app: &TestApp, slug: &str, contact: &str) -> Reply {
    app.verify_with(&app.pending(slug, recipient(contact)).await, json!({"session": "cookie"})).await
}

#[tokio::test]
async fn a_session_records_where_it_began_and_lasts_thirty_days() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"session_renewal_days": null})).await;
    let verify = app.verify(&app.pending(ACME, recipient(EMAIL)).await).ip("198.51.100.7");
    let reply = verify.header("user-agent", "Phone/1.0").header("x-forwarded-for", "203.0.113.9").await;
    assert_eq!(
        (&reply.ok()["expires_at"], reply.set_cookies()),
        (&json!("2030-02-14T08:00:00.000Z"), vec![])
    );
    let member = Member::from(reply.json);

    let session = &app.stored("session").await[0];
    assert_eq!((&session["ip"], &session["user_agent"]), (&json!("198.51.100.7"), &json!("Phone/1.0")));
    app.advance_seconds(30 * 24 * 3600 - 1);
    app.get("/me").bearer(&member.token).await.ok();
    app.advance_seconds(1);
    app.get("/me").bearer(&member.token).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn signing_out_ends_that_session_at_once_and_no_other() {
    let app = TestApp::start().await;
    let (phone, laptop) = (app.sign_in(ACME, EMAIL).await, app.sign_in(ACME, EMAIL).await);

    app.post("/me/logout", json!({})).bearer(&phone.token).await.ok();

    app.get("/me/card").bearer(&phone.token).await.refused("UNAUTHENTICATED");
    app.get("/me/card").bearer(&laptop.token).await.ok();
}

#[tokio::test]
async fn a_cookie_session_keeps_its_token_from_the_page_and_needs_the_vendor_header() {
    let app = TestApp::start().await;
    let reply = cookie_sign_in(&app, ACME, EMAIL).await;
    assert_eq!((reply.ok().get("member_token"), reply.ok().get("device_token")), (None, None));
    let (pair, attributes) = reply.set_cookies()[0].split_once("; ").unwrap();
    assert!(pair.starts_with("__Host-regulars_member_acme-carwash=ey"));
    assert_eq!(attributes, "HttpOnly; SameSite=Lax; Secure; Path=/; Max-Age=31536000");

    let me = || app.get("/me").header("cookie", &reply.cookies());
    me().await.refused("UNAUTHENTICATED");
    me().header("x-vendor", CAFE).await.refused("UNAUTHENTICATED");
    me().header("x-vendor", ACME).await.ok();
    // Over HTTPS, a cookie without the prefix could have been planted by a sibling subdomain.
    let unprefixed = reply.cookies().replace("__Host-", "");
    me().header("x-vendor", ACME).header("cookie", &unprefixed).await.refused("UNAUTHENTICATED");

    let out =
        app.post("/me/logout", json!({})).header("cookie", &reply.cookies()).header("x-vendor", ACME).await;
    assert_eq!(
        out.set_cookies(),
        ["__Host-regulars_member_acme-carwash=; HttpOnly; SameSite=Lax; Secure; Path=/; Max-Age=0"]
    );
}

#[tokio::test]
async fn over_plain_http_a_cookie_is_one_that_browsers_will_keep() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient(EMAIL)).await;
    let reply = app.verify_with(&pending, json!({"session": "cookie"})).over_plain_http().await;

    assert!(
        reply.set_cookies()[0].starts_with("regulars_member_acme-carwash=")
            && !reply.set_cookies()[0].contains("; Secure")
    );
    app.get("/me").over_plain_http().header("cookie", &reply.cookies()).header("x-vendor", ACME).await.ok();
}

#[tokio::test]
async fn one_browser_holds_two_shops_cards() {
    let app = TestApp::start().await;
    let jar = format!(
        "{}; theme=é; {}",
        cookie_sign_in(&app, ACME, EMAIL).await.cookies(),
        cookie_sign_in(&app, CAFE, EMAIL).await.cookies()
    );
    for slug in [ACME, CAFE] {
        assert_eq!(
            app.get("/me").header("cookie", &jar).header("x-vendor", slug).await.ok()["vendor_slug"],
            slug
        );
    }
}

#[tokio::test]
async fn a_client_areas_session_is_strict_and_lasts_a_day() {
    let app = TestApp::start().await;
    let reply = cookie_sign_in(&app, STUDIO, CLIENT).await;
    assert!(reply.set_cookies()[0].ends_with("SameSite=Strict; Secure; Path=/; Max-Age=86400"));
}

#[tokio::test]
async fn a_token_without_a_signature_is_refused() {
    let app = TestApp::start().await;
    let token = app.sign_in(ACME, EMAIL).await.token;
    let parts: Vec<_> = token.split('.').collect();
    let header = String::from_utf8(BASE64URL_NOPAD.decode(parts[0].as_bytes()).unwrap()).unwrap();
    assert!(header.contains("HS256"));

    for algorithm in ["none", "HS256", "HS512"] {
        let header = BASE64URL_NOPAD.encode(header.replace("HS256", algorithm).as_bytes());
        app.get("/me").bearer(&format!("{header}.{}.", parts[1])).await.refused("UNAUTHENTICATED");
    }
}

#[tokio::test]
async fn sessions_and_codes_outlive_a_change_of_keys_while_the_old_ones_are_listed() {
    let app = TestApp::start().await;
    let (member, pending) = (app.sign_in(ACME, EMAIL).await, app.pending(CAFE, recipient(EMAIL)).await);
    let both = |secret| format!("a new key,{}", test_secret(secret));

    let without_old = app.restarted_with(&[("JWT_SECRET", "a new key"), ("OTP_PEPPER", "a new key")]).await;
    without_old.get("/me").bearer(&member.token).await.refused("UNAUTHENTICATED");
    without_old.verify(&pending).await.refused_because("OTP_INVALID", "expired");

    let with_old = app
        .restarted_with(&[("JWT_SECRET", &both(Secret::Jwt)), ("OTP_PEPPER", &both(Secret::OtpPepper))])
        .await;
    with_old.get("/me").bearer(&member.token).await.ok();
    let newer = Member::from(with_old.verify(&pending).await.ok());
    without_old.get("/me").bearer(&newer.token).await.ok();
}
