//! A vendor's own domain, and a vendor's own site.

use axum::http::Method;
use serde_json::json;

use super::EMAIL;
use crate::support::*;

const DOMAIN: &str = "club.bakery.example";
const SITE: &str = "https://www.bakery.example";

async fn with_bakery() -> TestApp {
    let app = TestApp::start().await;
    app.add_vendor(json!({
        "slug": "bakery", "legal_name": "Bakery Ltd", "trading_name": "Bakery", "country": "GB",
        "time_zone": "Europe/London", "branch": "High Street", "domain": DOMAIN,
        "sign_in": {"preset": "portal", "allowed_origins": ["https://WWW.bakery.example/"]},
    }))
    .await;
    app
}

#[tokio::test]
async fn on_its_own_domain_a_vendor_needs_no_slug() {
    let app = with_bakery().await;
    assert_eq!(
        app.get("/vendors/-/public").header("host", "Club.Bakery.example:443").await.ok()["vendor_slug"],
        "bakery"
    );
    app.get("/vendors/-/public").await.refused("NOT_FOUND");

    let request = app.request_code("-", json!({"phone_e164": CLIENT, "method": "link", "next": "/card"}));
    let pending = app.receive("-", request.header("host", DOMAIN)).await;
    let sms = app.outbox.latest();
    assert!(sms.link().unwrap().starts_with("https://club.bakery.example/login/verify#"));
    assert!(sms.text.ends_with(&format!("@{DOMAIN} #{}", pending.code)));

    let signed_in = app.verify_with(&pending, json!({"session": "cookie"})).header("host", DOMAIN).await;
    assert_eq!(signed_in.ok()["next"], "/card");
    let me = |slug| app.get("/me").header("cookie", &signed_in.cookies()).header("x-vendor", slug);
    me("-").header("host", DOMAIN).await.ok();
    me("bakery").header("host", DOMAIN).await.ok();
    me("-").await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn next_on_an_own_domain_stays_in_the_vendors_pages() {
    let app = with_bakery().await;
    for next in
        ["/platform-admin", "/v/acme-carwash", "/api/v1/me", "/.//other.example", "/a/..//other.example"]
    {
        app.request_code("-", json!({"email": EMAIL, "next": next}))
            .header("host", DOMAIN)
            .await
            .invalid("next");
    }
    app.request_code("-", json!({"email": EMAIL, "next": "/"})).header("host", DOMAIN).await.ok();
}

#[tokio::test]
async fn other_vendors_do_not_exist_on_a_vendors_domain() {
    let app = with_bakery().await;
    let member = app.sign_in(ACME, EMAIL).await;

    app.get("/me").bearer(&member.token).header("host", DOMAIN).await.refused("UNAUTHENTICATED");
    app.get("/me").bearer(&member.token).header("host", "unclaimed.example").await.ok();
    app.request_code(ACME, recipient(EMAIL)).header("host", DOMAIN).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn a_domain_stops_leading_to_a_vendor_that_gives_it_up() {
    let app = with_bakery().await;
    app.get("/vendors/-/public").header("host", DOMAIN).await.ok();
    app.edit_vendor("bakery", |vendor| vendor["domain"] = json!(null)).await;
    app.get("/vendors/-/public").header("host", DOMAIN).await.refused("NOT_FOUND");
}

fn preflight<'a>(app: &'a TestApp, path: &str, origin: &str) -> Call<'a> {
    app.api(Method::OPTIONS, path).header("origin", origin).header("access-control-request-method", "POST")
}

#[tokio::test]
async fn only_a_site_that_the_vendor_lists_may_call_its_routes() {
    let app = with_bakery().await;
    for (slug, origin, allowed) in
        [("bakery", SITE, true), (ACME, SITE, false), ("bakery", "https://other.example", false)]
    {
        let path = format!("/vendors/{slug}/members/otp/request");
        let asked = preflight(&app, &path, origin)
            .header("access-control-request-headers", "content-type, x-vendor")
            .await;
        assert_eq!(
            (asked.status.as_u16(), asked.header("access-control-allow-origin")),
            (204, allowed.then_some(origin))
        );
        assert_eq!(asked.header("access-control-allow-credentials"), None);
        // A page must be able to read refusals too.
        let refused = app.post(&path, json!({})).header("origin", origin).await;
        assert_eq!(refused.header("access-control-allow-origin"), allowed.then_some(origin));
    }
    // A form can post this type from anywhere, with no preflight.
    let form = app
        .api(Method::POST, "/vendors/bakery/members/otp/request")
        .body("text/plain", recipient(EMAIL).to_string());
    form.await.refused("VALIDATION_FAILED");
}

#[tokio::test]
async fn a_vendors_site_checks_a_token_and_another_vendors_never_passes() {
    let app = with_bakery().await;
    let (own, foreign) = (app.sign_in("bakery", EMAIL).await, app.sign_in(ACME, EMAIL).await);
    let asked =
        preflight(&app, "/me", SITE).header("access-control-request-headers", "authorization,x-vendor").await;
    assert_eq!(asked.header("access-control-allow-origin"), Some(SITE));
    let check = |member: &Member, slug| {
        app.get("/me").bearer(&member.token).header("x-vendor", slug).header("origin", SITE)
    };

    let reply = check(&own, "bakery").await;
    assert_eq!(
        (&reply.ok()["vendor_slug"], reply.header("access-control-allow-origin")),
        (&json!("bakery"), Some(SITE))
    );
    check(&foreign, "bakery").await.refused("UNAUTHENTICATED");
    assert_eq!(check(&foreign, ACME).await.header("access-control-allow-origin"), None);
}

#[tokio::test]
async fn cookies_count_only_from_our_own_pages() {
    let app = TestApp::with(&[("CORS_ALLOWED_ORIGIN", "https://www.example.com")]).await;
    let cookies = app
        .verify_with(&app.pending(ACME, recipient(EMAIL)).await, json!({"session": "cookie"}))
        .await
        .cookies();
    let me =
        |origin| app.get("/me").header("cookie", &cookies).header("x-vendor", ACME).header("origin", origin);

    me(PUBLIC_URL).await.ok();
    let from_sibling = me("https://www.example.com").await;
    from_sibling.refused("UNAUTHENTICATED");
    assert_eq!(from_sibling.header("access-control-allow-origin"), Some("https://www.example.com"));
}
