//! From an app's request to its code.

use super::*;

/// The error that came back to the app.
#[track_caller]
fn error_at(address: &str) -> String {
    assert!(address.starts_with(&format!("{CALLBACK}?")), "{address}");
    let query = query_of(address);
    assert!(!query.contains_key("code") && query["iss"].starts_with(PUBLIC_URL), "{address}");
    query["error"].clone()
}

#[tokio::test]
async fn an_unregistered_address_or_another_vendors_app_leads_to_our_own_page() {
    let app = TestApp::start().await;
    let (site, foreign) = (Site::at(&app, ACME).await, Site::at(&app, CAFE).await);
    let problem = |reply: Reply| {
        let page = location(&reply);
        assert!(
            page.starts_with(&format!("{PUBLIC_URL}/v/{ACME}/connect?")) && !reply.bytes.is_empty(),
            "{page}"
        );
        query_of(&page)["problem"].clone()
    };
    for near_miss in [
        "https://app.example.com/callback/",
        "https://app.example.com/callback?a=b",
        "https://app.example.com/callback#a",
        "https://app.example.com/Callback",
        "https://APP.example.com/callback",
        "https://app.example.com:443/callback",
        "https://app.example.com/a/../callback",
        "https://app.example.com.elsewhere.example/callback",
        "http://app.example.com/callback",
        GOODBYE,
        "",
    ] {
        // With a second fault, which must not be reported there either.
        let reply = site.authorize(json!({"redirect_uri": near_miss, "response_type": "token"})).await;
        assert_eq!(problem(reply), "redirect_uri", "{near_miss}");
    }
    for client_id in [foreign.id.as_str(), "unknown", ""] {
        assert_eq!(problem(site.authorize(json!({"client_id": client_id})).await), "client_id");
    }
    let twice = format!(
        "{}?{}&redirect_uri=https://elsewhere.example",
        site.path("authorize"),
        site.request(json!({}))
    );
    assert_eq!(problem(app.get(&twice).await), "repeated");
    assert!(app.stored("openid_handover").await.is_empty());
}

#[tokio::test]
async fn other_faults_go_back_to_the_app_in_the_specifications_words() {
    let app = TestApp::start().await;
    let site = Site::register(&Console::owner(&app, ACME).await, ACME, json!({"public": true})).await;
    for (changes, error) in [
        (json!({"response_type": null}), "invalid_request"),
        (json!({"response_type": "code id_token"}), "unsupported_response_type"),
        (json!({"response_mode": "fragment"}), "invalid_request"),
        (json!({"scope": "email"}), "invalid_scope"),
        (json!({"code_challenge": null, "code_challenge_method": null}), "invalid_request"),
        (json!({"code_challenge_method": "plain"}), "invalid_request"),
        (json!({"code_challenge_method": null}), "invalid_request"),
        (json!({"code_challenge": "short"}), "invalid_request"),
        (json!({"prompt": "none login"}), "invalid_request"),
        (json!({"max_age": "-1"}), "invalid_request"),
        (json!({"nonce": "n".repeat(501)}), "invalid_request"),
        (json!({"id_token_hint": "a.b.c"}), "invalid_request"),
        (json!({"request": "a.b.c"}), "request_not_supported"),
        (json!({"request_uri": "https://app.example.com/request"}), "request_uri_not_supported"),
    ] {
        let address = location(&site.authorize(changes.clone()).await);
        assert_eq!(
            (error_at(&address).as_str(), query_of(&address)["state"].as_str()),
            (error, "a b&c=d"),
            "{changes}"
        );
    }
    let request = site.begin(json!({"display": "popup", "acr_values": "1", "scope": "openid address"})).await;
    assert_eq!(
        error_at(&site.handover(&request, "cancel").await.ok()["next"]["address"].text()),
        "access_denied"
    );
}

#[tokio::test]
async fn the_page_names_the_app_and_hands_over_once() {
    let app = TestApp::start().await;
    let (site, earlier) = (Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    let hints = json!({"login_hint": "hinted@example.com", "ui_locales": "nl de-AT"});
    let page =
        location(&app.api(Method::POST, &site.path("authorize")).body(FORM, site.request(hints)).await);
    assert!(page.ends_with("#begun&login_hint=hinted%40example.com&ui_locales=nl+de-AT"), "{page}");
    assert!(!app.is_stored_anywhere("hinted").await);

    let request = &query_of(&page)["request"];
    assert_eq!(
        site.handover(request, "confirm").await.ok(),
        json!({"app_name": "Bookings", "app_site": "https://app.example.com", "next": {"step": "sign_in"}})
    );
    assert_eq!(site.next(request, "confirm", &app.sign_in(CAFE, ANA).await).await["step"], "sign_in");
    assert_eq!(site.next(request, "proceed", &earlier).await, json!({"step": "confirm", "account": ANA}));
    Site { slug: CAFE, ..site.clone() }.handover(request, "look").await.refused("NOT_FOUND");

    app.advance_minutes(1);
    let just_now = app.sign_in(ACME, ANA).await;
    assert_eq!(site.next(request, "look", &just_now).await["step"], "wait");
    let reply = query_of(&site.next(request, "proceed", &just_now).await["address"].text());
    assert_eq!((reply["state"].as_str(), &reply["iss"]), ("a b&c=d", &format!("{PUBLIC_URL}/v/{ACME}")));
    site.handover(request, "proceed").bearer(&just_now.token).await.refused("NOT_FOUND");

    let slow = site.begin(json!({})).await;
    app.advance_minutes(60);
    site.handover(&slow, "confirm").bearer(&just_now.token).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn an_app_can_insist_on_a_recent_sign_in_or_on_one_member() {
    let app = TestApp::start().await;
    let (site, ana) = (Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    app.advance_minutes(10);
    assert_eq!(
        site.next(&site.begin(json!({"max_age": "600"})).await, "confirm", &ana).await["step"],
        "return"
    );
    for demand in [json!({"max_age": "599"}), json!({"max_age": "0"}), json!({"prompt": "login"})] {
        let request = site.begin(demand).await;
        assert_eq!(site.next(&request, "confirm", &ana).await["step"], "sign_in_again");
        app.advance_seconds(5);
        let again = app.sign_in(ACME, ANA).await;
        app.advance_seconds(5);
        assert_eq!(site.next(&request, "proceed", &again).await["step"], "return");
    }

    let (hint, ben) =
        (site.tokens(&ana).await["id_token"].take(), app.sign_in(ACME, "ben@example.com").await);
    let request = site.begin(json!({"id_token_hint": hint})).await;
    assert_eq!(site.next(&request, "confirm", &ben).await["step"], "sign_in_again");
    app.advance_seconds(5);
    let ben = app.sign_in(ACME, "ben@example.com").await;
    assert_eq!(error_at(&site.next(&request, "proceed", &ben).await["address"].text()), "login_required");
}

#[tokio::test]
async fn prompt_none_is_answered_without_a_page_unless_the_cookie_is_strict() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let on_phone = "com.example.app:/back";
    let site =
        Site::register(&owner, ACME, json!({"public": true, "redirect_uris": [CALLBACK, on_phone]})).await;
    let silent = |more| site.authorize(with(json!({"prompt": "none"}), more));
    assert_eq!(error_at(&location(&silent(json!({})).await)), "login_required");

    let ana = app.sign_in(ACME, ANA).await;
    let cookie = format!("__Host-regulars_member_{ACME}={}", ana.token);
    let with_cookie = async |more| location(&silent(more).header("cookie", &cookie).await);
    site.redeem(&query_of(&with_cookie(json!({})).await)["code"], json!({})).await.ok();
    app.advance_seconds(2);
    assert_eq!(error_at(&with_cookie(json!({"max_age": "1"})).await), "login_required");
    assert_eq!(
        query_of(&with_cookie(json!({"redirect_uri": on_phone})).await)["error"],
        "interaction_required"
    );

    app.set_policy(ACME, json!({"strict_same_site": true})).await;
    let request = site.begin(json!({"prompt": "none"})).await;
    assert!(query_of(&site.next(&request, "proceed", &ana).await["address"].text()).contains_key("code"));
    let request = site.begin(json!({"prompt": "none"})).await;
    assert_eq!(
        error_at(&site.handover(&request, "proceed").await.ok()["next"]["address"].text()),
        "login_required"
    );
    assert_eq!(
        error_at(&location(&silent(json!({})).header("sec-fetch-dest", "iframe").await)),
        "login_required"
    );
}

#[tokio::test]
async fn a_number_that_may_have_passed_on_opens_no_app_until_it_is_confirmed() {
    let app = TestApp::start().await;
    let site = Site::at(&app, STUDIO).await;
    app.advance_minutes(366 * 24 * 60);
    let client = app.sign_in(STUDIO, CLIENT).await;
    let request = site.begin(json!({})).await;
    assert_eq!(site.next(&request, "confirm", &client).await["step"], "second_proof");
    let silent = site.begin(json!({"prompt": "none"})).await;
    assert_eq!(
        error_at(&site.next(&silent, "proceed", &client).await["address"].text()),
        "interaction_required"
    );
    assert!(app.stored("openid_grant").await.is_empty());

    let owner = Console::owner(&app, STUDIO).await;
    let seen = owner.member(&client).await;
    let confirm = format!("/members/{}/confirm-phone", client.member_id);
    owner.post(&confirm, json!({"revision": seen["revision"]})).await.ok();
    assert_eq!(site.next(&request, "confirm", &client).await["step"], "return");
}
