//! The document's `webhooks`: one for each variant of the payload, inside the envelope that it is sent in.

use serde_json::{Map, Value, json};

use super::examples::Examples;

const HEADERS: [(&str, &str); 3] = [
    ("webhook-id", "The event's id. It is the same each time the event is sent."),
    ("webhook-timestamp", "When this try was made, in seconds since 1970."),
    ("webhook-signature", "As Standard Webhooks defines it, under the endpoint's `whsec_…` secret."),
];

pub(super) fn describe(document: &mut Value, examples: &Examples) {
    let schemas = document.pointer_mut("/components/schemas").and_then(Value::as_object_mut);
    let payload = schemas.and_then(|schemas| schemas.remove("Payload")).unwrap_or_default();
    let variants = payload.get("oneOf").and_then(Value::as_array).into_iter().flatten();
    let webhooks: Map<_, _> = variants.filter_map(|variant| webhook(variant, examples)).collect();
    if let Some(document) = document.as_object_mut() {
        document.insert("webhooks".to_owned(), webhooks.into());
    }
}

fn webhook(variant: &Value, examples: &Examples) -> Option<(String, Value)> {
    let kind = variant.pointer("/properties/type/enum/0")?.as_str()?;
    let id = json!({"type": "string", "format": "uuid"});
    let mut fields = variant
        .pointer("/properties/data/properties")
        .and_then(Value::as_object)
        .cloned()
        .unwrap_or_default();
    fields.extend([("vendor_id".to_owned(), id.clone()), ("member_id".to_owned(), id)]);
    let schema = json!({
        "type": "object",
        "required": ["type", "timestamp", "data"],
        "properties": {
            "type": {"type": "string", "enum": [kind]},
            "timestamp": {"type": "string", "format": "date-time", "description": "When it happened."},
            // A field without a value is sent as null.
            "data": {"type": "object", "required": Vec::from_iter(fields.keys()), "properties": fields},
        },
    });

    let mut data = examples.webhooks.get(kind).and_then(Value::as_object).cloned().unwrap_or_default();
    data.extend(["vendor_id", "member_id"].map(|name| (name.to_owned(), format!("@{name}").into())));
    let example = examples.written_out(&json!({"type": kind, "timestamp": "@now", "data": data}));

    let header = |(name, description): (&str, &str)| json!({"name": name, "in": "header", "required": true, "description": description, "schema": {"type": "string"}});
    let post = json!({
        "operationId": kind.replace('.', "_"),
        "summary": variant.get("description").or(variant.pointer("/properties/data/description")),
        "tags": ["webhooks"],
        "parameters": HEADERS.map(header),
        "requestBody": {"required": true, "content": {"application/json": {"schema": schema, "example": example}}},
        "responses": {
            "2XX": {"description": "Answer within 10 seconds. Otherwise the event is tried ten more times over three days."},
            "410": {"description": "Switches the endpoint off."},
        },
    });
    Some((kind.to_owned(), json!({"post": post})))
}
