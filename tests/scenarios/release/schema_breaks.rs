//! How a JSON schema has changed in ways that break a caller.

use serde_json::{Value, json};

use super::{entries, is_lowered, is_raised, items};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// It must accept all that it did.
    Request,
    /// It must promise all that it did.
    Reply,
    /// A named schema, which either side may use. It must lose nothing.
    Either,
}

/// Two OpenAPI documents, in which references are looked up.
pub struct Documents<'a> {
    pub old: &'a Value,
    pub new: &'a Value,
}

impl Documents<'_> {
    pub fn schema_breaks(&self, side: Side, place: &str, old: &Value, new: &Value) -> Vec<String> {
        Comparison { documents: self, side, under_way: Vec::new() }.schemas(place, old, new)
    }
}

struct Comparison<'a> {
    documents: &'a Documents<'a>,
    side: Side,
    /// So that a schema which holds itself is not followed for ever.
    under_way: Vec<(Value, Value)>,
}

impl Comparison<'_> {
    fn schemas(&mut self, place: &str, old: &Value, new: &Value) -> Vec<String> {
        let pair = (old.clone(), new.clone());
        if self.under_way.contains(&pair) {
            return Vec::new();
        }
        self.under_way.push(pair);
        let (old, new) = (shapes(self.documents.old, old), shapes(self.documents.new, new));
        let mut breaks = Vec::new();
        for shape in &old {
            let same_type = new.iter().filter(|it| it["type"] == shape["type"]);
            match same_type.map(|it| self.shapes(place, shape, it)).min_by_key(Vec::len) {
                Some(of_the_closest) => breaks.extend(of_the_closest),
                None if shape["type"] == "null" && self.side != Side::Request => {}
                None => breaks.push(format!("{place} is no longer of type {}", shape["type"])),
            }
        }
        if self.side == Side::Reply {
            let unknown = new.iter().filter(|shape| old.iter().all(|it| it["type"] != shape["type"]));
            breaks.extend(unknown.map(|shape| format!("{place} may now be of type {}", shape["type"])));
        }
        self.under_way.pop();
        breaks
    }

    fn shapes(&mut self, place: &str, old: &Value, new: &Value) -> Vec<String> {
        let mut breaks = Vec::new();
        let is_wider = |keyword: &str| self.side != Side::Reply && new[keyword].is_null();
        if !old["format"].is_null() && old["format"] != new["format"] && !is_wider("format") {
            breaks.push(format!("{place} no longer has the format {}", old["format"]));
        }
        if !is_wider("enum") {
            let gone = items(&old["enum"]).iter().filter(|value| !items(&new["enum"]).contains(value));
            breaks.extend(gone.map(|value| format!("{place} lost the value {value}")));
        }
        let required_only_by = |one: &Value, other: &Value| -> Vec<String> {
            let names = items(&one["required"]).iter().filter(|it| !items(&other["required"]).contains(it));
            names.map(|name| format!("{place}.{}", name.as_str().unwrap())).collect()
        };
        match self.side {
            Side::Request => {
                breaks.extend(required_only_by(new, old).iter().map(|it| format!("{it} is now required")));
                breaks.extend(narrowed(old, new).map(|keyword| format!("{place} has a narrower {keyword}")));
            }
            Side::Reply => {
                breaks.extend(
                    required_only_by(old, new).iter().map(|it| format!("{it} is no longer required")),
                );
            }
            Side::Either => {}
        }
        for (name, field) in entries(&old["properties"]) {
            match new["properties"].get(name) {
                Some(now) => breaks.extend(self.schemas(&format!("{place}.{name}"), field, now)),
                None => breaks.push(format!("{place}.{name} is gone")),
            }
        }
        for inner in ["items", "additionalProperties", "propertyNames"] {
            if old[inner].is_object() {
                breaks.extend(self.schemas(&format!("{place}[]"), &old[inner], &new[inner]));
            }
        }
        breaks
    }
}

/// The keywords by which `new` refuses what `old` accepted.
fn narrowed(old: &Value, new: &Value) -> impl Iterator<Item = &'static str> {
    let raised = ["minimum", "minLength", "minItems"].into_iter().filter(|it| is_raised(&old[it], &new[it]));
    let lowered =
        ["maximum", "maxLength", "maxItems"].into_iter().filter(|it| is_lowered(&old[it], &new[it]));
    let gained = ["enum", "format"].into_iter().filter(|it| old[it].is_null() && !new[it].is_null());
    let pattern = (!new["pattern"].is_null() && new["pattern"] != old["pattern"]).then_some("pattern");
    let is_closed = |schema: &Value| schema["additionalProperties"] == false;
    let closed = (is_closed(new) && !is_closed(old)).then_some("additionalProperties");
    raised.chain(lowered).chain(gained).chain(pattern).chain(closed)
}

/// Each form that a value may take, with one type and without `$ref`, `oneOf` or `allOf` at its top.
fn shapes(document: &Value, schema: &Value) -> Vec<Value> {
    let own = match &schema["type"] {
        Value::Array(types) => types.iter().map(|it| super::changed(schema, "/type", it.clone())).collect(),
        _ => vec![schema.clone()],
    };
    let target = schema["$ref"].as_str().map(|it| document.pointer(it.trim_start_matches('#')).expect(it));
    let parts = target.into_iter().chain(items(&schema["allOf"])).map(|part| shapes(document, part));
    let choices = ["oneOf", "anyOf"].into_iter().filter_map(|keyword| schema.get(keyword));
    let choices = choices.map(|it| items(it).iter().flat_map(|choice| shapes(document, choice)).collect());
    parts.chain(choices).fold(own, |so_far, next: Vec<Value>| {
        so_far.iter().flat_map(|one| next.iter().map(|other| merged(one, other))).collect()
    })
}

fn merged(one: &Value, other: &Value) -> Value {
    let mut both = json!({});
    for (keyword, value) in entries(one).chain(entries(other)) {
        match (keyword.as_str(), &mut both[keyword]) {
            ("properties", Value::Object(fields)) => fields.extend(value.as_object().unwrap().clone()),
            ("required", Value::Array(names)) => names.extend_from_slice(items(value)),
            (_, slot) => *slot = value.clone(),
        }
    }
    both
}
