//! The owner's list of apps, and discovery.

use super::*;
use crate::console::{BAKERY, from};

fn path(app: &Value, rest: &str) -> String {
    format!("/apps/{}{rest}", app["client_id"].text())
}

/// One successful call of each write, for the tests that must hold of them all.
pub async fn perform(owner: &Console<'_>, operation_id: &str) -> Reply {
    let made = owner.post("/apps", json!({"name": "Bookings", "redirect_uris": [CALLBACK]})).await;
    match operation_id {
        "create_app" => made,
        "edit_app" => owner.patch(&path(&made.json, ""), from(&made.json, json!({"name": "Shop"}))).await,
        "replace_app_secret" => owner.post(&path(&made.json, "/secret"), json!({})).await,
        _ => owner.delete(&path(&made.json, "")).await,
    }
}

fn discover<'a>(app: &'a TestApp, slug: &str) -> Call<'a> {
    app.call(Method::GET, &format!("/v/{slug}/.well-known/openid-configuration"))
}

#[tokio::test]
async fn an_owner_keeps_apps_whose_secrets_are_shown_once() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    let site = Site::register(&owner, BAKERY, json!({})).await;
    let mut listed = owner.get("/apps").await.ok();
    assert_eq!(listed["issuer"], format!("{PUBLIC_URL}/v/bakery"));
    let secret = site.secret.clone().unwrap();
    assert!(!listed.to_string().contains(&secret) && !app.is_stored_anywhere(&secret).await);

    let (seen, ana) = (listed["apps"][0].take(), app.sign_in(BAKERY, ANA).await);
    let (tokens, waiting) = (site.tokens(&ana).await, site.begin(json!({})).await);
    let moved = from(&seen, json!({"redirect_uris": [" https://new.example.com/back "]}));
    let edited = owner.patch(&path(&seen, ""), moved.clone()).await.ok();
    assert_eq!(
        json!([edited["name"], edited["redirect_uris"], edited["post_logout_redirect_uris"]]),
        json!(["Bookings", ["https://new.example.com/back"], [GOODBYE]])
    );
    owner.patch(&path(&seen, ""), moved).await.refused("CONFLICT");
    site.handover(&waiting, "confirm").bearer(&ana.token).await.refused("NOT_FOUND");

    let renewed = owner.post(&path(&seen, "/secret"), json!({})).await.ok();
    assert_refused(&site.refresh(&tokens).await, "invalid_client");
    let site = Site { secret: Some(renewed["secret"].text()), ..site };
    let tokens = site.refresh(&tokens).await.ok();

    owner.delete(&path(&seen, "")).await.ok();
    assert_refused(&site.refresh(&tokens).await, "invalid_client");
    assert_refused(&site.user_info(&tokens).await, "invalid_token");
    owner.delete(&path(&seen, "")).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn only_addresses_that_are_safe_to_send_a_code_to_can_be_registered() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let register =
        |addresses| owner.post("/apps", json!({"name": "A", "redirect_uris": addresses, "public": true}));
    for (address, cause) in [
        ("http://app.example.com/back", "https://"),
        ("http://localhost.example.com/back", "https://"),
        ("javascript:alert(1)", "https://"),
        ("app.example.com:8080/back", "https://"),
        ("app.example.com/back", "whole address"),
        ("https://app.example.com/a b", "whole address"),
        ("https://*.example.com/back", "Wildcards"),
        ("https://app.example.com/#back", "#"),
        ("https://app.example.com@elsewhere.example/", "user name"),
    ] {
        let message = register(json!([address])).await.invalid("redirect_uris")["message"].text();
        assert!(message.strip_prefix(address).unwrap().contains(cause), "{message}");
    }
    register(json!([])).await.invalid("redirect_uris");
    let good = json!([
        "http://localhost:3000/back",
        "http://[::1]/",
        "com.example.app:/back",
        "https://a.example/?b=c"
    ]);
    let made = register(good.clone()).await.ok();
    assert_eq!((&made["redirect_uris"], &made["secret"]), (&good, &Value::Null));
    owner.post(&path(&made, "/secret"), json!({})).await.refused("CONFLICT");
}

#[tokio::test]
async fn the_issuer_is_the_same_whatever_the_vendors_domain() {
    let app = TestApp::start().await;
    let reply = discover(&app, ACME).await;
    let before = reply.ok();
    assert_eq!(before["issuer"], format!("{PUBLIC_URL}/v/{ACME}"));
    assert_eq!(reply.header("access-control-allow-origin"), Some("*"));
    discover(&app, "nobody").await.refused("NOT_FOUND");

    crate::console::writes::perform(&app, "verify_domain").await.unwrap().ok();
    // The domain is proven, and not yet known to be served.
    for host in ["cards.example.com", "unknown.example", "localhost", "cards.acme.example"] {
        assert_eq!(discover(&app, ACME).header("host", host).await.ok(), before, "{host}");
    }
    app.edit_vendor(ACME, |vendor| vendor["domain"] = vendor["next_domain"].take()).await;
    assert_eq!(discover(&app, ACME).await.ok(), before);
    let own = discover(&app, ACME).header("host", "cards.acme.example").await.ok();
    assert_eq!((&own["issuer"], &own["token_endpoint"]), (&before["issuer"], &before["token_endpoint"]));
    assert_eq!(
        own["authorization_endpoint"],
        format!("https://cards.acme.example/api/v1/vendors/{ACME}/openid/authorize")
    );
    let page =
        location(&Site::at(&app, ACME).await.authorize(json!({})).header("host", "cards.acme.example").await);
    assert!(page.starts_with("https://cards.acme.example/connect?request="), "{page}");
}

#[tokio::test]
async fn a_developers_machine_answers_to_both_its_names_and_no_address_at_all_is_explained() {
    let app = TestApp::with(&[("PUBLIC_URL", "http://127.0.0.1:8123")]).await;
    for (host, used) in
        [("localhost", "localhost"), ("127.0.0.1", "127.0.0.1"), ("unknown.example", "127.0.0.1")]
    {
        let document = discover(&app, ACME).header("host", &format!("{host}:8123")).await.ok();
        assert_eq!(document["issuer"], format!("http://{used}:8123/v/{ACME}"));
    }
    let app = app
        .restarted_with(&[("PUBLIC_URL", ""), ("GOOGLE_CLIENT_ID", ""), ("MICROSOFT_CLIENT_ID", "")])
        .await;
    assert!(discover(&app, ACME).await.refused("CONFLICT")["message"].text().contains("PUBLIC_URL"));
    assert_eq!(Console::owner(&app, ACME).await.get("/apps").await.ok()["issuer"], Value::Null);
}
