//! Every body, text and list has a limit. The operations come from the OpenAPI document, so none can be forgotten.

use serde_json::{Value, json};

use crate::console::writes::perform;
use crate::support::contract::operations;
use crate::support::*;

/// Bodies that may be larger than 16 KiB, by the end of their path, as docs/reference/limits.md lists them.
const LARGER: [(&str, usize); 7] = [
    ("/send", 256 << 10),
    ("/branding/{image}", 4_000_000),
    ("/parts/{part}", 1 << 20),
    ("/callbacks/meta", 3 << 20),
    ("/documents", 256 << 10),
    ("/documents/preview", 256 << 10),
    ("/{doc_no}", 256 << 10),
];

#[tokio::test]
async fn a_body_one_byte_past_its_limit_is_refused_as_too_large() {
    let app = TestApp::start().await;
    let owner = crate::console::Console::owner(&app, ACME).await;
    let tokens = [
        ("member", app.sign_in(ACME, ALMOST_THERE).await.token),
        ("staff", app.stamper(ACME).await),
        ("owner", app.owner(ACME).await),
        ("api_key", owner.api_key().await),
        ("super_admin", app.super_admin().await.token),
    ];
    for operation in operations().into_iter().filter(|operation| operation.has_body) {
        let limit = LARGER
            .iter()
            .find(|(end, _)| operation.path.ends_with(end))
            .map_or(16 << 10, |(_, limit)| *limit);
        let token = tokens.iter().find(|(role, _)| operation.roles.iter().flatten().any(|it| it == role));
        let path = operation
            .path_at(ACME)
            .replace("/branding/1", "/branding/logo?revision=a")
            .replace("/documents/1/", "/documents/quote/")
            .replace("/twilio/1/", "/twilio/sms/");
        let send = |bytes: usize| {
            let call = app.call(operation.method.clone(), &path).body("application/json", vec![b' '; bytes]);
            call.bearer(token.map_or("", |(_, token)| token))
        };
        assert_eq!(send(limit + 1).await.outcome(), "PAYLOAD_TOO_LARGE", "{}", operation.id);
        assert_ne!(send(limit).await.outcome(), "PAYLOAD_TOO_LARGE", "{}", operation.id);
    }
}

/// The JSON pointer of each text and list in `value`.
fn places(value: &Value, here: String) -> Vec<String> {
    match value {
        Value::Object(fields) => {
            fields.iter().flat_map(|(name, it)| places(it, format!("{here}/{name}"))).collect()
        }
        Value::Array(items) => {
            items.first().map_or(Vec::new(), |it| [places(it, format!("{here}/0")), vec![here]].concat())
        }
        Value::String(_) | Value::Null => vec![here],
        Value::Number(_) | Value::Bool(_) => Vec::new(),
    }
}

#[tokio::test]
async fn no_overlong_text_or_list_of_a_console_write_is_stored() {
    let (app, long) = (TestApp::start().await, "w".repeat(2001));
    let mut refused = 0;
    for operation in operations().into_iter().filter(|operation| operation.has_body) {
        let Some(done) = perform(&app, &operation.id).await else { continue };
        let Ok(mut body) = serde_json::from_slice::<Value>(&done.sent.body) else { continue };
        let (owner, mut revision) = (app.owner(ACME).await, done.json["revision"].clone());
        for place in places(&body, String::new())
            .into_iter()
            .filter(|it| !it.ends_with("revision") && !it.ends_with("markdown"))
        {
            if revision.is_string() && body.get("revision").is_some() {
                body["revision"] = revision.clone();
            }
            let mut changed = body.clone();
            let value = changed.pointer_mut(&place).unwrap();
            *value = if value.is_array() { json!(vec![value[0].clone(); 251]) } else { json!(long) };
            app.proxy.take_calls();

            let reply = app.again(&done).json(changed).bearer(&owner).await;

            let written = format!("{:?}", app.proxy.take_calls());
            let is_kept = written.contains(&long) || written.len() > 200_000;
            assert!(
                !is_kept && !reply.status.is_server_error(),
                "{} {place}: {}",
                operation.id,
                reply.outcome()
            );
            refused += usize::from(reply.status == 400);
            if reply.json["revision"].is_string() {
                revision = reply.json["revision"].clone();
            }
        }
    }
    assert!(refused > 60, "only {refused} were refused");
}
