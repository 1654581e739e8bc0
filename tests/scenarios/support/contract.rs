//! The API, as `docs/openapi.json` describes it.

use axum::http::Method;
use regulars_http::Routes;
use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Operation {
    pub id: String,
    pub method: Method,
    /// With its `{parameters}`.
    pub path: String,
    /// `None` if the handler does not say who may call it; empty if anyone may.
    pub roles: Option<Vec<String>>,
    pub has_body: bool,
}

impl Operation {
    /// The path for this vendor, with ids that name nothing.
    pub fn path_at(&self, slug: &str) -> String {
        let fill = |segment| match segment {
            "{slug}" => slug,
            id if id.ends_with("_id}") => "00000000-0000-4000-8000-000000000000",
            other if other.starts_with('{') => "1",
            literal => literal,
        };
        self.path.split('/').map(fill).collect::<Vec<_>>().join("/")
    }
}

pub fn operations_of(routes: Routes) -> Vec<Operation> {
    let document = regulars_http::openapi::document(routes).unwrap();
    let mut operations = Vec::new();
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let names = |choices: &Vec<Value>| {
                choices.iter().flat_map(|it| it.as_object().unwrap().keys().cloned()).collect()
            };
            operations.push(Operation {
                id: operation["operationId"].as_str().unwrap().to_owned(),
                method: method.to_uppercase().parse().unwrap(),
                path: path.clone(),
                roles: operation["security"].as_array().map(names),
                has_body: operation.get("requestBody").is_some(),
            });
        }
    }
    operations
}

pub fn operations() -> Vec<Operation> {
    operations_of(regulars::routes())
}
