//! The served document is the published one, and its examples are what the API really takes and gives.

use std::collections::BTreeSet;
use std::mem::discriminant;

use axum::http::Method;

use super::*;
use crate::console::writes::perform;
use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;

fn document() -> Value {
    serde_json::from_str(&regulars::openapi().unwrap()).unwrap()
}

fn example(part: &Value) -> &Value {
    &part["content"]["application/json"]["example"]
}

/// The same fields, of the same types. A null stands for any type.
fn same_shape(shown: &Value, real: &Value) -> bool {
    match (shown, real) {
        (Value::Object(shown), Value::Object(real)) => {
            shown.len() == real.len()
                && shown.iter().all(|(name, it)| real.get(name).is_some_and(|real| same_shape(it, real)))
        }
        _ => shown.is_null() || real.is_null() || discriminant(shown) == discriminant(real),
    }
}

#[tokio::test]
async fn the_published_document_and_its_pages_are_served() {
    let app = TestApp::start().await;

    let reply = app.get("/openapi.json").header("origin", "https://tool.example").await;

    assert!(reply.bytes == std::fs::read(repository().join("docs/openapi.json")).unwrap());
    assert_eq!(reply.header("content-type"), Some("application/json"));
    assert_eq!(reply.header("access-control-allow-origin"), Some("*"));
    let page = app.call(Method::GET, "/api/docs").await;
    assert_eq!(page.status, 200);
    assert!(page.header("content-security-policy").unwrap().starts_with("default-src 'none'"));
}

/// Sends examples, with real values in place of the secrets that they invent.
struct Reader<'a> {
    app: &'a TestApp,
    document: Value,
    secrets: Value,
    key: String,
    tried: BTreeSet<String>,
}

impl Reader<'_> {
    fn operations(&self) -> impl Iterator<Item = (&String, &String, &Value)> {
        let paths = self.document["paths"].as_object().unwrap().iter();
        paths.flat_map(|(path, methods)| {
            methods.as_object().unwrap().iter().map(move |(method, it)| (path, method, it))
        })
    }

    async fn send(&self, id: &str) -> (Value, Reply) {
        let (path, method, operation) = self.operations().find(|(.., it)| it["operationId"] == id).expect(id);
        let query = if id == "customer_context" { "?external_id=c-1042" } else { "" };
        let mut call =
            self.app.call(method.to_uppercase().parse().unwrap(), &(path.replace("{slug}", ACME) + query));
        if let Some(mut body) = example(&operation["requestBody"]).as_object().cloned() {
            for (name, value) in &mut body {
                *value = self.secrets.get(name).unwrap_or(value).clone();
            }
            call = call.json(body.into());
        }
        let token = if path.contains("/integrations/") {
            Some(&*self.key)
        } else {
            self.secrets["member_token"].as_str()
        };
        let reply = call.bearer(token.unwrap_or("none")).header("idempotency-key", id).await;
        (operation["responses"].clone(), reply)
    }

    async fn fails_as_shown(&self, id: &str) {
        let (responses, reply) = self.send(id).await;
        assert_eq!(&reply.json, example(&responses["default"]), "{id}");
    }

    async fn works_as_shown(&mut self, ids: &[&str]) {
        for id in ids {
            self.app.advance_seconds(60);
            let (responses, reply) = self.send(id).await;
            let (shown, real) = (example(&responses["200"]), reply.ok());
            assert!(shown.is_object() && same_shape(shown, &real), "{id} shows {shown}, and gives {real}");
            for name in
                ["otp_id", "link_binding", "member_token"].into_iter().filter(|it| real[it].is_string())
            {
                self.secrets[name] = real[name].clone();
            }
            if real["otp_id"].is_string() {
                self.app.run_jobs().await;
                self.secrets["otp_code"] = self.app.outbox.latest_code().into();
            }
            self.tried.insert((*id).to_owned());
        }
    }
}

#[tokio::test]
async fn every_example_of_an_operation_works_as_shown() {
    let app = TestApp::start().await;
    let key = Console::owner(&app, ACME).await.api_key().await;
    let mut reader =
        Reader { app: &app, document: document(), secrets: json!({}), key, tried: BTreeSet::new() };
    reader.fails_as_shown("request_code").await;
    reader.fails_as_shown("check_session").await;
    let limits = json!([{"count": 100, "minutes": 1}]);
    app.set_policy(
        ACME,
        json!({"allowed_origins": [SITE], "passwords": true, "sends_per_recipient": limits}),
    )
    .await;

    reader.works_as_shown(&["request_code", "code_delivery", "resend_code"]).await;
    reader.fails_as_shown("resend_code").await;
    reader.secrets["otp_code"] =
        json!(if app.outbox.latest_code() == "000000" { "000001" } else { "000000" });
    reader.fails_as_shown("verify_code").await;
    reader.secrets["link_token"] = app.outbox.latest_link_token().into();
    for story in [
        &["verify_link", "check_session", "update_profile", "rotate_session", "member_logout"][..],
        &[
            "password_sign_up",
            "verify_code",
            "password_login",
            "request_password_reset",
            "confirm_password_reset",
        ],
        &["upsert_member", "post_stamp", "customer_context", "post_points", "upsert_appointment"],
        &["request_customer_code", "resend_customer_code", "end_customer_sessions"],
    ] {
        reader.works_as_shown(story).await;
    }

    let needs_one = |it: &Value| ["sign-in", "integrations"].contains(&it["tags"][0].text().as_str());
    let shown =
        reader.operations().filter(|(.., it)| needs_one(it) || !example(&it["responses"]["200"]).is_null());
    assert_eq!(shown.map(|(.., it)| it["operationId"].text()).collect::<BTreeSet<_>>(), reader.tried);
}

#[tokio::test]
async fn every_kind_of_webhook_is_sent_as_its_schema_and_example_show() {
    let (app, receiver, document) =
        (TestApp::with(&[ALLOW_LOOPBACK]).await, Receiver::start().await, document());
    let kinds = &document["components"]["schemas"]["EventType"]["enum"];
    let owner = Console::owner(&app, ACME).await;
    owner.post("/webhooks", json!({"url": receiver.url(), "events": kinds})).await.ok();

    let (thandi, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    app.redeem(&staff, &app.visit(&staff, &thandi).await.ok()["redeem_token"].text()).await.ok();
    app.patch("/me/profile", json!({"marketing": {"sms": true}})).bearer(&thandi.token).await.ok();
    for write in ["undo_entry", "merge_members", "erase_member", "send_document"] {
        perform(&app, write).await.unwrap().ok();
    }
    app.run_jobs().await;
    let client = app.sign_in(ACME, &app.outbox.latest().to).await;
    app.get("/me/documents/by-number/quote/1").bearer(&client.token).await.ok();
    app.run_jobs().await;

    let received: Vec<_> = receiver.take().iter().map(|it| it.json()).collect();
    for kind in kinds.as_array().unwrap() {
        let real = received.iter().find(|it| it["type"] == *kind).unwrap_or_else(|| panic!("no {kind} came"));
        let described = &document["webhooks"][kind.text()]["post"];
        let body = &described["requestBody"];
        assert!(
            example(body).is_object() && same_shape(example(body), real),
            "{} is really {real}",
            example(body)
        );
        let fields = &body["content"]["application/json"]["schema"]["properties"]["data"]["required"];
        assert_eq!(*fields, json!(Vec::from_iter(real["data"].as_object().unwrap().keys())), "{kind}");
        assert!(described["summary"].is_string(), "{kind}");
    }
}
