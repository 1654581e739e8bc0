use super::*;

const TO_THE_QUOTE: &str = "login?redirect=documents&action=openDocument&doctype=quote&userDocNo=1";

#[tokio::test]
async fn the_worker_sends_an_invitation_that_is_only_an_address() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let (quote, address) =
        (shop.write("quote", json!({})).await.ok(), format!("{PUBLIC_URL}/v/{ACME}/{TO_THE_QUOTE}"));

    assert_eq!(shop.send(&quote, None).await.ok()["invitation_url"], address);
    app.run_jobs().await;
    shop.send(&quote, Some("sms")).await.ok();
    assert!(app.outbox.to(ANA).is_empty());
    app.run_jobs().await;

    let sent: Vec<_> = app.outbox.to(ANA).into_iter().map(|message| message.text).collect();
    assert_eq!(sent, [format!("Acme Car Wash has sent you a document.\n{address}")]);
    for channel in ["email", "whatsapp"] {
        shop.send(&quote, Some(channel)).await.invalid("channel");
    }
    app.edit_vendor(ACME, |vendor| vendor["domain"] = json!("my.acme.example")).await;
    assert_eq!(
        shop.send(&quote, None).await.ok()["invitation_url"],
        format!("https://my.acme.example/{TO_THE_QUOTE}")
    );
}

#[tokio::test]
async fn an_invitation_is_in_the_members_language() {
    let app = TestApp::start().await;
    let shop = Shop::with_member(&app, "ana@example.com").await;
    let quote = shop.write("quote", json!({})).await.ok();
    for (language, word) in [
        ("en", "a document"),
        ("es", "un documento"),
        ("pt", "um documento"),
        ("fr", "un document"),
        ("de", "ein Dokument"),
        ("it", "un documento"),
    ] {
        let member = shop.owner.get(&shop.path("")).await.ok();
        shop.owner.patch(&shop.path(""), from(&member, json!({"language": language}))).await.ok();
        shop.send(&quote, Some("email")).await.ok();
        app.run_jobs().await;

        let message = app.outbox.latest();
        assert!(message.text.contains(word) && message.text.contains(TO_THE_QUOTE), "{}", message.text);
        assert!(
            message.html.unwrap().contains(&format!("lang=\"{language}\""))
                && !message.text.contains("Full detail")
        );
    }
}

#[tokio::test]
async fn invitations_keep_to_the_budget_and_to_ten_a_day_for_a_member() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let quote = shop.write("quote", json!({})).await.ok();
    app.set_policy(ACME, json!({"budgets": {"phone_messages": 1, "emails": 100}})).await;

    for _ in 0..10 {
        shop.send(&quote, Some("sms")).await.ok();
    }
    shop.send(&quote, Some("sms")).await.refused_because("RATE_LIMITED", "recipient");
    app.run_jobs().await;

    assert_eq!(app.outbox.to(ANA).len(), 1);
    shop.send(&quote, Some("sms")).await.refused_because("RATE_LIMITED", "vendor_budget");
    shop.send(&quote, None).await.ok();
}

#[tokio::test]
async fn a_document_taken_back_in_time_is_not_announced() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let sent =
        shop.send(&shop.write("quote", json!({})).await.ok(), Some("sms")).await.ok()["document"].take();

    shop.owner.put(&shop.document_path(&sent), with(sent, json!({"status": "DRAFT"}))).await.ok();
    app.run_jobs().await;

    assert!(app.outbox.to(ANA).is_empty());
}

#[tokio::test]
async fn a_client_area_signs_a_client_in_by_the_email_address_they_were_invited_at() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, STUDIO).await;
    let shop = Shop { app: &app, ana: owner.add_member("Ana Silva", "ana@example.com").await, owner };
    shop.send(&shop.write("quote", json!({})).await.ok(), Some("email")).await.ok();
    app.run_jobs().await;

    assert!(app.outbox.latest().link().unwrap().ends_with(&format!("{TO_THE_QUOTE}&by=email")));
    assert_eq!(app.sign_in(STUDIO, "ana@example.com").await.member_id, shop.ana["member_id"]);
}

#[tokio::test]
async fn the_owner_is_stopped_from_inviting_at_an_address_that_cannot_sign_in() {
    let app = TestApp::start().await;
    for (contact, channel, other, remedy) in
        [("ana@example.com", "email", "sms", "Add email"), (ANA, "sms", "email", "Add SMS")]
    {
        let shop = Shop::with_member(&app, contact).await;
        let quote = shop.write("quote", json!({})).await.ok();
        app.set_policy(ACME, json!({"channels": [other]})).await;

        let refusal = shop
            .send(&quote, Some(channel))
            .await
            .refused_because("VALIDATION_FAILED", "channel_not_allowed");
        assert!(refusal["message"].text().contains(remedy), "{refusal}");
        assert_eq!(shop.owner.get(&shop.document_path(&quote)).await.ok()["status"], "DRAFT");
        shop.owner.edit("sign_in", json!({"channels": [other, channel]})).await.ok();
        shop.send(&quote, Some(channel)).await.ok();
    }
}
