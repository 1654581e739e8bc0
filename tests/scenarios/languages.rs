//! Language tags as phones and other systems send them.

use serde_json::{Value, json};

use crate::console::{Console, from, path_of};
use crate::support::*;

#[tokio::test]
async fn a_code_comes_in_the_nearest_language_or_the_vendors() {
    let app = TestApp::start().await;
    app.edit_vendor(ACME, |vendor| vendor["language"] = json!("it")).await;
    let cases = [
        ("pt-BR", "Seu código"),
        ("ES-419", "Tu código"),
        ("de_CH.UTF-8", "Dein Anmeldecode"),
        ("nl-BE, fr-BE;q=0.9", "Votre code"),
        ("eng", "Your "),
        ("zh-Hant-TW", "Il tuo codice"),
        // Estonian, not Spanish.
        ("est", "Il tuo codice"),
        ("", "Il tuo codice"),
    ];
    for (number, (tag, opening)) in cases.into_iter().enumerate() {
        app.pending(ACME, json!({"email": format!("m{number}@example.com"), "language": tag})).await;
        assert!(app.outbox.latest().text.starts_with(opening), "{tag}: {}", app.outbox.latest().text);
    }
    app.request_code(ACME, json!({"email": "ana@example.com", "language": 7})).await.invalid("language");
}

#[tokio::test]
async fn a_tag_sets_a_members_or_a_shops_language_and_one_we_lack_leaves_it() {
    let app = TestApp::start().await;
    let (owner, ana) = (Console::owner(&app, ACME).await, app.sign_in(ACME, "ana@example.com").await);
    for (tag, kept) in [("fr-CA", "fr"), ("ja-JP", "fr")] {
        let own = app.patch("/me/profile", json!({"language": tag})).bearer(&ana.token).await.ok();
        assert_eq!(own["member"]["language"], kept);
        let seen = owner.member(&ana).await;
        let edited = owner.patch(&path_of(&seen, ""), from(&seen, json!({"language": tag}))).await.ok();
        assert_eq!(edited["language"], kept);
        assert_eq!(owner.edit("business", json!({"language": tag})).await.ok()["business"]["language"], kept);
    }
}

/// The body's fields are read in order, so a refusal that names another field has got past the language.
#[tokio::test]
async fn no_request_is_refused_for_its_language() {
    let app = TestApp::start().await;
    let document: Value = serde_json::from_str(&regulars::openapi().unwrap()).unwrap();
    let owner = Console::owner(&app, ACME).await;
    let key = owner.post("/api-keys", json!({"name": "Till", "scopes": ["members:write"]})).await.ok();
    let callers = [
        ("/api/v1/me/", app.sign_in(ACME, "ana@example.com").await.token),
        ("/api/v1/admin/", app.owner(ACME).await),
        ("/api/v1/platform/", app.super_admin().await.token),
        ("/api/v1/", key["api_key"].text()),
    ];
    let mut tried = 0;
    for operation in contract::operations() {
        let described = &document["paths"][&operation.path][operation.method.as_str().to_lowercase()];
        let schema = described["requestBody"]["content"]["application/json"]["schema"]["$ref"].as_str();
        let schema = schema.and_then(|it| document.pointer(it.trim_start_matches('#')));
        if schema.is_none_or(|schema| schema["properties"]["language"].is_null()) {
            continue;
        }
        let (_, token) = callers.iter().find(|(area, _)| operation.path.starts_with(area)).unwrap();
        let send = |language: Value| {
            let call = app.call(operation.method.clone(), &operation.path_at(ACME));
            call.bearer(token).json(json!({"language": language}))
        };
        send(json!(7)).await.invalid("language");
        for tag in ["pt-BR", "ja"] {
            assert_ne!(send(json!(tag)).await.json["error"]["field"], "language", "{}", operation.id);
        }
        tried += 1;
    }
    assert!(tried >= 12, "only {tried} operations take a language");
}
