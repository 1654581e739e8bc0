//! What must hold for every operation of the consoles. They come from the OpenAPI document, so a new write
//! fails here until a `perform` shows how to call it.

use axum::http::Method;
use regulars::demo::PASSWORD;

use super::*;
use crate::support::contract::{Operation, operations};

/// These only show a preview, send a code or lead to a provider. The sign-in that follows is audited.
const CHANGE_NOTHING: &[&str] = &[
    "preview_document",
    "preview_sign_in_email",
    "platform_login",
    "owner_request_code",
    "owner_request_reset",
    "outside_begin",
    "outside_request_link",
];
/// Challenges and rate limits are not an admin's changes.
const UNAUDITED_TABLES: [&str; 2] = ["regulars-otps", "regulars-guards"];
/// Reply fields that hold something to sign in with.
const CREDENTIALS: [&str; 4] = ["pin", "token", "secret", "api_key"];

fn is_under(operation: &Operation, area: &str) -> bool {
    operation.path.starts_with(&format!("/api/v1/{area}/"))
}

fn is_export(operation: &Operation) -> bool {
    operation.path.split('/').any(|segment| segment.starts_with("export"))
}

fn audited_operations(area: &str) -> Vec<Operation> {
    let needs_entry =
        |it: &Operation| (it.method != Method::GET || is_export(it)) && !CHANGE_NOTHING.contains(&&*it.id);
    let found: Vec<_> = operations().into_iter().filter(|it| is_under(it, area) && needs_entry(it)).collect();
    assert!(!found.is_empty());
    found
}

/// A new installation, in which the operation has just succeeded.
async fn performed(operation: &Operation) -> (TestApp, Reply) {
    let app = TestApp::start().await;
    let reply = match crate::console::writes::perform(&app, &operation.id).await {
        Some(reply) => Some(reply),
        None => writes::perform(&app, &operation.id).await,
    };
    let reply =
        reply.unwrap_or_else(|| panic!("add {} to a `perform`, to show that it is audited", operation.id));
    assert!(reply.status.is_success(), "{}: {}", operation.id, reply.json);
    let fits = |(wanted, given): (&str, &str)| wanted == given || wanted.starts_with('{');
    let (pattern, path) = (operation.path.split('/'), reply.sent.uri.path().split('/'));
    let is_the_one = pattern.clone().count() == path.clone().count() && pattern.zip(path).all(fits);
    assert!(is_the_one && reply.sent.method == operation.method, "{} was not the call made", operation.id);
    (app, reply)
}

fn database_calls(app: &TestApp, reply: &Reply) -> Vec<(String, Value)> {
    app.proxy.take_calls().split_off(reply.sent.earlier_database_calls)
}

/// The request's writes, each as the parts that happen together.
fn writes_of(app: &TestApp, reply: &Reply) -> Vec<Vec<Value>> {
    let parts = |(operation, body): (String, Value)| match operation.as_str() {
        "BatchGetItem" | "GetItem" | "Query" => None,
        "TransactWriteItems" => {
            let elements = body["TransactItems"].as_array().unwrap().iter();
            Some(
                elements
                    .filter_map(|it| {
                        ["Put", "Update", "Delete"].iter().find_map(|verb| it.get(verb)).cloned()
                    })
                    .collect(),
            )
        }
        _ => Some(vec![body]),
    };
    database_calls(app, reply).into_iter().filter_map(parts).collect()
}

fn is_entry(part: &Value) -> bool {
    part["Item"]["kind"]["S"] == "audit_entry"
}

fn credentials_in(reply: &Value) -> Vec<String> {
    let fields = reply.as_object().into_iter().flatten();
    let within = |(name, value): (&String, &Value)| match value.as_str() {
        Some(text) if CREDENTIALS.contains(&name.as_str()) => vec![text.to_owned()],
        _ => credentials_in(value),
    };
    fields.flat_map(within).collect()
}

/// The entry must be in the same transaction as the change.
async fn assert_audited(app: &TestApp, operation: &Operation, reply: &Reply) {
    let id = &operation.id;
    let (audited, others): (Vec<_>, Vec<_>) =
        writes_of(app, reply).into_iter().partition(|parts| parts.iter().any(is_entry));
    assert!(!audited.is_empty(), "{id} leaves no entry");
    assert!(
        operation.method == Method::GET || audited.iter().all(|parts| parts.len() > 1),
        "{id} writes its entry alone"
    );
    for part in others.iter().flatten() {
        assert!(
            UNAUDITED_TABLES.iter().any(|table| part["TableName"] == *table),
            "{id} writes apart from its entry: {part}"
        );
    }

    let mut secrets =
        [credentials_in(&reply.json), vec![PASSWORD.to_owned(), NEW_PASSWORD.to_owned()]].concat();
    secrets.push(ALMOST_THERE.to_owned());
    for member in app.stored("member").await {
        secrets.extend(
            ["phone", "email"].iter().filter_map(|kind| member[kind]["address"].as_str().map(str::to_owned)),
        );
    }
    let stored = app.stored("audit_entry").await;
    for part in audited.iter().flatten().filter(|part| is_entry(part)) {
        let entry =
            stored.iter().find(|entry| entry["pk"] == part["Item"]["pk"]["S"]).expect("a stored entry");
        assert!(entry["actor_id"].is_string() && entry["at"] == app.now().to_string(), "{id}: {entry}");
        assert!(is_under(operation, "platform") || entry["vendor_id"].is_string(), "{id}: {entry}");
        let payload = entry["payload"].to_string();
        assert!(!secrets.iter().any(|secret| payload.contains(secret)), "{id}: {payload}");
    }
}

/// One pass makes three checks, since arranging each write is what takes the time.
#[tokio::test]
async fn every_console_write_is_audited_stays_in_its_vendor_and_gives_an_impersonator_no_credential() {
    for operation in audited_operations("admin") {
        let (app, reply) = performed(&operation).await;
        assert_audited(&app, &operation, &reply).await;
        assert_stays_at_the_cafe(&app, &operation.id, &cafe_consoles(&app).await, |app| app.again(&reply))
            .await;
        if !credentials_in(&reply.json).is_empty() {
            let impersonator = app.impersonate(&app.super_admin().await, ACME).await;
            assert_eq!(
                app.again(&reply).bearer(&impersonator).await.outcome(),
                "ROLE_FORBIDDEN",
                "{}",
                operation.id
            );
        }
    }
}

#[tokio::test]
async fn every_platform_write_and_every_sign_in_is_audited() {
    for operation in ["platform", "owners"].into_iter().flat_map(audited_operations) {
        let (app, reply) = performed(&operation).await;
        assert_audited(&app, &operation, &reply).await;
    }
}

#[tokio::test]
async fn read_only_can_write_nothing() {
    let app = TestApp::start().await;
    let reader = app.platform_admin("READ_ONLY").await;
    let is_guarded_write = |it: &Operation| {
        it.method != Method::GET && it.roles != Some(Vec::new()) && !is_under(it, "integrations")
    };
    // Their own session and passkeys are theirs to change.
    let is_own =
        |it: &Operation| it.id == "platform_logout" || it.path.starts_with("/api/v1/platform/passkeys");
    for operation in operations().into_iter().filter(|it| is_guarded_write(it) && !is_own(it)) {
        let reply = app.call(operation.method.clone(), &operation.path_at(ACME)).bearer(&reader.token).await;
        assert_eq!(reply.outcome(), "ROLE_FORBIDDEN", "{}", operation.id);
        assert_eq!(writes_of(&app, &reply), Vec::<Vec<Value>>::new(), "{}", operation.id);
    }
}

/// Sends the request as each of the cafe's console roles. None may name a key of the car wash, or see its id.
async fn assert_stays_at_the_cafe(
    app: &TestApp,
    id: &str,
    tokens: &[String],
    request: impl Fn(&TestApp) -> Call<'_>,
) {
    let acme = app.platform_path(ACME).await.rsplit('/').next().unwrap().to_owned();
    for token in tokens {
        let reply = request(app).header("x-vendor", CAFE).bearer(token).await;
        assert!(![401, 500].contains(&reply.status.as_u16()), "{id}: {}", reply.json);
        let calls = format!("{:?}", database_calls(app, &reply));
        assert!(calls.contains("V#") && !calls.contains(&acme), "{id}: {calls}");
        assert!(!String::from_utf8_lossy(&reply.bytes).contains(&acme), "{id}: {}", reply.json);
    }
}

async fn cafe_consoles(app: &TestApp) -> [String; 3] {
    [
        app.owner(CAFE).await,
        app.admin_staff(CAFE).await,
        app.impersonate(&app.super_admin().await, CAFE).await,
    ]
}

#[tokio::test]
async fn no_read_reaches_another_vendor_even_with_its_ids() {
    let app = TestApp::start().await;
    let tokens = cafe_consoles(&app).await;
    let partition = format!("V#{}", app.platform_path(ACME).await.rsplit('/').next().unwrap());
    let mut items = app.everything_stored().await;
    items.retain(|(_, item)| item["pk"].text().starts_with(&partition));
    let real_id =
        |name: &str| items.iter().find_map(|(_, item)| item[name.trim_matches(['{', '}'])].as_str());

    for operation in operations().iter().filter(|it| is_under(it, "admin") && it.method == Method::GET) {
        let blank = operation.path_at(ACME);
        let segments = operation.path.split('/').zip(blank.split('/'));
        let path: Vec<_> =
            segments.map(|(name, blank)| real_id(name).filter(|_| name != blank).unwrap_or(blank)).collect();
        assert_stays_at_the_cafe(&app, &operation.id, &tokens, |app| app.call(Method::GET, &path.join("/")))
            .await;
    }
}
