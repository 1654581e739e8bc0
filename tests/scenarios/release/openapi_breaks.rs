//! How an OpenAPI document has changed in ways that break a caller.

use serde_json::{Value, json};

use super::schema_breaks::{Documents, Side};
use super::{entries, items};

pub fn breaks(old: &Value, new: &Value) -> Vec<String> {
    let (documents, mut breaks) = (Documents { old, new }, Vec::new());
    for (name, schema) in entries(&old["components"]["schemas"]) {
        match new["components"]["schemas"].get(name) {
            Some(now) => breaks.extend(documents.schema_breaks(Side::Either, name, schema, now)),
            None => breaks.push(format!("the schema {name} is gone")),
        }
    }
    for (path, methods) in entries(&old["paths"]) {
        for (method, operation) in entries(methods) {
            let found = match new["paths"][path].get(method) {
                Some(now) => operation_breaks(&documents, operation, now),
                None => vec!["the operation is gone".to_owned()],
            };
            breaks.extend(found.iter().map(|it| format!("{method} {path}: {it}")));
        }
    }
    breaks
}

fn operation_breaks(documents: &Documents, old: &Value, new: &Value) -> Vec<String> {
    let mut breaks = parameter_breaks(documents, items(&old["parameters"]), items(&new["parameters"]));
    // Generated clients name their methods after it.
    if old["operationId"] != new["operationId"] {
        breaks.push(format!("its id is no longer {}", old["operationId"]));
    }
    let admitted = callers(new);
    if !admitted.contains(&json!({})) {
        let refused = callers(old).into_iter().filter(|caller| !admitted.contains(caller));
        breaks.extend(refused.map(|caller| format!("it no longer admits {caller}")));
    }

    let (body, body_now) = (&old["requestBody"], &new["requestBody"]);
    if body_now["required"] == true && body["required"] != true {
        breaks.push("a body is now required".to_owned());
    }
    breaks.extend(content_breaks(documents, Side::Request, "request", body, body_now));

    for (status, reply) in entries(&old["responses"]) {
        let place = format!("reply {status}");
        let Some(now) = new["responses"].get(status) else {
            breaks.push(format!("{place} is gone"));
            continue;
        };
        let gone = entries(&reply["headers"]).filter(|(name, _)| now["headers"].get(name).is_none());
        breaks.extend(gone.map(|(name, _)| format!("{place} lost the header {name}")));
        breaks.extend(content_breaks(documents, Side::Reply, &place, reply, now));
    }
    breaks
}

/// `{}` stands for anyone.
fn callers(operation: &Value) -> Vec<Value> {
    match items(&operation["security"]) {
        [] => vec![json!({})],
        some => some.to_vec(),
    }
}

fn parameter_breaks(documents: &Documents, old: &[Value], new: &[Value]) -> Vec<String> {
    let name =
        |it: &Value| format!("{} parameter {}", it["in"].as_str().unwrap(), it["name"].as_str().unwrap());
    let mut breaks = Vec::new();
    for parameter in old {
        let place = name(parameter);
        match new.iter().find(|it| name(it) == place) {
            Some(now) => {
                breaks.extend(documents.schema_breaks(
                    Side::Request,
                    &place,
                    &parameter["schema"],
                    &now["schema"],
                ));
            }
            None => breaks.push(format!("{place} is gone")),
        }
    }
    let required =
        |all: &[Value]| -> Vec<_> { all.iter().filter(|it| it["required"] == true).map(name).collect() };
    let gained = required(new).into_iter().filter(|it| !required(old).contains(it));
    breaks.extend(gained.map(|place| format!("{place} is now required")));
    breaks
}

fn content_breaks(documents: &Documents, side: Side, place: &str, old: &Value, new: &Value) -> Vec<String> {
    let of_media_type = |(media_type, content): (&String, &Value)| match new["content"].get(media_type) {
        Some(now) => documents.schema_breaks(side, place, &content["schema"], &now["schema"]),
        None => vec![format!("{place} is no longer {media_type}")],
    };
    entries(&old["content"]).flat_map(of_media_type).collect()
}
