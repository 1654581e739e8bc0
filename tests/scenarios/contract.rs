//! The OpenAPI document, the template's routes and the routers must say the same.

use std::collections::BTreeSet;

use crate::support::contract::{operations, operations_of};
use crate::support::gateway::{GATEWAY_ROUTES, route_for};
use crate::support::template::template_functions;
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

#[test]
fn the_gateway_sends_each_operation_to_its_function_and_has_no_other_routes() {
    let mut used = BTreeSet::new();
    for (function, router) in regulars::functions() {
        for operation in operations_of(router) {
            let route = route_for(&operation.path_at(ACME));
            assert_eq!(route.function, function, "{}", operation.path);
            used.insert(&route.path);
        }
    }
    assert_eq!(used, GATEWAY_ROUTES.iter().map(|route| &route.path).collect());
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
    let served: BTreeSet<_> = listing
        .split('"')
        .filter(|text| text.starts_with("/api/v1/") || text.contains("/.well-known/"))
        .map(str::to_owned)
        .collect();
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
