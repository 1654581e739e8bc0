use super::*;

const THANDI: &str = "phone_e164=+27821110009";

#[tokio::test]
async fn a_key_is_shown_once_stored_hashed_and_dead_when_revoked() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let system = System { app: &app, key: owner.api_key().await };
    let secret = system.key.rsplit('_').next().unwrap();

    system.context(THANDI).await.ok();

    let listed = owner.get("/api-keys").await.ok()["api_keys"][0].take();
    assert!(!listed.to_string().contains(secret) && !app.is_stored_anywhere(secret).await);
    assert!(secret.ends_with(&listed["hint"].text()) && listed["last_used_at"] == app.now().to_string());
    let path = format!("/api-keys/{}", listed["key_id"].text());
    Console::owner(&app, CAFE).await.delete(&path).await.refused("NOT_FOUND");
    owner.delete(&path).await.ok();
    system.context(THANDI).await.refused("UNAUTHENTICATED");
    owner.post("/api-keys", json!({"name": "Till", "scopes": []})).await.invalid("scopes");
}

#[tokio::test]
async fn a_key_does_only_what_its_scopes_say() {
    let app = TestApp::start().await;
    let (owner, member) = (Console::owner(&app, ACME).await, recipient(ALMOST_THERE));
    for scope in ALL_SCOPES {
        let key =
            owner.post("/api-keys", json!({"name": "One", "scopes": [scope]})).await.ok()["api_key"].text();
        let system = System { app: &app, key };
        let appointment = json!({"title": "Wax", "starts_at": START});
        let calls = [
            system.upsert(member.clone()),
            system.put(
                "/appointments",
                json!({"member": member, "external_id": "1", "appointment": appointment}),
            ),
            system.points(ALMOST_THERE, "a", 1),
            system.stamp(ALMOST_THERE, "a"),
            system.context(THANDI),
            system.post(
                "/otp/request",
                "a",
                json!({"email": "ana@example.com", "customer_ip": "203.0.113.7"}),
            ),
        ];
        for (needed, call) in ALL_SCOPES.into_iter().zip(calls) {
            assert_eq!(
                call.await.outcome(),
                if needed == scope { "OK" } else { "ROLE_FORBIDDEN" },
                "{needed} with {scope}"
            );
        }
    }

    let entries = app.stored("audit_entry").await.into_iter().filter(|it| it["actor_type"] == "API_KEY");
    let mut actions = texts(&entries.collect(), "action");
    actions.sort();
    assert_eq!(actions, ["appointment.create", "card.stamp", "member.edit", "points.credit"]);
}

#[tokio::test]
async fn one_call_gives_a_support_desk_the_context_and_only_of_its_own_vendor() {
    let app = TestApp::start().await;
    let (shop, desk) = (Shop::open(&app).await, System::of(&app, ACME).await);
    for (title, in_hours) in [("Older", -48), ("Last", -24), ("Next", 24), ("Later", 48)] {
        shop.book(title, in_hours, json!({})).await.ok();
    }
    shop.points(30).await.ok();
    shop.sent_quote(json!({})).await;
    let by_id = format!("member_id={}", shop.ana["member_id"].text());

    let context = desk.context(&by_id).await.ok();

    assert_eq!(
        (&context["member"]["name"], &context["card"]["stamps_required"]),
        (&json!("Ana Silva"), &json!(10))
    );
    assert_eq!(
        (
            &context["loyalty"]["points"],
            &context["last_appointment"]["title"],
            &context["next_appointment"]["title"]
        ),
        (&json!(30), &json!("Last"), &json!("Next"))
    );
    assert!(!context.to_string().contains("Full detail"));
    app.proxy.take_calls();
    assert_eq!(desk.context("phone_e164=0821234567").await.ok(), context);
    assert!(
        app.proxy.take_calls().iter().all(|(operation, _)| ["BatchGetItem", "Query"].contains(&&**operation))
    );
    desk.context("").await.invalid("member");
    let other_vendor = System::of(&app, CAFE).await;
    for query in [by_id.as_str(), THANDI] {
        other_vendor.context(query).await.refused("NOT_FOUND");
    }
}
