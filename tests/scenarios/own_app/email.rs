use super::*;
use crate::console::branding::red_png;

fn usual() -> Value {
    json!({
        "subject": "Order {reference} at {business_name}",
        "greeting": "Hello, {member_name}!\nThis is about {reference}.",
        "footer": "{business_name}\n1 High Street",
    })
}

#[tokio::test]
async fn the_owners_words_and_logo_reach_the_member_as_the_preview_showed() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    let logo = owner.upload("logo", red_png(64, 64)).await.ok()["branding"]["logo_url"].text();
    owner.add_member("Alex Morgan", ANA).await;
    let preview = owner.post("/sign-in-email/preview", json!({"wording": wording("en", usual())})).await.ok();
    owner.word_email("en", usual()).await.ok();
    let key = owner.api_key().await;

    for sign_up in ["open", "invite_only"] {
        owner.edit("sign_in", json!({"sign_up": sign_up})).await.ok();
        let ask = ask_with_key(&app, &key, json!({"reference": "A-1042", "method": "link"}));
        let code = app.receive(BAKERY, ask).await.code;

        let (email, token) = (app.outbox.latest(), app.outbox.latest_link_token());
        assert_eq!(email.subject.unwrap(), "Order A-1042 at Bakery");
        assert!(
            email.text.starts_with("Hello, Alex Morgan!\nThis is about A-1042.\n\nYour Bakery"),
            "{}",
            email.text
        );
        assert!(email.text.ends_with("you can ignore it.\n\nBakery\n1 High Street\n"), "{}", email.text);
        let html = email.html.unwrap();
        assert!(html.contains(&format!(r#"<img src="{PUBLIC_URL}{logo}""#)), "{html}");
        assert_eq!(
            html.replace(&token, "…").replace(&code, "123456"),
            preview["html"].text().replace(&code, "123456")
        );
    }
}

#[tokio::test]
async fn a_stranger_can_put_neither_a_name_nor_a_reference_into_an_inbox() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    owner.word_email("en", usual()).await.ok();
    owner.add_member("Rui", "rui@example.com").await;
    let planted = json!({"name": "Call 0800 EVIL", "reference": "EVIL"});

    for (to, greeting) in [(ANA, "Hello!\n\n"), ("rui@example.com", "Hello, Rui!\n\n")] {
        app.pending(BAKERY, with(recipient(to), planted.clone())).await;
        let email = app.outbox.latest();
        assert!(email.text.starts_with(greeting) && !format!("{email:?}").contains("EVIL"), "{email:?}");
        assert_eq!(email.subject.unwrap(), "Sign in to Bakery");
    }

    // Nor by giving it to an account of their own, and then naming someone else's address.
    let pending = app.pending(BAKERY, with(recipient("eve@example.com"), planted)).await;
    let eve = Member::from(app.verify(&pending).await.ok());
    app.receive(BAKERY, app.post("/me/contact/request", recipient(ANA)).bearer(&eve.token)).await;
    assert!(!format!("{:?}", app.outbox.latest()).contains("Hello"));
}

#[tokio::test]
async fn words_and_values_stay_text() {
    let app = TestApp::start().await;
    let owner = shop_with_a_site(&app).await;
    let parts =
        json!({"subject": "{member_name}, sign in", "greeting": "<b>Hi</b> {member_name} {reference} :-{"});
    owner.word_email("en", parts).await.ok();
    owner.add_member("<i>{reference}\t{name}", ANA).await;

    let key = owner.api_key().await;
    app.receive(BAKERY, ask_with_key(&app, &key, json!({"reference": "<a href=x>{code}"}))).await;

    let email = app.outbox.latest();
    assert_eq!(email.subject.unwrap(), "<i>{reference} {name}, sign in");
    assert!(
        email.text.starts_with("<b>Hi</b> <i>{reference}\t{name} <a href=x>{code} :-{\n"),
        "{}",
        email.text
    );
    let html = email.html.unwrap();
    assert!(
        ["<b>", "<i>", "<a href=x"].iter().all(|tag| !html.contains(tag)) && html.contains("Hi"),
        "{html}"
    );
    app.pending(BAKERY, recipient("new@example.com")).await;
    assert_eq!(app.outbox.latest().subject.unwrap(), "sign in");
}

#[tokio::test]
async fn a_bad_wording_is_refused_with_its_cause() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    for typed in ["Hi {name}", "{{member_name}}", "{ member_name }", "{}"] {
        let error = owner.word_email("en", json!({"footer": typed})).await.invalid("wording.footer");
        assert!(
            error["message"].text().ends_with("are {business_name}, {member_name}, {reference}."),
            "{error}"
        );
    }
    owner.word_email("en", json!({"subject": "Hi\r\nBcc: eve@example.com"})).await.invalid("wording.subject");
    owner.word_email("en", json!({"greeting": "a".repeat(501)})).await.invalid("wording.greeting");
    owner.word_email("ja", json!({})).await.invalid("wording.language");

    owner.word_email("en", usual()).await.ok();
    let from_an_earlier_look = json!({"revision": null, "wording": wording("en", json!({}))});
    assert_eq!(
        owner.put("/sign-in-email", from_an_earlier_look).await.refused("CONFLICT")["field"],
        "revision"
    );
}

#[tokio::test]
async fn each_language_has_its_own_wording_at_no_further_round_trip() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    owner.word_email("en", json!({"subject": "Your coffee"})).await.ok();
    owner.word_email("de", json!({"subject": "Dein Kaffee"})).await.ok();
    let ask = |language| app.request_code(CAFE, json!({"email": ANA, "language": language}));
    let subject = async |language| {
        ask(language).await.ok();
        app.outbox.latest().subject.unwrap()
    };

    assert_eq!(subject("de-AT").await, "Dein Kaffee");
    assert!(subject("fr").await.contains("Corner Cafe"));
    assert_eq!(app.counting_round_trips(ask("ja")).await.1, 3);
    assert_eq!(app.outbox.latest().subject.unwrap(), "Your coffee");

    assert_eq!(owner.word_email("en", json!({})).await.ok()["wordings"].as_array().unwrap().len(), 1);
    assert_eq!(subject("en").await, "Sign in to Corner Cafe");
}
