//! Which function the gateway would send a request to.

use std::sync::LazyLock;

use serde_json::Value;

use super::template::template_functions;

pub struct GatewayRoute {
    pub function: String,
    /// `None` is the `$default` route.
    pub path: Option<String>,
}

pub static GATEWAY_ROUTES: LazyLock<Vec<GatewayRoute>> = LazyLock::new(gateway_routes);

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

pub fn route_for(path: &str) -> &'static GatewayRoute {
    GATEWAY_ROUTES.iter().max_by_key(|route| rank(route, path)).unwrap()
}
