//! The token endpoint and userinfo.

use data_encoding::BASE64;

use super::*;
use crate::console::{from, path_of};

#[tokio::test]
async fn tokens_say_what_the_scope_allows_and_neither_kind_passes_as_the_other() {
    let app = TestApp::start().await;
    let site = Site::at(&app, ACME).await;
    let pending = app.pending(ACME, json!({"email": ANA, "name": "Ana Silva", "language": "pt"})).await;
    let (ana, signed_in_at) = (Member::from(app.verify(&pending).await.ok()), app.now().seconds());
    app.advance_minutes(5);
    let (tokens, keys) = (site.tokens(&ana).await, key_set(&app, ACME).await);

    let about = json!({
        "sub": ana.member_id, "name": "Ana Silva", "locale": "pt", "preferred_username": ANA,
        "email": ANA, "email_verified": true,
    });
    let common = json!({
        "iss": format!("{PUBLIC_URL}/v/{ACME}"), "aud": site.id, "sub": ana.member_id,
        "auth_time": signed_in_at, "iat": signed_in_at + 300, "exp": signed_in_at + 900,
    });
    let id = verified(&tokens["id_token"], &keys).unwrap();
    let only_id = json!({"token_use": "id", "nonce": "n-1", "sid": id["sid"].text()});
    assert_eq!(id, with(with(common.clone(), about.clone()), only_id));
    let access = verified(&tokens["access_token"], &keys).unwrap();
    let only_access = json!({
        "token_use": "access", "client_id": site.id, "scope": "openid profile email phone",
        "jti": access["jti"].text(), "grant_id": access["grant_id"].text(),
    });
    assert_eq!(access, with(common, only_access));
    assert_eq!((&tokens["token_type"], &tokens["expires_in"]), (&json!("Bearer"), &json!(600)));

    assert_eq!(site.user_info(&tokens).await.ok(), about);
    let posted = encoded(&json!({"access_token": tokens["access_token"]}));
    assert_eq!(app.api(Method::POST, &site.path("userinfo")).body(FORM, posted).await.ok(), about);
    assert_refused(&site.user_info(&json!({"access_token": tokens["id_token"]})).await, "invalid_token");
    assert_refused(&app.get(&site.path("userinfo")).await, "invalid_token");
    app.get("/me").bearer(&tokens["access_token"].text()).await.refused("UNAUTHENTICATED");

    let rescoped = |scope: &str, tokens: &Value| {
        site.post(
            "token",
            json!({"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"], "scope": scope}),
        )
    };
    let narrow = rescoped("openid", &tokens).await.ok();
    assert_eq!(site.user_info(&narrow).await.ok(), json!({"sub": ana.member_id}));
    let little =
        site.redeem(&site.code(&ana, json!({"scope": "openid profile"})).await, json!({})).await.ok();
    assert!(!verified(&little["id_token"], &keys).unwrap().to_string().contains(ANA));
    assert_refused(&rescoped("openid email", &little).await, "invalid_scope");
    app.advance_minutes(10);
    assert_refused(&site.user_info(&tokens).await, "invalid_token");

    // An address that the owner typed in proves nothing.
    let (owner, by_phone) = (Console::owner(&app, ACME).await, app.sign_in(ACME, ALMOST_THERE).await);
    let seen = owner.member(&by_phone).await;
    owner.put(&path_of(&seen, "/contact"), from(&seen, recipient("boss@example.com"))).await.ok();
    let told = site.user_info(&site.tokens(&app.sign_in(ACME, ALMOST_THERE).await).await).await.ok();
    assert_eq!((&told["phone_number"], &told["phone_number_verified"]), (&json!(ALMOST_THERE), &json!(true)));
    assert!(!told.to_string().contains("boss") && told["preferred_username"].text().starts_with("member-"));
}

#[tokio::test]
async fn a_code_needs_its_app_address_and_verifier_and_its_reuse_revokes_what_it_gave() {
    let app = TestApp::start().await;
    let (site, ana) = (Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    let (sibling, foreign) = (Site::at(&app, ACME).await, Site::at(&app, CAFE).await);
    let code = site.code(&ana, json!({})).await;
    for (changes, error) in [
        (json!({"code_verifier": VERIFIER.replace('d', "e")}), "invalid_grant"),
        (json!({"code_verifier": CHALLENGE}), "invalid_grant"),
        (json!({"code_verifier": null}), "invalid_grant"),
        (json!({"redirect_uri": format!("{CALLBACK}/")}), "invalid_grant"),
        (json!({"redirect_uri": null}), "invalid_grant"),
        (json!({"code": code.replace(".0.", ".1.")}), "invalid_grant"),
        (json!({"code": format!("{code}A")}), "invalid_grant"),
        (json!({"grant_type": "refresh_token", "refresh_token": code}), "invalid_grant"),
        (json!({"client_id": sibling.id, "client_secret": sibling.secret}), "invalid_grant"),
        (json!({"client_id": foreign.id, "client_secret": foreign.secret}), "invalid_client"),
        (json!({"client_secret": sibling.secret}), "invalid_client"),
        (json!({"client_secret": null}), "invalid_client"),
        (json!({"code": null}), "invalid_request"),
        (json!({"grant_type": "password"}), "unsupported_grant_type"),
    ] {
        assert_refused(&site.redeem(&code, changes).await, error);
    }
    assert_refused(&foreign.redeem(&code, json!({})).await, "invalid_grant");
    assert_refused(&app.post(&site.path("token"), json!({"code": code})).await, "invalid_request");

    let tokens = site.redeem(&code, json!({})).await.ok();
    assert_refused(&foreign.user_info(&tokens).await, "invalid_token");
    assert_refused(&sibling.refresh(&tokens).await, "invalid_grant");
    assert_refused(&site.redeem(&tokens["refresh_token"].text(), json!({})).await, "invalid_grant");
    // Only someone who could have used the code can end what it gave.
    assert_refused(&site.redeem(&code, json!({"code_verifier": CHALLENGE})).await, "invalid_grant");
    app.advance_minutes(5);
    let tokens = site.refresh(&tokens).await.ok();
    assert_refused(&site.redeem(&code, json!({})).await, "invalid_grant");
    site.assert_ended(&tokens).await;

    let late = site.code(&ana, json!({})).await;
    app.advance_minutes(2);
    assert_refused(&site.redeem(&late, json!({})).await, "invalid_grant");

    let raced = site.code(&ana, json!({})).await;
    app.proxy.line_up("PutItem", 2);
    let redeem = || site.redeem(&raced, json!({})).into_future();
    let (first, second) = futures::join!(redeem(), redeem());
    assert_eq!([first, second].iter().filter(|reply| reply.status == 200).count(), 1);
}

#[tokio::test]
async fn each_kind_of_client_signs_in_its_own_way() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let (site, ana) = (Site::register(&owner, ACME, json!({})).await, app.sign_in(ACME, ANA).await);

    // WordPress: no PKCE or nonce, and the secret in the form. Auth.js also leaves out the state.
    let bare = json!({"code_challenge": null, "code_challenge_method": null, "nonce": null, "state": null});
    let reply = query_of(&site.next(&site.begin(bare).await, "confirm", &ana).await["address"].text());
    assert!(!reply.contains_key("state"));
    assert_refused(&site.redeem(&reply["code"], json!({})).await, "invalid_grant");
    let tokens = site.redeem(&reply["code"], json!({"code_verifier": null})).await.ok();
    assert_eq!(verified(&tokens["id_token"], &key_set(&app, ACME).await).unwrap().get("nonce"), None);

    // Shopify: HTTP Basic.
    let by_basic = async |id: &str, secret: &str| {
        let header = format!("Basic {}", BASE64.encode(format!("{id}:{secret}").as_bytes()));
        let no_credentials = json!({"client_id": null, "client_secret": null});
        site.redeem(&site.code(&ana, json!({})).await, no_credentials).header("authorization", &header).await
    };
    let secret = site.secret.clone().unwrap();
    by_basic(&site.id, &secret).await.ok();
    by_basic(&site.id.replace('-', "%2D"), &secret.replace('_', "%5F")).await.ok();
    assert_refused(&by_basic(&site.id, "wrong").await, "invalid_client");
    assert_refused(&by_basic(&site.id, "").await, "invalid_client");

    // A page on the app's own site, which the vendor has not listed.
    let page = Site::register(&owner, ACME, json!({"public": true})).await;
    let origin = "https://app.example.com";
    let reply = page.redeem(&page.code(&ana, json!({})).await, json!({})).header("origin", origin).await;
    assert_eq!(
        (reply.header("access-control-allow-origin"), reply.header("cache-control")),
        (Some(origin), Some("no-store"))
    );
    page.refresh(&reply.ok()).await.ok();
    for (endpoint, is_open) in [("token", true), ("userinfo", true), ("revoke", true), ("handover", false)] {
        let preflight = app.api(Method::OPTIONS, &page.path(endpoint)).header("origin", origin);
        let reply = preflight.header("access-control-request-method", "POST").await;
        assert_eq!(reply.header("access-control-allow-origin").is_some(), is_open, "{endpoint}");
    }
}

#[tokio::test]
async fn two_tabs_cannot_break_a_refresh_token_but_a_later_replay_ends_its_family() {
    let app = TestApp::start().await;
    let (site, ana) = (Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    let (first, on_another_device) = (site.tokens(&ana).await, site.tokens(&ana).await);

    app.proxy.line_up("PutItem", 2);
    let (one, other) = futures::join!(site.refresh(&first).into_future(), site.refresh(&first).into_future());
    let second = one.ok();
    assert_eq!(second["refresh_token"], other.ok()["refresh_token"]);
    assert_ne!(second["refresh_token"], first["refresh_token"]);

    app.advance_seconds(59);
    let third = site.refresh(&second).await.ok();
    assert_eq!(site.refresh(&first).await.ok()["refresh_token"], third["refresh_token"]);
    let mac = third["refresh_token"].text().rsplit('.').next().unwrap().to_owned();
    assert!(!app.is_stored_anywhere(&mac).await);

    app.advance_seconds(1);
    site.refresh(&second).await.ok();
    assert_refused(&site.refresh(&first).await, "invalid_grant");
    site.assert_ended(&third).await;
    site.refresh(&on_another_device).await.ok();
}
