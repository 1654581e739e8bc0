//! Google's own description of the Wallet API, as the judge of what we send.

use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

use super::run;
use crate::support::Text;
use crate::support::process::tool;

static DOCUMENT: LazyLock<Value> = LazyLock::new(|| {
    let print = "from googleapiclient.discovery_cache import get_static_doc as doc; print(doc('walletobjects', 'v1'))";
    serde_json::from_str(&run(Command::new(tool("bin/python")).args(["-W", "ignore", "-c", print]))).unwrap()
});

/// The method must exist, take these parameters, and take this body.
pub fn assert_request(verb: &str, path: &str, query: &str, body: &Value) {
    let is_at = |pattern: String| match pattern.strip_suffix("{resourceId}") {
        Some(start) => path.strip_prefix(start).is_some_and(|id| !id.contains('/')),
        None => pattern == path,
    };
    let resources = DOCUMENT["resources"].as_object().unwrap().values();
    let mut methods = resources.filter_map(|it| it["methods"].as_object()).flat_map(|it| it.values());
    let method =
        methods.find(|it| it["httpMethod"] == verb && is_at(format!("/{}", it["path"].text()))).expect(path);
    for (name, _) in url::form_urlencoded::parse(query.as_bytes()) {
        assert!(method["parameters"][&*name].is_object(), "{path} takes no {name}");
    }
    match method["request"]["$ref"].as_str() {
        Some(schema) => assert_fits(schema, body),
        None => assert!(body.is_null()),
    }
}

pub fn assert_fits(schema: &str, value: &Value) {
    check(&DOCUMENT["schemas"][schema], value, schema);
}

fn check(schema: &Value, value: &Value, place: &str) {
    assert!(schema.is_object() && schema["deprecated"] != true, "{place} is unknown or deprecated");
    if let Some(name) = schema["$ref"].as_str() {
        return check(&DOCUMENT["schemas"][name], value, place);
    }
    match (schema["type"].text().as_str(), value) {
        ("object", Value::Object(fields)) => {
            fields
                .iter()
                .for_each(|(name, it)| check(&schema["properties"][name], it, &format!("{place}.{name}")));
        }
        ("array", Value::Array(items)) => items.iter().for_each(|it| check(&schema["items"], it, place)),
        ("string", Value::String(text)) => {
            assert!(
                schema["enum"].as_array().is_none_or(|all| all.contains(value)),
                "{place} cannot be {text}"
            );
            assert!(schema["format"] != "int64" || text.parse::<i64>().is_ok(), "{place} is {text}");
        }
        ("integer", Value::Number(number)) if number.is_i64() => {}
        ("number", Value::Number(_)) | ("boolean", Value::Bool(_)) => {}
        (wanted, _) => panic!("{place} is {value}, and no {wanted}"),
    }
}

#[test]
fn the_judge_refuses_a_wrong_name_type_or_choice() {
    assert_fits("LoyaltyObject", &serde_json::json!({"state": "ACTIVE"}));
    for wrong in [
        r#"{"status": "ACTIVE"}"#,
        r#"{"state": "VOID"}"#,
        r#"{"rotatingBarcode": {"totpDetails": {"periodMillis": 1}}}"#,
    ] {
        let wrong: Value = serde_json::from_str(wrong).unwrap();
        assert!(std::panic::catch_unwind(|| assert_fits("LoyaltyObject", &wrong)).is_err(), "{wrong}");
    }
}
