//! Owners continuing with Google or Microsoft.

use std::collections::HashMap;

use regulars_core::features::owners::outside::OutsideProviders;

use super::*;
use crate::platform::ACME_OWNER;
use crate::support::identity_provider::{CLIENT_ID, ORIGIN, PERSONAL_TENANT, code_for};

const CAFE_OWNER: &str = "owner@corner-cafe.example";

fn begin<'a>(app: &'a TestApp, provider: &str) -> Call<'a> {
    app.post("/owners/outside/begin", json!({"provider": provider}))
}

/// What the browser posts when the provider has signed it in with `claims`, laid over good ones.
async fn come_back(app: &TestApp, provider: &str, claims: Value) -> Value {
    let begun = begin(app, provider).await.ok();
    let url = url::Url::parse(&begun["authorization_url"].text()).unwrap();
    let asked: HashMap<_, _> = url.query_pairs().into_owned().collect();
    let tenant = claims["tid"].as_str().unwrap_or("tenant-1");
    let issuer = if provider == "google" { "google".to_owned() } else { format!("{tenant}/v2.0") };
    let good = json!({
        "kid": "usual", "iss": format!("{}/{issuer}", *ORIGIN), "sub": "1001", "aud": CLIENT_ID, "tid": tenant,
        "nonce": asked["nonce"], "exp": app.now().seconds() + 3600,
    });
    let code = code_for(&asked["code_challenge"], &with(good, claims));
    json!({"provider": provider, "code": code, "state": asked["state"], "binding": begun["binding"]})
}

fn finish(app: &TestApp, body: Value) -> Call<'_> {
    app.post("/owners/outside/finish", body)
}

async fn continue_with(app: &TestApp, provider: &str, claims: Value) -> Reply {
    finish(app, come_back(app, provider, claims).await).await
}

fn of_workspace(email: &str) -> Value {
    json!({"email": email, "email_verified": true, "hd": email.split_once('@').unwrap().1})
}

pub async fn as_acme_owner(app: &TestApp) -> Reply {
    continue_with(app, "google", of_workspace(ACME_OWNER)).await
}

fn ask_to_link<'a>(app: &'a TestApp, unlinked: &Value, email: &str) -> Call<'a> {
    app.post("/owners/outside/link", json!({"link_ticket": unlinked["link_ticket"], "email": email}))
}

async fn link(app: &TestApp, unlinked: &Value, email: &str) -> Reply {
    app.run_jobs().await;
    let pending = app.receive("", ask_to_link(app, unlinked, email)).await;
    app.enter_code("/owners/otp/verify", &pending, json!({})).await
}

#[tokio::test]
async fn an_address_that_google_answers_for_links_at_once_and_then_only_the_subject_counts() {
    let app = TestApp::start().await;
    let token = as_acme_owner(&app).await.ok()["token"].text();
    app.run_jobs().await;
    assert!(app.outbox.to(ACME_OWNER)[0].text.starts_with("A Google or Microsoft account can now sign in"));
    assert_eq!(continue_with(&app, "google", of_workspace(CAFE_OWNER)).await.ok()["vendor_slug"], ACME);
    assert_eq!(payloads(&app, "linked_account.add").await, [json!({"provider": "google"})]);

    let links = app.get("/admin/linked-accounts").bearer(&token).await.ok()["linked_accounts"].take();
    assert_eq!([&links[0]["provider"], &links[0]["email"]], ["google", ACME_OWNER]);
    app.delete(&format!("/admin/linked-accounts/{}", links[0]["link_id"].text())).bearer(&token).await.ok();
    let stranger =
        continue_with(&app, "google", json!({"email": "ana@gmail.com", "email_verified": true})).await;
    assert_eq!((&stranger.ok()["no_business"], stranger.json.get("token")), (&json!(true), None));
}

#[tokio::test]
async fn any_other_address_links_only_by_our_own_code() {
    let cases = [
        ("google", with(of_workspace(ACME_OWNER), json!({"email_verified": false}))),
        ("google", with(of_workspace(ACME_OWNER), json!({"hd": null}))),
        ("microsoft", of_workspace(ACME_OWNER)),
        ("microsoft", json!({})),
    ];
    for (provider, claims) in cases {
        let app = TestApp::start().await;
        let unlinked = continue_with(&app, provider, claims.clone()).await.ok();
        assert_eq!((&unlinked["no_business"], unlinked.get("token")), (&json!(false), None), "{claims}");
        let pending = app.receive("", ask_to_link(&app, &unlinked, ACME_OWNER)).await;
        assert!(app.outbox.latest().link().is_none());
        let guess = json!({"otp_code": pending.wrong_code()});
        app.enter_code("/owners/otp/verify", &pending, guess).await.refused("OTP_INVALID");
        assert_eq!(continue_with(&app, provider, claims.clone()).await.ok().get("token"), None);

        assert_eq!(link(&app, &unlinked, ACME_OWNER).await.ok()["vendor_slug"], ACME);
        assert_eq!(continue_with(&app, provider, claims).await.ok()["vendor_slug"], ACME);
    }
}

#[tokio::test]
async fn a_link_is_one_tenants_and_one_owners_and_ends_when_replaced_or_at_a_reset() {
    let app = TestApp::start().await;
    let from = async |tenant| continue_with(&app, "microsoft", json!({"tid": tenant})).await.ok();
    let unlinked = from("tenant-1").await;
    ask_to_link(&app, &unlinked, "nobody@example.com").await.ok();
    app.run_jobs().await;
    assert!(app.outbox.all().is_empty());
    link(&app, &unlinked, ACME_OWNER).await.ok();
    link(&app, &unlinked, CAFE_OWNER).await.refused_because("CONFLICT", "linked_elsewhere");

    link(&app, &from("tenant-2").await, ACME_OWNER).await.ok();
    assert_eq!(
        (from("tenant-1").await.get("token"), &from("tenant-2").await["vendor_slug"]),
        (None, &json!(ACME))
    );
    app.edit_vendor(ACME, |vendor| vendor["status"] = json!("SUSPENDED")).await;
    continue_with(&app, "microsoft", json!({"tid": "tenant-2"})).await.refused("VENDOR_SUSPENDED");
    app.edit_vendor(ACME, |vendor| vendor["status"] = json!("ACTIVE")).await;
    app.run_jobs().await;
    reset_owners_password(&app, ACME_OWNER).await;
    assert_eq!(
        (from("tenant-2").await.get("token"), app.stored("owner_identity_claim").await.len()),
        (None, 0)
    );

    let altered = json!({"link_ticket": format!("1{}", unlinked["link_ticket"].text())});
    assert_refused(&ask_to_link(&app, &altered, ACME_OWNER).await, "outside_expired");
    app.advance_minutes(15);
    assert_refused(&ask_to_link(&app, &unlinked, ACME_OWNER).await, "outside_expired");
}

#[tokio::test]
async fn an_owner_who_never_proved_their_address_is_not_linked_on_googles_word() {
    let app = TestApp::start().await;
    app.edit("owner", ("email", ACME_OWNER), |owner| owner["email_verified_at"] = Value::Null).await;
    let earlier = app.owner(ACME).await;
    link(&app, &as_acme_owner(&app).await.ok(), ACME_OWNER).await.ok();
    app.get("/admin/session").bearer(&earlier).await.refused("UNAUTHENTICATED");
    assert_eq!(as_acme_owner(&app).await.ok()["vendor_slug"], ACME);
}

#[tokio::test]
async fn an_answer_counts_only_in_the_browser_and_at_the_provider_that_it_was_for() {
    let app = TestApp::start().await;
    let (ours, theirs) = (
        come_back(&app, "google", of_workspace(ACME_OWNER)).await,
        come_back(&app, "google", json!({})).await,
    );
    for change in [
        json!({"binding": theirs["binding"]}),
        json!({"binding": ""}),
        json!({"state": theirs["state"]}),
        json!({"code": theirs["code"]}),
        json!({"provider": "microsoft"}),
    ] {
        assert_refused(&finish(&app, with(ours.clone(), change)).await, "outside_expired");
    }
    finish(&app, ours).await.ok();
    app.advance_minutes(15);
    assert_refused(&finish(&app, theirs).await, "outside_expired");
}

#[tokio::test]
async fn an_id_token_that_is_wrong_in_any_way_signs_nobody_in() {
    let app = TestApp::start().await;
    for (provider, claims) in [
        ("google", json!({"iss": "https://elsewhere.example"})),
        ("google", json!({"aud": "another-client"})),
        ("google", json!({"aud": null})),
        ("google", json!({"aud": [CLIENT_ID, "another-client"], "azp": "another-client"})),
        ("google", json!({"nonce": "another"})),
        ("google", json!({"nonce": null})),
        ("google", json!({"exp": app.now().seconds()})),
        ("google", json!({"sub": ""})),
        ("google", json!({"kid": "unpublished"})),
        ("microsoft", json!({"iss": format!("{}/tenant-2/v2.0", *ORIGIN)})),
        ("microsoft", json!({"kid": "kept"})),
    ] {
        assert_eq!(continue_with(&app, provider, claims.clone()).await.outcome(), "UNAVAILABLE", "{claims}");
    }
    continue_with(&app, "microsoft", json!({"kid": "kept", "tid": PERSONAL_TENANT})).await.ok();

    let (body, other) =
        (come_back(&app, "google", json!({})).await, come_back(&app, "google", json!({})).await);
    let (code, other) = (body["code"].text(), other["code"].text());
    let forged = format!("{}.{}", code.rsplit_once('.').unwrap().0, other.rsplit_once('.').unwrap().1);
    finish(&app, with(body, json!({"code": forged}))).await.refused("UNAVAILABLE");
}

#[tokio::test]
async fn only_configured_providers_are_offered_and_bad_settings_fail_clearly() {
    let app = TestApp::with(&[("GOOGLE_CLIENT_ID", "")]).await;
    let page_url = format!("{PUBLIC_URL}/owner/login/with/microsoft");
    let offered = app.get("/owners/outside/providers").await.ok();
    assert_eq!(offered["providers"], json!([{"provider": "microsoft", "page_url": page_url}]));
    begin(&app, "google").await.refused("NOT_FOUND");

    for issuer in [format!("{}/impostor", *ORIGIN), format!("http://{}", process::free_address())] {
        begin(&app.restarted_with(&[("GOOGLE_ISSUER", &issuer)]).await, "google")
            .await
            .refused("UNAVAILABLE");
    }
    as_acme_owner(&app.restarted_with(&[("GOOGLE_CLIENT_SECRET", "run out")]).await)
        .await
        .refused("UNAVAILABLE");
    for (name, value) in
        [("GOOGLE_CLIENT_SECRET", ""), ("PUBLIC_URL", ""), ("MICROSOFT_ISSUER", "http://example.com")]
    {
        let (env, aws) = (env(&[(name, value)]), aws_config::SdkConfig::builder().build());
        assert_eq!(
            OutsideProviders::load(&env, &aws).await.err().map(|error| error.name).as_deref(),
            Some(name)
        );
    }
}
