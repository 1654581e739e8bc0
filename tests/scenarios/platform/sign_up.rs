use std::sync::{Arc, Mutex};

use axum::http::{Method, StatusCode};
use serde_json::{Value, json};

use super::*;

const EMAIL: &str = "zoe@bakery.example";

async fn apply(app: &TestApp, body: Value) -> Pending {
    app.receive("", app.post("/owners/signup", body)).await
}

fn finish<'a>(app: &'a TestApp, pending: &Pending) -> Call<'a> {
    app.enter_code("/owners/otp/verify", pending, json!({}))
}

#[tokio::test]
async fn the_owner_and_a_trial_exist_only_once_the_code_is_entered() {
    let app = TestApp::with(&[("PLATFORM_NAME", "Stampede")]).await;
    assert_eq!(app.get("/platform/public").await.ok(), json!({"name": "Stampede", "sign_up_open": true}));
    let pending = apply(&app, application(EMAIL)).await;
    assert!(app.outbox.latest().text.contains("Stampede"));
    app.enter_code("/owners/otp/verify", &pending, json!({"otp_code": pending.wrong_code()}))
        .await
        .refused_because("OTP_INVALID", "invalid_code");
    assert_eq!((app.stored("vendor").await.len(), app.stored("owner").await.len()), (4, 4));
    app.owner_login(EMAIL, NEW_PASSWORD).await.refused("UNAUTHENTICATED");

    let signed_in = finish(&app, &pending).await.ok();
    assert_eq!(signed_in["vendor_slug"], "zoes-bakery");
    let session = console(&app, &signed_in["token"].text()).await.ok();
    assert_eq!(
        [&session["trading_name"], &session["email"], &session["role"]],
        ["Zoë’s Bakery", EMAIL, "OWNER"]
    );
    let path = app.platform_path("zoes-bakery").await;
    let vendor = app.get(&path).bearer(&app.super_admin().await.token).await.ok();
    assert_eq!(vendor["status"], "TRIAL");
    assert_eq!(vendor["disposable_email"], false);
    assert_eq!(vendor["ceilings"]["budgets"], json!({"phone_messages": 30, "emails": 250}));
    assert_eq!(app.stored_for("branch", &vendor["vendor_id"].text()).await.len(), 1);
    app.owner_login(EMAIL, NEW_PASSWORD).await.ok();
    finish(&app, &pending).await.refused_because("OTP_INVALID", "expired");
    assert!(!app.is_stored_anywhere(NEW_PASSWORD).await);
}

#[tokio::test]
async fn one_code_entered_twice_at_once_makes_one_vendor() {
    let app = TestApp::start().await;
    let pending = apply(&app, application(EMAIL)).await;
    app.proxy.line_up("TransactWriteItems", 2);
    let (a, b) = tokio::join!(finish(&app, &pending).into_future(), finish(&app, &pending).into_future());
    assert_eq!([a, b].iter().filter(|reply| reply.outcome() == "OK").count(), 1);
    assert_eq!(app.stored("vendor").await.len(), 5);
}

#[tokio::test]
async fn closing_sign_up_also_stops_those_under_way() {
    let app = TestApp::start().await;
    let pending = apply(&app, application(EMAIL)).await;
    set_flags(&app, &app.super_admin().await, false, true).await.ok();
    assert_eq!(app.get("/platform/public").await.ok()["sign_up_open"], false);
    app.post("/owners/signup", application("other@bakery.example")).await.refused("ROLE_FORBIDDEN");
    finish(&app, &pending).await.refused("ROLE_FORBIDDEN");
}

#[tokio::test]
async fn only_the_holder_of_an_address_learns_that_it_has_a_business() {
    let app = TestApp::start().await;
    let (new, known) = (
        apply(&app, application("other@acme-carwash.example")).await,
        apply(&app, application(ACME_OWNER)).await,
    );
    assert_eq!(with(new.reply, json!({"otp_id": 0})), with(known.reply.clone(), json!({"otp_id": 0})));
    assert_eq!(finish(&app, &known).await.refused("CONFLICT")["field"], "email");
    app.owner_login(ACME_OWNER, NEW_PASSWORD).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn a_slug_in_use_is_refused_if_typed_and_numbered_otherwise() {
    let app = TestApp::start().await;
    let taken = app.post("/owners/signup", with(application(EMAIL), json!({"slug": ACME}))).await;
    assert_eq!(taken.refused("CONFLICT")["field"], "slug");
    let namesake = apply(&app, with(application(EMAIL), json!({"business_name": "Corner Café"}))).await;
    assert_eq!(finish(&app, &namesake).await.ok()["vendor_slug"], "corner-cafe-2");

    let wanting = |email| with(application(email), json!({"slug": "buns"}));
    let (first, second) =
        (apply(&app, wanting("a@buns.example")).await, apply(&app, wanting("b@buns.example")).await);
    assert_eq!(finish(&app, &first).await.ok()["vendor_slug"], "buns");
    assert_eq!(finish(&app, &second).await.ok()["vendor_slug"], "buns-2");
}

#[tokio::test]
async fn bad_input_names_its_field_and_sends_nothing() {
    let app = TestApp::start().await;
    let bad = json!({
        "email": "zoe", "password": "short", "business_name": " ", "country": "Narnia",
        "time_zone": "Mars/Olympus", "slug": "Not A Slug", "name": "two\nlines",
    });
    for (field, value) in bad.as_object().unwrap() {
        app.post("/owners/signup", with(application(EMAIL), json!({field: value}))).await.invalid(field);
    }
    assert!(app.outbox.all().is_empty());
}

#[tokio::test]
async fn without_the_code_a_squatter_loses_the_account_to_the_holder_of_the_address() {
    let app = TestApp::start().await;
    set_flags(&app, &app.super_admin().await, true, true).await.ok();
    for (email, is_own_address) in [(EMAIL, true), ("victim@bakery.example", false)] {
        let signed_up = app.post("/owners/signup", application(email)).await.ok();
        assert!(app.outbox.to(email).is_empty());
        assert_eq!(signed_up["owner"]["email_verified"], false);
        console(&app, &signed_up["token"].text()).await.ok();

        let pending = app.receive("", app.post("/owners/otp/request", json!({"email": email}))).await;
        let browser = json!({"device_token": is_own_address.then(|| &signed_up["device_token"])});
        let proven = app.enter_code("/owners/otp/verify", &pending, browser).await.ok();
        assert_eq!(proven["owner"]["email_verified"], true);
        console(&app, &proven["token"].text()).await.ok();
        let expected = if is_own_address { "OK" } else { "UNAUTHENTICATED" };
        assert_eq!(console(&app, &signed_up["token"].text()).await.outcome(), expected);
        assert_eq!(app.owner_login(email, NEW_PASSWORD).await.outcome(), expected);
    }
}

#[tokio::test]
async fn sign_ups_are_throttled_with_or_without_the_code() {
    for (skip_code, outcome) in [(false, "OK"), (true, "CONFLICT")] {
        let app = TestApp::start().await;
        set_flags(&app, &app.super_admin().await, true, skip_code).await.ok();
        let sign_up = |network| app.post("/owners/signup", application(ACME_OWNER)).network(network);
        for network in 0..5 {
            assert_eq!(sign_up(network).await.outcome(), outcome);
        }
        sign_up(5).await.refused_because("RATE_LIMITED", "recipient");
    }
}

#[tokio::test]
async fn sign_ups_leave_part_of_the_email_budget_to_owners() {
    let app = TestApp::with(&[("DAILY_EMAIL_BUDGET", "5")]).await;
    for number in 0..4 {
        apply(&app, application(&format!("{number}@bakery.example"))).await;
    }
    app.post("/owners/signup", application(EMAIL))
        .await
        .refused_because("RATE_LIMITED", "installation_budget");
    for _ in 0..2 {
        app.post("/owners/otp/request", json!({"email": ACME_OWNER})).await.ok();
        app.run_jobs().await;
    }
    assert_eq!(app.outbox.to(ACME_OWNER).len(), 1);
}

#[tokio::test]
async fn a_disposable_address_is_flagged_and_posted_until_the_webhook_takes_it() {
    let posts = Arc::new(Mutex::new(Vec::<Value>::new()));
    let received = Arc::clone(&posts);
    let hook = axum::routing::post(async move |axum::Json(body): axum::Json<Value>| {
        let mut posts = received.lock().unwrap();
        posts.push(body);
        if posts.len() == 1 { StatusCode::SERVICE_UNAVAILABLE } else { StatusCode::OK }
    });
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/hook", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().route("/hook", hook)).into_future());
    let app = TestApp::with(&[("SIGN_UP_ALERT_WEBHOOK_URL", &url)]).await;

    finish(&app, &apply(&app, application(EMAIL)).await).await.ok();
    let loud = json!({"business_name": "<!channel> & @here", "slug": "loud"});
    finish(&app, &apply(&app, with(application("burner@mailinator.com"), loud)).await).await.ok();
    let jobs = Value::from(app.stored("job").await).to_string();
    assert_eq!(
        (jobs.matches("report_disposable").count(), jobs.contains("mailinator")),
        (1, false),
        "{jobs}"
    );
    for _ in 0..3 {
        app.run_jobs().await;
        app.advance_minutes(5);
    }

    let text = "&lt;!channel&gt; &amp; @\u{200b}here (loud) signed up to Regulars with an address at \
                mailinator.com, a disposable email domain.";
    assert_eq!(column(&posts.lock().unwrap().clone().into(), "text"), [text, text]);
    let flagged = app.get("/platform/vendors?flagged=true").bearer(&app.super_admin().await.token).await.ok();
    assert_eq!(column(&flagged["vendors"], "slug"), ["loud"]);
}

#[tokio::test]
async fn a_marketing_site_on_an_allowed_origin_can_sign_a_business_up() {
    const SITE: &str = "https://www.stampede.example";
    let app = TestApp::with(&[("CORS_ALLOWED_ORIGIN", SITE)]).await;
    for (origin, allowed) in [(SITE, Some(SITE)), ("https://elsewhere.example", None)] {
        let preflight =
            app.api(Method::OPTIONS, "/owners/signup").header("access-control-request-method", "POST");
        assert_eq!(preflight.header("origin", origin).await.header("access-control-allow-origin"), allowed);
    }
    let pending =
        app.receive("", app.post("/owners/signup", application(EMAIL)).header("origin", SITE)).await;
    let reply = finish(&app, &pending).header("origin", SITE).await;
    assert_eq!(reply.header("access-control-allow-origin"), Some(SITE));
    assert_eq!(reply.ok()["vendor_slug"], "zoes-bakery");
}
