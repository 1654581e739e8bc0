//! The examples in `examples.json`. A scenario sends each request, and compares the reply and the webhooks with them.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Examples {
    /// By operation id.
    operations: BTreeMap<String, Exchange>,
    /// Each kind's `data`, without the ids that all have.
    pub webhooks: BTreeMap<String, Value>,
    /// An example names one of these as `"@name"`, so that a member or a card is written out once.
    shared: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Exchange {
    request: Option<Value>,
    reply: Value,
    failure: Option<Value>,
}

impl Examples {
    pub fn load() -> serde_json::Result<Self> {
        serde_json::from_str(include_str!("examples.json"))
    }

    pub fn add_to(&self, operation: &mut Value) {
        let id = operation.get("operationId").and_then(Value::as_str);
        let Some(Exchange { request, reply, failure }) = id.and_then(|id| self.operations.get(id)) else {
            return;
        };
        let examples = [
            ("requestBody", request.as_ref()),
            ("responses/200", Some(reply)),
            ("responses/default", failure.as_ref()),
        ];
        for (part, example) in examples {
            let body = operation.pointer_mut(&format!("/{part}/content/application~1json"));
            if let Some((body, example)) = body.and_then(Value::as_object_mut).zip(example) {
                body.insert("example".to_owned(), self.written_out(example));
            }
        }
    }

    pub fn written_out(&self, example: &Value) -> Value {
        match example {
            Value::Object(fields) => {
                fields.iter().map(|(name, it)| (name.clone(), self.written_out(it))).collect()
            }
            Value::String(text) => match text.strip_prefix('@').and_then(|name| self.shared.get(name)) {
                Some(shared) => self.written_out(shared),
                None => example.clone(),
            },
            _ => example.clone(),
        }
    }
}
