//! What the app's server asks: whose a token is, a customer's code, and the end of their sessions.

use super::*;

#[tokio::test]
async fn the_session_check_names_the_member_in_one_round_trip_and_only_at_their_vendor() {
    let app = TestApp::start().await;
    let alex = app.sign_in(STUDIO, CLIENT).await;

    let (reply, round_trips) = app.counting_round_trips(check(&app, STUDIO, &alex)).await;

    let session = reply.ok();
    assert_eq!(round_trips, 1);
    assert_eq!(
        [
            &session["member"]["member_id"],
            &session["member"]["name"],
            &session["vendor_slug"],
            &session["signed_in_at"]
        ],
        [&alex.member_id, "Alex Morgan", STUDIO, "2030-01-15T08:00:00.000Z"]
    );
    for elsewhere in [CAFE, "nobody"] {
        check(&app, elsewhere, &alex).await.refused("UNAUTHENTICATED");
        check(&app, elsewhere, &alex).header("x-vendor", STUDIO).await.refused("UNAUTHENTICATED");
    }
    app.post("/me/logout", json!({})).bearer(&alex.token).await.ok();
    check(&app, STUDIO, &alex).await.refused("UNAUTHENTICATED");
}

#[tokio::test]
async fn a_session_that_opens_only_the_card_is_nobody_until_the_number_is_confirmed() {
    let app = TestApp::start().await;
    app.advance_minutes(400 * 24 * 60);
    let newcomer = app.sign_in(ACME, ALMOST_THERE).await;

    let refusal =
        check(&app, ACME, &newcomer).await.refused_because("ROLE_FORBIDDEN", "second_proof_required");
    assert!(!refusal.to_string().contains(&newcomer.member_id));

    let owner = Console::owner(&app, ACME).await;
    let revision = owner.member(&newcomer).await["revision"].take();
    owner
        .post(&format!("/members/{}/confirm-phone", newcomer.member_id), json!({"revision": revision}))
        .await
        .ok();
    assert_eq!(check(&app, ACME, &newcomer).await.ok()["member"]["name"], "Thandi Nkosi");
}

#[tokio::test]
async fn with_a_key_the_limit_counts_each_customers_address_and_not_the_servers() {
    let app = TestApp::start().await;
    let key = shop_with_a_site(&app).await.api_key().await;
    let ask = |n: usize, ip: &str| {
        ask_with_key(&app, &key, json!({"email": format!("c{n}@example.com"), "customer_ip": ip}))
            .ip("192.0.2.99")
    };

    for n in 0..20 {
        ask(n, "203.0.113.1").await.ok();
    }
    ask(20, "::ffff:203.0.113.1").await.refused_because("RATE_LIMITED", "ip");
    ask(20, "203.0.113.2").await.ok();
    let pending = app.receive(BAKERY, ask(20, "2001:db8::7")).await;

    app.advance_seconds(60);
    let resend =
        |ip| app.post("/integrations/otp/resend", json!({"otp_id": pending.otp_id, "customer_ip": ip}));
    resend("203.0.113.1").bearer(&key).await.refused_because("RATE_LIMITED", "ip");
    let cafe_key = Console::owner(&app, CAFE).await.api_key().await;
    resend("203.0.113.2").bearer(&cafe_key).await.refused("OTP_INVALID");
    resend("203.0.113.2").bearer(&key).await.ok();
    assert_eq!(app.outbox.to("c20@example.com").len(), 3);
    assert_eq!(app.verify(&pending).await.ok()["member"]["email"], "c20@example.com");
}

#[tokio::test]
async fn a_keyed_request_needs_its_scope_and_one_address_and_keeps_to_the_policy() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    let key = owner.api_key().await;
    let till =
        owner.post("/api-keys", json!({"name": "Till", "scopes": ["members:write"]})).await.ok()["api_key"]
            .text();

    ask_with_key(&app, &till, json!({})).await.refused("ROLE_FORBIDDEN");
    app.post("/integrations/sessions/end", json!({"member": {"email": ANA}}))
        .bearer(&till)
        .await
        .refused("ROLE_FORBIDDEN");
    for ip in ["", "203.0.113.7, 10.0.0.1", "203.0.113.7:443", "unknown"] {
        ask_with_key(&app, &key, json!({"customer_ip": ip})).await.invalid("customer_ip");
    }
    ask_with_key(&app, &key, json!({"reference": "a\nb"})).await.invalid("reference");
    ask_with_key(&app, &key, json!({"link_url": "https://evil.example/"})).await.invalid("link_url");

    owner.edit("sign_in", json!({"sign_up": "invite_only"})).await.ok();
    ask_with_key(&app, &key, json!({})).await.ok();
    app.run_jobs().await;
    assert!(app.outbox.to(ANA).is_empty());
}

#[tokio::test]
async fn a_key_ends_one_members_sessions_at_once_and_is_audited() {
    let app = TestApp::start().await;
    let key = shop_with_a_site(&app).await.api_key().await;
    let (phone, laptop) = (app.sign_in(BAKERY, ANA).await, app.sign_in(BAKERY, ANA).await);
    let (rui, at_the_cafe) = (app.sign_in(BAKERY, "rui@example.com").await, app.sign_in(CAFE, ANA).await);
    let end =
        |email| app.post("/integrations/sessions/end", json!({"member": {"email": email}})).bearer(&key);
    app.advance_minutes(5);

    assert_eq!(end(ANA).await.ok()["member_id"], phone.member_id);

    for ended in [&phone, &laptop] {
        check(&app, BAKERY, ended).await.refused("UNAUTHENTICATED");
    }
    check(&app, BAKERY, &rui).await.ok();
    check(&app, CAFE, &at_the_cafe).await.ok();
    end("nobody@example.com").await.refused("NOT_FOUND");
    assert_eq!(
        app.stored_for("member", &phone.member_id).await[0]["last_activity_at"],
        "2030-01-15T08:00:00.000Z"
    );
    let entries = app.stored("audit_entry").await;
    let entry = entries.iter().find(|entry| entry["action"] == "member.end_sessions").unwrap();
    assert_eq!([&entry["actor_type"], &entry["payload"]["member_id"]], ["API_KEY", &phone.member_id]);
    check(&app, BAKERY, &app.sign_in(BAKERY, ANA).await).await.ok();
}
