//! Everything that ends a member's sign-in to an app.

use super::*;
use crate::console::{from, path_of};

#[tokio::test]
async fn whatever_ends_the_session_stops_refreshes_and_codes_at_once() {
    let app = TestApp::start().await;
    let (site, owner) = (Site::at(&app, ACME).await, Console::owner(&app, ACME).await);
    let bystander = site.tokens(&app.sign_in(ACME, ANA).await).await;
    for way in ["logout", "others", "owner", "erase", "delete", "merge"] {
        let email = format!("{way}@example.com");
        let member = app.sign_in(ACME, &email).await;
        let (tokens, code) = (site.tokens(&member).await, site.code(&member, json!({})).await);
        let exported = app.get("/me/export").bearer(&member.token).await.ok();
        assert_eq!(exported["app_sign_ins"][0]["client_id"], site.id);

        let seen = owner.member(&member).await;
        let ending = match way {
            "logout" => app.post("/me/logout", json!({})).bearer(&member.token),
            "others" => app.delete("/me/sessions").bearer(&app.sign_in(ACME, &email).await.token),
            "owner" => owner.delete(&path_of(&seen, "/sessions")),
            "erase" => owner.delete(&path_of(&seen, "")),
            "delete" => app.delete("/me/account").bearer(&member.token),
            _ => {
                let kept = owner.add_member("Kept", "+27821110077").await;
                owner.post(
                    &path_of(&kept, "/merge"),
                    from(&kept, json!({"other_member_id": member.member_id})),
                )
            }
        };
        ending.await.ok();
        site.assert_ended(&tokens).await;
        assert_refused(&site.redeem(&code, json!({})).await, "invalid_grant");

        app.run_jobs().await;
        let is_gone = ["erase", "delete", "merge"].contains(&way);
        assert_eq!(app.stored_for("openid_grant", &member.member_id).await.is_empty(), is_gone, "{way}");
    }
    site.refresh(&bystander).await.ok();
}

#[tokio::test]
async fn no_token_outlives_the_vendors_session_hours_and_a_suspension_pauses_them() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"session_hours": 1})).await;
    let site = Site::at(&app, ACME).await;
    let tokens = site.tokens(&app.sign_in(ACME, ANA).await).await;

    app.edit_vendor(ACME, |vendor| vendor["status"] = json!("SUSPENDED")).await;
    assert_refused(&site.refresh(&tokens).await, "unauthorized_client");
    assert_refused(&site.user_info(&tokens).await, "invalid_token");
    site.handover(&site.begin(json!({})).await, "proceed").await.refused("VENDOR_SUSPENDED");
    let silent = location(&site.authorize(json!({"prompt": "none"})).await);
    assert_eq!(query_of(&silent)["error"], "temporarily_unavailable");
    app.edit_vendor(ACME, |vendor| vendor["status"] = json!("ACTIVE")).await;

    app.advance_minutes(58);
    let last = site.refresh(&tokens).await.ok();
    assert_eq!(last["expires_in"], 120);
    app.advance_minutes(2);
    site.assert_ended(&last).await;
}

#[tokio::test]
async fn an_app_revokes_its_own_tokens_and_the_member_stays_signed_in() {
    let app = TestApp::start().await;
    let (site, sibling, ana) =
        (Site::at(&app, ACME).await, Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    for kind in ["refresh_token", "access_token"] {
        let tokens = site.tokens(&ana).await;
        let token = json!({"token": tokens[kind]});
        assert_refused(&sibling.post("revoke", token.clone()).await, "invalid_grant");
        let no_secret = with(token.clone(), json!({"client_secret": null}));
        assert_refused(&site.post("revoke", no_secret).await, "invalid_client");
        site.user_info(&tokens).await.ok();
        for _ in 0..2 {
            site.post("revoke", token.clone()).await.ok();
        }
        site.assert_ended(&tokens).await;
    }
    site.post("revoke", json!({"token": "nonsense"})).await.ok();
    app.get("/me").bearer(&ana.token).await.ok();
}

#[tokio::test]
async fn signing_out_takes_an_id_token_and_returns_only_to_a_registered_address() {
    let app = TestApp::start().await;
    let (site, sibling, ana) =
        (Site::at(&app, ACME).await, Site::at(&app, ACME).await, app.sign_in(ACME, ANA).await);
    let (tokens, siblings) = (site.tokens(&ana).await, sibling.tokens(&ana).await);
    let sign_out =
        async |asked| location(&app.get(&format!("{}?{}", site.path("logout"), encoded(&asked))).await);
    let way_back = async |page: String| {
        let query = page.strip_prefix(&format!("{PUBLIC_URL}/v/{ACME}/connect/sign-out?")).unwrap();
        app.get(&format!("{}?{query}", site.path("way-back"))).await.ok()["address"].take()
    };

    app.advance_minutes(24 * 60);
    for unproven in [
        json!({"client_id": site.id}),
        json!({"id_token_hint": tokens["access_token"]}),
        json!({"id_token_hint": tokens["id_token"], "client_id": sibling.id}),
    ] {
        sign_out(unproven).await;
        app.get("/me").bearer(&ana.token).await.ok();
    }
    for (client_id, address) in
        [(site.id.as_str(), CALLBACK), (&site.id, "https://elsewhere.example/"), ("", GOODBYE)]
    {
        let page = sign_out(json!({"client_id": client_id, "post_logout_redirect_uri": address})).await;
        assert_eq!(way_back(page).await, Value::Null);
    }

    let proven =
        json!({"id_token_hint": tokens["id_token"], "post_logout_redirect_uri": GOODBYE, "state": "s"});
    let page = location(&app.api(Method::POST, &site.path("logout")).body(FORM, encoded(&proven)).await);
    assert_eq!(way_back(page).await, format!("{GOODBYE}?state=s"));
    app.get("/me").bearer(&ana.token).await.refused("UNAUTHENTICATED");
    assert_refused(&sibling.refresh(&siblings).await, "invalid_grant");
}
