use super::*;

const OUR_PAGE: &str = "https://cards.example.com/v/bakery/login/verify";

/// Where the newest message's link leads.
fn latest_page(app: &TestApp) -> String {
    app.outbox.latest().link().expect("a link").split_once('#').unwrap().0.to_owned()
}

fn resend_to<'a>(app: &'a TestApp, pending: &Pending, link_url: &str) -> Call<'a> {
    let body = json!({"otp_id": pending.otp_id, "link_url": link_url});
    app.post("/vendors/bakery/members/otp/resend", body)
}

#[tokio::test]
async fn a_link_returns_to_the_page_that_was_named_and_signs_in_there() {
    let app = TestApp::start().await;
    shop_with_a_site(&app).await;

    let typed = "HTTPS://App.Example.com:443/a/../signed-in?then=/orders&x=1";
    let pending = app.pending(BAKERY, json!({"email": ANA, "link_url": typed})).await;

    assert_eq!(latest_page(&app), format!("{PAGE}?then=/orders&x=1"));
    assert!(pending.reply["link_binding"].is_string());
    let reply = open_link(&app, BAKERY, &app.outbox.latest_link_token()).header("origin", SITE).await;
    assert_eq!(reply.header("access-control-allow-origin"), Some(SITE));
    assert_eq!(check(&app, BAKERY, &reply.ok().into()).await.ok()["member"]["email"], ANA);
}

#[tokio::test]
async fn every_near_miss_is_refused_and_sends_nothing() {
    let app = TestApp::start().await;
    shop_with_a_site(&app).await;
    let sent = app.outbox.all().len();

    for (link_url, cause) in [
        ("http://app.example.com/", "allowed_origins"),
        ("https://app.example.com:8443/", "allowed_origins"),
        ("https://app.example.com.evil.example/", "allowed_origins"),
        ("https://my.app.example.com/", "allowed_origins"),
        ("https://myapp.example.com/", "allowed_origins"),
        ("https://app.example.com./", "allowed_origins"),
        ("https://аpp.example.com/", "allowed_origins"),
        ("https://evil.example/?https://app.example.com/", "allowed_origins"),
        ("https://cards.example.com/v/bakery/card", "allowed_origins"),
        ("https://app.example.com@evil.example/", "user name"),
        ("https://evil.example@app.example.com/", "user name"),
        ("https://:secret@app.example.com/", "user name"),
        ("https://app.example.com/#/signed-in", "#"),
        ("https://app.example.com/#", "#"),
        ("https://app.example.com\\@evil.example/", "whole address"),
        ("https://app.example.com/ call 0800 1234", "whole address"),
        ("blob:https://app.example.com/1", "whole address"),
        ("javascript:alert(1)//https://app.example.com", "whole address"),
        ("//app.example.com/", "whole address"),
        ("/signed-in", "whole address"),
        ("https://app.example.com/\nBcc: x", "one line"),
        (&format!("{PAGE}?{}", "é".repeat(100)), "500"),
    ] {
        let error =
            app.request_code(BAKERY, json!({"email": ANA, "link_url": link_url})).await.invalid("link_url");
        assert!(error["message"].text().contains(cause), "{link_url}: {error}");
    }
    app.request_code(CAFE, json!({"email": ANA, "link_url": PAGE})).await.invalid("link_url");
    assert_eq!(app.outbox.all().len(), sent);
}

#[tokio::test]
async fn the_policy_gives_the_default_which_our_own_page_declines() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    owner.edit("sign_in", json!({"link_url": "https://other.example/"})).await.invalid("sign_in.link_url");
    owner.edit("sign_in", json!({"link_url": PAGE})).await.ok();

    for (more, page) in [
        (json!({}), PAGE),
        (json!({"link_url": "https://app.example.com/other"}), "https://app.example.com/other"),
        (json!({"hosted_page": true}), OUR_PAGE),
    ] {
        app.pending(BAKERY, with(json!({"email": ANA, "method": "link"}), more)).await;
        assert_eq!(latest_page(&app), page);
    }
    app.pending(BAKERY, recipient(ANA)).await;
    assert_eq!(app.outbox.latest().link(), None);

    let mut from_an_older_client = owner.vendor().await;
    from_an_older_client["sign_in"].as_object_mut().unwrap().remove("link_url");
    assert_eq!(owner.put("/sign-in-policy", from_an_older_client).await.ok()["sign_in"]["link_url"], PAGE);
    owner.edit("sign_in", json!({"allowed_origins": []})).await.invalid("sign_in.link_url");
    let support = Console::impersonator(&app, BAKERY).await;
    support.edit("sign_in", json!({"link_url": SITE})).await.refused("ROLE_FORBIDDEN");
    assert_eq!(owner.edit("sign_in", json!({"link_url": ""})).await.ok()["sign_in"]["link_url"], Value::Null);
}

#[tokio::test]
async fn a_resend_keeps_the_page_or_changes_it_and_ends_the_earlier_links() {
    let app = TestApp::start().await;
    shop_with_a_site(&app).await;
    let pending = app.pending(BAKERY, json!({"email": ANA, "link_url": PAGE})).await;

    app.advance_seconds(60);
    app.resend(&pending, None).await.ok();
    assert_eq!(latest_page(&app), PAGE);
    let earlier = app.outbox.latest_link_token();
    app.advance_seconds(60);
    resend_to(&app, &pending, "https://evil.example/").await.invalid("link_url");
    resend_to(&app, &pending, SITE).await.ok();

    assert_eq!(latest_page(&app), format!("{SITE}/"));
    open_link(&app, BAKERY, &earlier).await.refused("OTP_INVALID");
    open_link(&app, BAKERY, &app.outbox.latest_link_token()).await.ok();
}

#[tokio::test]
async fn removing_a_site_ends_the_links_to_it_and_sends_it_no_more() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    let pending = app.pending(BAKERY, json!({"email": ANA, "link_url": PAGE})).await;
    let exposed = app.outbox.latest_link_token();

    owner.edit("sign_in", json!({"allowed_origins": []})).await.ok();

    open_link(&app, BAKERY, &exposed).await.refused_because("OTP_INVALID", "expired");
    app.advance_seconds(60);
    app.resend(&pending, None).await.ok();
    assert_eq!(latest_page(&app), OUR_PAGE);
    open_link(&app, BAKERY, &exposed).await.refused("OTP_INVALID");
    open_link(&app, BAKERY, &app.outbox.latest_link_token()).await.ok();
    app.verify(&pending).await.ok();
}

#[tokio::test]
async fn the_worker_sends_a_known_customer_the_apps_link_unless_the_site_has_gone() {
    let app = TestApp::start().await;
    app.add_vendor(json!({
        "slug": BAKERY, "legal_name": "Bakery", "trading_name": "Bakery", "country": "GB",
        "time_zone": "Europe/London", "branch": "Main", "members": [{"email": ANA}],
        "sign_in": {"preset": "known-customers", "allowed_origins": [SITE]},
    }))
    .await;
    let ask = |email| app.request_code(BAKERY, json!({"email": email, "link_url": PAGE}));

    ask("stranger@example.com").await.ok();
    app.receive(BAKERY, ask(ANA)).await;
    assert_eq!((latest_page(&app).as_str(), app.outbox.all().len()), (PAGE, 1));
    let signed_in = open_link(&app, BAKERY, &app.outbox.latest_link_token()).await.ok();
    assert_eq!(signed_in["expires_at"], "2030-01-16T08:00:00.000Z");

    ask(ANA).await.ok();
    app.set_policy(BAKERY, json!({"allowed_origins": []})).await;
    app.run_jobs().await;
    assert_eq!(latest_page(&app), OUR_PAGE);

    // The preset's five sends in a quarter of an hour.
    for _ in 0..3 {
        app.request_code(BAKERY, recipient(ANA)).await.ok();
    }
    let refusal = app.request_code(BAKERY, recipient(ANA)).await.refused_because("RATE_LIMITED", "recipient");
    assert_eq!(refusal["retry_after_seconds"], 15 * 60);
}

#[tokio::test]
async fn a_text_carries_a_short_link_and_binds_autofill_to_the_apps_host() {
    let app = TestApp::start().await;
    shop_with_a_site(&app).await;
    let to = |more| with(json!({"phone_e164": "07400 123456", "link_url": PAGE}), more);

    let pending = app.pending(BAKERY, to(json!({}))).await;
    assert_eq!((pending.reply["channel"].text().as_str(), latest_page(&app).as_str()), ("sms", PAGE));

    let pending = app.pending(BAKERY, to(json!({"method": "code", "channel": "sms"}))).await;
    let text = app.outbox.latest().text;
    assert!(text.ends_with(&format!("minutes.\n\n@app.example.com #{}", pending.code)), "{text}");

    let long = json!({"link_url": format!("{PAGE}?{}", "a".repeat(100))});
    app.request_code(BAKERY, to(long)).await.invalid("link_url");
}

#[tokio::test]
async fn a_new_wildcard_is_refused_with_the_reason_and_a_stored_one_blocks_nothing() {
    const STORED: &str = "https://*.example.com";
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let allow = |origins: Value| owner.edit("sign_in", json!({"allowed_origins": origins}));
    for typed in [
        "*",
        STORED,
        "*.example.com",
        "https://%2A.example.com",
        "https://example.com:*",
        "https://example.com/*",
    ] {
        let error = allow(json!([typed])).await.invalid("sign_in.allowed_origins");
        assert!(error["message"].text().contains("wildcard"), "{typed}: {error}");
    }

    app.set_policy(CAFE, json!({"allowed_origins": [STORED]})).await;
    owner.edit("business", json!({"trading_name": "Cafe"})).await.ok();
    allow(json!([STORED, SITE])).await.ok();
    allow(json!([STORED, "https://*.example.org"])).await.invalid("sign_in.allowed_origins");
    for link_url in [STORED, "https://other.example.com/"] {
        app.request_code(CAFE, json!({"email": ANA, "link_url": link_url})).await.invalid("link_url");
    }

    let seed = async |slug| {
        let plans = json!([{
            "slug": slug, "legal_name": "Cafe", "trading_name": "Cafe", "country": "US",
            "time_zone": "America/New_York", "branch": "Main", "sign_in": {"allowed_origins": [STORED]},
        }]);
        regulars::demo::seed(&app.app, &plans.to_string()).await
    };
    seed(CAFE).await.unwrap();
    assert!(format!("{:#}", seed("new-cafe").await.unwrap_err()).contains("wildcard"));
}
