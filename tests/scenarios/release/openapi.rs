//! The routers still offer each release's API, and the comparison notices each way of not doing so.

use serde_json::{Value, json};

use super::openapi_breaks::breaks;
use super::{assert_caught, assert_unbroken, changed, released_json};

const POST: &str = "/paths/~1cards/post";
const ORDER: &str = "/components/schemas/Order";
const CARD: &str = "/components/schemas/Card/allOf/1";
const STAMP: &str = "/components/schemas/Stamp";

fn current() -> Value {
    serde_json::from_str(&regulars::openapi().unwrap()).unwrap()
}

#[test]
fn the_routers_offer_all_that_was_released() {
    for released in released_json("openapi.json") {
        assert_unbroken(&breaks(&released, &current()));
    }
}

#[test]
fn an_error_code_that_goes_is_caught_in_the_real_document() {
    let fewer = changed(&current(), "/components/schemas/ErrorCode/enum", json!(["VALIDATION_FAILED"]));
    for released in released_json("openapi.json") {
        assert_caught(&breaks(&released, &fewer), r#"reply default.error.code lost the value "NOT_FOUND""#);
    }
}

fn sample() -> Value {
    let named = |name: &str| json!({"$ref": format!("#/components/schemas/{name}")});
    let body = |name: &str| json!({"application/json": {"schema": named(name)}});
    let post = json!({
        "operationId": "add_card",
        "security": [{"staff": []}, {"owner": []}],
        "parameters": [{"in": "query", "name": "limit", "schema": {"type": "integer"}}],
        "requestBody": {"content": body("Order")},
        "responses": {"200": {"content": body("Card"), "headers": {"ETag": {}}}},
    });
    let order = json!({"type": "object", "required": ["size"], "properties": {
        "size": {"type": "integer", "minimum": 1, "maximum": 30},
        "note": {"type": ["string", "null"]},
        "colour": {"oneOf": [
            {"type": "string", "enum": ["red", "blue"]},
            {"type": "object", "properties": {"hex": {"type": "string"}}},
        ]},
    }});
    let card = json!({"allOf": [named("Entity"), {"type": "object", "required": ["stamps"], "properties": {
        "stamps": {"type": "array", "items": named("Stamp")},
        "earlier": {"oneOf": [{"type": "null"}, named("Card")]},
        "counts": {"type": "object", "additionalProperties": {"type": "integer"}},
    }}]});
    let stamp = json!({"type": "object", "required": ["kind"], "properties": {
        "kind": {"type": "string", "enum": ["SCAN", "IMPORT"]},
    }});
    let entity = json!({"type": "object", "required": ["id"], "properties": {
        "id": {"type": "string", "format": "uuid"},
    }});
    json!({
        "paths": {"/cards": {"post": post}},
        "components": {"schemas": {
            "Order": order, "Card": card, "Stamp": stamp, "Entity": entity, "Event": stamp,
        }},
    })
}

fn breaks_after(parent: &str, path: &str, value: Value) -> Vec<String> {
    breaks(&sample(), &changed(&sample(), &format!("{parent}/{path}"), value))
}

#[test]
fn each_break_of_an_operation_is_caught() {
    assert_caught(&breaks_after("/paths", "~1cards", Value::Null), "post /cards: the operation is gone");
    let required = json!({"in": "header", "name": "X-Till", "required": true, "schema": {}});
    for (path, value, expected) in [
        ("operationId", json!("new_card"), "its id is no longer"),
        ("security", json!([{"staff": []}]), r#"no longer admits {"owner""#),
        ("parameters", json!([]), "query parameter limit is gone"),
        ("parameters", json!([required]), "header parameter X-Till is now required"),
        ("parameters/0/required", json!(true), "limit is now required"),
        ("parameters/0/schema/type", json!("boolean"), "limit is no longer of type"),
        ("requestBody/required", json!(true), "a body is now required"),
        ("requestBody", Value::Null, "request is no longer application/json"),
        ("responses/200", Value::Null, "reply 200 is gone"),
        ("responses/200/content", Value::Null, "reply 200 is no longer application/json"),
        ("responses/200/headers/ETag", Value::Null, "lost the header ETag"),
    ] {
        assert_caught(&breaks_after(POST, path, value), expected);
    }
    let public = changed(&sample(), &format!("{POST}/security"), json!([]));
    assert_caught(&breaks(&public, &sample()), "no longer admits {}");
}

#[test]
fn each_break_of_a_request_is_caught() {
    for (path, value, expected) in [
        ("required", json!(["size", "note"]), "request.note is now required"),
        ("additionalProperties", json!(false), "request has a narrower additionalProperties"),
        ("properties/note", Value::Null, "request.note is gone"),
        ("properties/note/type", json!("string"), r#"request.note is no longer of type "null""#),
        ("properties/note/enum", json!(["a"]), "request.note has a narrower enum"),
        ("properties/note/pattern", json!("^a"), "request.note has a narrower pattern"),
        ("properties/note/maxLength", json!(9), "request.note has a narrower maxLength"),
        ("properties/size/minimum", json!(2), "request.size has a narrower minimum"),
        ("properties/size/maximum", json!(29), "request.size has a narrower maximum"),
        ("properties/colour/oneOf/0/enum", json!(["red"]), r#"request.colour lost the value "blue""#),
        ("properties/colour/oneOf/1/required", json!(["hex"]), "request.colour.hex is now required"),
        ("properties/colour", json!({"type": "string"}), r#"request.colour is no longer of type "object""#),
    ] {
        assert_caught(&breaks_after(ORDER, path, value), expected);
    }
}

#[test]
fn each_break_of_a_reply_or_a_named_schema_is_caught() {
    let schemas = "/components/schemas";
    for (parent, path, value, expected) in [
        (CARD, "required", json!([]), "reply 200.stamps is no longer required"),
        (CARD, "properties/earlier", Value::Null, "reply 200.earlier is gone"),
        (CARD, "properties/counts/additionalProperties/type", json!("string"), "200.counts[] is no longer"),
        (STAMP, "properties/kind", Value::Null, "reply 200.stamps[].kind is gone"),
        (STAMP, "properties/kind/enum", json!(["SCAN"]), r#"200.stamps[].kind lost the value "IMPORT""#),
        (STAMP, "properties/kind/type", json!(["string", "null"]), r#"kind may now be of type "null""#),
        (schemas, "Entity/required", json!([]), "reply 200.id is no longer required"),
        (schemas, "Entity/properties/id/format", Value::Null, "reply 200.id no longer has the format"),
        (schemas, "Event/properties/kind", Value::Null, "Event.kind is gone"),
        (schemas, "Event", Value::Null, "the schema Event is gone"),
    ] {
        assert_caught(&breaks_after(parent, path, value), expected);
    }
}

#[test]
fn additions_pass() {
    let limit = sample().pointer(&format!("{POST}/parameters/0")).unwrap().clone();
    let inline = sample().pointer(STAMP).unwrap().clone();
    for (parent, path, value) in [
        ("/paths", "~1rewards", json!({"get": {}})),
        ("/components/schemas", "Reward", json!({"type": "object"})),
        (POST, "security", json!([{"api_key": []}, {"staff": []}, {"owner": []}])),
        (POST, "parameters", json!([{"in": "query", "name": "after", "schema": {}}, limit])),
        (POST, "responses/202", json!({})),
        (ORDER, "required", json!([])),
        (ORDER, "properties/gift", json!({"type": "boolean"})),
        (ORDER, "properties/size/maximum", json!(31)),
        (ORDER, "properties/colour/oneOf/0/enum", json!(["red", "green", "blue"])),
        (CARD, "required", json!(["stamps", "counts"])),
        (CARD, "properties/stamps/items", inline),
        (STAMP, "properties/at", json!({"type": "string"})),
        (STAMP, "properties/kind/enum", json!(["SCAN", "IMPORT", "GIFT"])),
    ] {
        assert_unbroken(&breaks_after(parent, path, value));
    }
}
