//! What a member's passkey opens, and what is refused.

use axum::http::Method;

use super::device::{PRESENT, VERIFIED};
use super::*;

#[tokio::test]
async fn a_member_of_a_new_shop_adds_names_uses_and_removes_one() {
    let app = TestApp::start().await;
    crate::console::Console::of_new_shop(&app).await;
    app.set_policy("bakery", json!({"session_hours": 8})).await;
    let (entrance, ana) = ("/vendors/bakery/members", app.sign_in("bakery", ANA).await);
    assert_eq!(options(&app, "/me", &ana.token).await.ok()["user"]["name"], "Bakery · ana@example.com");
    let device = add(&app, "/me", &ana.token).await;
    app.run_jobs().await;
    assert!(app.outbox.to(ANA)[0].text.starts_with("A passkey was added to your Bakery account."));

    app.advance_minutes(60);
    let sent = app.outbox.all().len();
    let body = with(device.get(&challenge(&app, entrance).await), json!({"next": "/v/bakery/account"}));
    verify(&app, entrance, with(body.clone(), json!({"next": "//elsewhere.example"}))).await.invalid("next");
    let signed_in = verify(&app, entrance, body).await.ok();
    app.run_jobs().await;
    assert_eq!(
        [&signed_in["member"]["member_id"], &signed_in["expires_at"], &signed_in["next"]],
        [ana.member_id.as_str(), "2030-01-15T17:00:00.000Z", "/v/bakery/account"]
    );
    assert_eq!(app.outbox.all().len(), sent);

    let token = signed_in["member_token"].text();
    let path = format!("/me/passkeys/{}", list(&app, "/me", &token).await[0]["passkey_id"].text());
    for bad in [" ".to_owned(), "x".repeat(61)] {
        app.patch(&path, json!({"name": bad})).bearer(&token).await.invalid("name");
    }
    app.patch(&path, json!({"name": "Old phone"})).bearer(&token).await.ok();
    let listed = &list(&app, "/me", &token).await[0];
    assert_eq!([&listed["name"], &listed["last_used_at"]], ["Old phone", "2030-01-15T09:00:00.000Z"]);
    let neighbour = app.sign_in("bakery", "ben@example.com").await;
    app.delete(&path).bearer(&neighbour.token).await.refused("NOT_FOUND");
    app.delete(&path).bearer(&token).await.ok();
    assert_refused(&sign_in(&app, entrance, &device).await, "passkey_removed");
}

#[tokio::test]
async fn a_challenge_costs_no_write_and_works_once_for_five_minutes() {
    let app = TestApp::start().await;
    let (_, device) = member_with_passkey(&app, ACME, ANA).await;
    app.proxy.take_calls();
    let (first, second) = (challenge(&app, AT_ACME).await, challenge(&app, AT_ACME).await);
    challenge(&app, OWNERS).await;
    challenge(&app, PLATFORM).await;
    let calls: Vec<_> = app.proxy.take_calls().into_iter().map(|(operation, _)| operation).collect();
    assert_eq!(calls, ["BatchGetItem"; 2]);

    app.advance_seconds(299);
    let used = verify(&app, AT_ACME, device.get(&first)).await;
    used.ok();
    assert_refused(&app.again(&used).await, "passkey_expired");
    app.advance_seconds(1);
    assert_refused(&verify(&app, AT_ACME, device.get(&second)).await, "passkey_expired");

    let elsewhere = app.restarted_with(&[("OTP_PEPPER", "another installation's pepper")]).await;
    let foreign =
        [challenge(&app, AT_CAFE).await, challenge(&app, OWNERS).await, challenge(&elsewhere, AT_ACME).await];
    for options in foreign.into_iter().chain([json!({"challenge": ""})]) {
        assert_refused(&verify(&app, AT_ACME, device.get(&options)).await, "passkey_expired");
    }

    let body = device.get(&challenge(&app, AT_ACME).await);
    let twice =
        crate::console::race(&app, verify(&app, AT_ACME, body.clone()), verify(&app, AT_ACME, body)).await;
    assert_eq!(twice.iter().filter(|outcome| *outcome == "OK").count(), 1, "{twice:?}");
}

#[tokio::test]
async fn each_check_refuses_both_a_new_passkey_and_a_sign_in() {
    let app = TestApp::start().await;
    let (ana, mut device) = member_with_passkey(&app, ACME, ANA).await;
    let (host, good) = ("cards.example.com", PRESENT | VERIFIED);
    let cases = [
        (json!({"origin": "https://cards.example.com.evil.example"}), host, good, "another origin"),
        (json!({"origin": "https://shop.cards.example.com"}), host, good, "another origin"),
        (json!({"origin": "https://cards.example.com:8443"}), host, good, "another origin"),
        (json!({"origin": "http://cards.example.com"}), host, good, "another origin"),
        (json!({"crossOrigin": true}), host, good, "another origin"),
        (json!({"type": "payment.get"}), host, good, "another kind"),
        (json!({}), "example.com", good, "another host"),
        (json!({}), host, VERIFIED, "Nobody was present"),
        (json!({}), host, PRESENT, "screen lock"),
    ];
    for (client_data, rp_id, flags, cause) in cases {
        device.client_data = with(json!({"origin": PUBLIC_URL}), client_data);
        (device.rp_id, device.flags) = (rp_id.to_owned(), flags);
        let new = device.create(&options(&app, "/me", &ana.token).await.ok());
        for reply in
            [app.post("/me/passkeys", new).bearer(&ana.token).await, sign_in(&app, AT_ACME, &device).await]
        {
            let message = reply.invalid("credential")["message"].text();
            assert!(message.contains(cause), "{cause}: {message}");
        }
    }

    device.flags = good;
    let (mut body, other) =
        (device.get(&challenge(&app, AT_ACME).await), device.get(&challenge(&app, AT_ACME).await));
    body["credential"]["response"]["signature"] = other["credential"]["response"]["signature"].clone();
    assert!(
        assert_refused(&verify(&app, AT_ACME, body.clone()).await, "passkey_invalid").contains("signature")
    );
    body["credential"]["id"] = json!("not base64!");
    verify(&app, AT_ACME, body).await.invalid("credential.id");

    for (counter, outcome) in
        [(0, "OK"), (0, "OK"), (5, "OK"), (5, "VALIDATION_FAILED"), (0, "VALIDATION_FAILED"), (6, "OK")]
    {
        device.counter = counter;
        assert_eq!(sign_in(&app, AT_ACME, &device).await.outcome(), outcome, "at {counter}");
    }
}

#[tokio::test]
async fn a_passkey_opens_only_its_own_shop_role_account_and_host() {
    let app = TestApp::start().await;
    let (ana, at_acme) = member_with_passkey(&app, ACME, ANA).await;
    let (_, at_cafe) = member_with_passkey(&app, CAFE, ANA).await;
    let owners = add(&app, "/admin", &app.owner(ACME).await).await;
    let admins = add(&app, PLATFORM, &app.super_admin().await.token).await;
    let mut all = [(AT_ACME, at_acme), (AT_CAFE, at_cafe), (OWNERS, owners), (PLATFORM, admins)];
    for (own, device) in &all {
        for (entrance, _) in all.iter().filter(|(entrance, _)| entrance != own) {
            assert_refused(&sign_in(&app, entrance, device).await, "passkey_elsewhere");
        }
        sign_in(&app, own, device).await.ok();
    }

    let on = |host, method, path: &str| app.api(method, path).header("host", host);
    let challenge_path = format!("{AT_ACME}/passkey/challenge");
    on("127.0.0.1:8080", Method::GET, &challenge_path)
        .await
        .refused_because("CONFLICT", "passkeys_unavailable");
    let (device, domain) = (&mut all[0].1, "club.example.org");
    (device.rp_id, device.client_data) = (domain.to_owned(), json!({"origin": "https://club.example.org"}));
    let body = device.get(&on(domain, Method::GET, &challenge_path).await.ok());
    let reply = verify(&app, AT_ACME, body).header("host", domain).await;
    assert!(assert_refused(&reply, "passkey_invalid").contains("another host"));

    // The user handle is not signed, so it must not be enough to name someone else's.
    let (_, mut bens) = member_with_passkey(&app, ACME, "ben@example.com").await;
    bens.user_handle = options(&app, "/me", &ana.token).await.ok()["user"]["id"].take();
    assert_refused(&sign_in(&app, AT_ACME, &bens).await, "passkey_removed");
}

#[tokio::test]
async fn adding_needs_a_recent_sign_in_and_that_sessions_own_challenge() {
    let app = TestApp::start().await;
    let (ana, other_session) = (app.sign_in(ACME, ALMOST_THERE).await, app.sign_in(ACME, ALMOST_THERE).await);
    app.advance_minutes(9);
    let given = options(&app, "/me", &ana.token).await.ok();
    app.advance_minutes(1);
    options(&app, "/me", &ana.token).await.refused_because("ROLE_FORBIDDEN", "recent_sign_in_required");

    let add = |token| app.post("/me/passkeys", Device::new(&given).create(&given)).bearer(token);
    assert_refused(&add(&other_session.token).await, "passkey_expired");
    let added = add(&ana.token).await;
    added.ok();
    app.again(&added).bearer(&ana.token).await.refused("CONFLICT");
    assert_refused(&add(&ana.token).await, "passkey_expired");
    app.run_jobs().await;
    assert!(app.outbox.to(ALMOST_THERE)[0].text.starts_with("A passkey was added"));
}

#[tokio::test]
async fn passkeys_their_notices_and_their_sign_ins_are_limited() {
    let app = TestApp::start().await;
    let (ana, device) = member_with_passkey(&app, ACME, ANA).await;
    for held in 1..10 {
        let excluded = options(&app, "/me", &ana.token).await.ok()["excludeCredentials"].take();
        assert_eq!(excluded.as_array().unwrap().len(), held);
        add(&app, "/me", &ana.token).await;
    }
    options(&app, "/me", &ana.token).await.refused_because("RATE_LIMITED", "passkeys_added");
    app.advance_minutes(24 * 60);
    let token = sign_in(&app, AT_ACME, &device).await.ok()["member_token"].text();
    options(&app, "/me", &token).await.refused_because("CONFLICT", "too_many_passkeys");
    for _ in 1..30 {
        sign_in(&app, AT_ACME, &device).await.ok();
    }
    sign_in(&app, AT_ACME, &device).await.refused_because("RATE_LIMITED", "passkey_sign_ins");
}

#[tokio::test]
async fn a_suspended_shop_lets_neither_members_nor_its_owner_in() {
    let app = TestApp::start().await;
    let (_, members) = member_with_passkey(&app, ACME, ANA).await;
    let owners = add(&app, "/admin", &app.owner(ACME).await).await;
    let body = members.get(&challenge(&app, AT_ACME).await);
    app.edit_vendor(ACME, |vendor| vendor["status"] = json!("SUSPENDED")).await;
    verify(&app, AT_ACME, body).await.refused("VENDOR_SUSPENDED");
    sign_in(&app, OWNERS, &owners).await.refused("VENDOR_SUSPENDED");
}
