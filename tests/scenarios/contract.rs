//! The OpenAPI document, the template's routes and the routers must say the same.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::contract::{operations, operations_of, template_functions};
use crate::support::*;

#[test]
fn the_published_document_is_the_one_that_the_handlers_generate() {
    let published = std::fs::read_to_string(repository().join("docs/openapi.json")).unwrap();
    assert!(published == regulars::openapi().unwrap(), "run `scripts/generate` and commit the result");
}

#[test]
fn operation_ids_are_unique() {
    let mut seen = BTreeSet::new();
    let repeated: Vec<_> = operations().into_iter().filter(|it| !seen.insert(it.id.clone())).collect();
    assert!(repeated.is_empty(), "{repeated:?}");
}

/// Schemas are named after Rust types, and of two with one name only one would be published.
#[test]
fn no_two_functions_mean_different_things_by_one_schema_name() {
    let schemas = |routes| regulars_http::openapi::document(routes).unwrap()["components"]["schemas"].take();
    let published = schemas(regulars::routes());
    for (function, routes) in regulars::functions() {
        for (name, schema) in schemas(routes).as_object().unwrap() {
            assert_eq!(&published[name], schema, "{name} in {function}");
        }
    }
}

struct GatewayRoute {
    function: String,
    /// `None` is the `$default` route.
    path: Option<String>,
}

fn gateway_routes() -> Vec<GatewayRoute> {
    let mut routes = Vec::new();
    for (function, properties) in template_functions() {
        for event in
            properties["Events"].as_object().unwrap().values().filter(|event| event["Type"] == "HttpApi")
        {
            let path = event["Properties"]["Path"].as_str().map(str::to_owned);
            assert_eq!(event["Properties"]["Method"], path.as_ref().map_or(Value::Null, |_| "ANY".into()));
            routes.push(GatewayRoute { function: function.clone(), path });
        }
    }
    routes
}

/// How well a route matches, as the gateway ranks it: whole before greedy before default, then by literals.
fn rank(route: &GatewayRoute, path: &str) -> Option<(u8, Vec<bool>)> {
    let Some(pattern) = &route.path else { return Some((0, Vec::new())) };
    let (pattern, path): (Vec<_>, Vec<_>) = (pattern.split('/').collect(), path.split('/').collect());
    let greedy = pattern.last() == Some(&"{proxy+}");
    let long_enough = if greedy { path.len() >= pattern.len() } else { path.len() == pattern.len() };
    let agrees = pattern.iter().zip(&path).all(|(wanted, given)| wanted.starts_with('{') || wanted == given);
    (long_enough && agrees)
        .then(|| (if greedy { 1 } else { 2 }, pattern.iter().map(|it| !it.starts_with('{')).collect()))
}

#[test]
fn the_gateway_sends_each_operation_to_its_function_and_has_no_other_routes() {
    let routes = gateway_routes();
    let mut used = BTreeSet::new();
    for (function, router) in regulars::functions() {
        for operation in operations_of(router) {
            let path = operation.path_at(ACME);
            let (_, chosen) = routes
                .iter()
                .enumerate()
                .filter_map(|(at, route)| Some((rank(route, &path)?, at)))
                .max()
                .unwrap();
            assert_eq!(routes[chosen].function, function, "{}", operation.path);
            used.insert(chosen);
        }
    }
    let unused: Vec<_> =
        routes.iter().enumerate().filter(|(at, _)| !used.contains(at)).map(|(_, it)| &it.path).collect();
    assert!(unused.is_empty(), "routes without a handler: {unused:?}");
}

#[test]
fn every_function_is_in_the_template_and_has_a_sample_event() {
    let names_in = |folder: &str| -> BTreeSet<String> {
        let entries = std::fs::read_dir(repository().join(folder)).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    };
    let functions = names_in("functions");
    assert_eq!(
        template_functions().into_iter().map(|(binary, _)| binary).collect::<BTreeSet<_>>(),
        functions
    );
    for function in functions {
        assert!(names_in("events").contains(&format!("{function}.json")), "{function} has no event");
    }
}

/// A route added with `.route` would be served, and escape the document and the tests that follow from it.
#[tokio::test]
async fn the_routers_serve_exactly_the_documented_api() {
    let (router, _) = regulars::routes().split_for_parts();
    // Axum lists a router's paths only in its debug text.
    let listing = format!("{router:?}");
    let served: BTreeSet<_> =
        listing.split('"').filter(|text| text.starts_with("/api/v1/")).map(str::to_owned).collect();
    let operations = operations();
    assert_eq!(served, operations.iter().map(|operation| operation.path.clone()).collect());

    let app = TestApp::start().await;
    for operation in &operations {
        let on_this_path = operations.iter().filter(|other| other.path == operation.path);
        let documented: BTreeSet<_> = on_this_path.map(|other| other.method.as_str()).collect();
        let reply = app.call("TRACE".parse().unwrap(), &operation.path_at(ACME)).await;
        reply.refused("METHOD_NOT_ALLOWED");
        let allowed: BTreeSet<_> =
            reply.header("allow").unwrap().split(',').filter(|it| *it != "HEAD").collect();
        assert_eq!(allowed, documented, "{}", operation.path);
    }
}
