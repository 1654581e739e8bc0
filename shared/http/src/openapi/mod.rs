//! The OpenAPI document: what the handlers say, plus what is true of all of them.

mod examples;
mod webhooks;

use regulars_core::consumers::webhooks::Payload;
use serde_json::{Value, json};
use utoipa::OpenApi;

use self::examples::Examples;
use crate::Routes;
use crate::error::ErrorReply;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Regulars",
        description = "Sign-in, stamp cards and a customer portal for small businesses."
    ),
    components(schemas(ErrorReply, Payload)),
    tags(
        (name = "sign-in", description = "Codes, links and the check of a member's token. Start here to sign people in to your own app."),
        (name = "openid", description = "Signing members in to an app on our own page, by OpenID Connect. A library needs only the discovery document."),
        (name = "passwords", description = "Signing up, signing in and resetting with a password, where the vendor's policy allows them."),
        (name = "integrations", description = "What a vendor's own server does with an API key."),
        (name = "member", description = "A signed-in member's profile, card and documents."),
        (name = "account", description = "A signed-in member's addresses, password, sessions and data."),
        (name = "wallets", description = "What Apple Wallet and Google Wallet call by themselves."),
    )
)]
struct Common;

pub fn document(routes: Routes) -> serde_json::Result<Value> {
    let mut document = serde_json::to_value(Common::openapi().merge_from(routes.into_openapi()))?;
    let examples = Examples::load()?;
    let mut schemes = serde_json::Map::new();
    let paths = document.get_mut("paths").and_then(Value::as_object_mut);
    for (path, operations) in paths.into_iter().flatten() {
        for operation in operations.as_object_mut().into_iter().flat_map(|it| it.values_mut()) {
            schemes.extend(roles(operation).into_iter().map(|role| (role.clone(), scheme(&role))));
            complete(path, operation);
            examples.add_to(operation);
        }
    }
    if let Some(components) = document.get_mut("components").and_then(Value::as_object_mut) {
        components.insert("securitySchemes".to_owned(), schemes.into());
    }
    webhooks::describe(&mut document, &examples);
    Ok(document)
}

/// The roles that an operation's `security` names. A public operation has `security(())`, and so none.
fn roles(operation: &Value) -> Vec<String> {
    let alternatives = operation.get("security").and_then(Value::as_array).into_iter().flatten();
    alternatives.filter_map(Value::as_object).flat_map(|roles| roles.keys().cloned()).collect()
}

fn scheme(role: &str) -> Value {
    let description = match role {
        "api_key" => "An API key, which the owner makes under Connections.".to_owned(),
        _ => format!("The token of a caller in the role `{role}`."),
    };
    json!({"type": "http", "scheme": "bearer", "description": description})
}

fn complete(path: &str, operation: &mut Value) {
    let mut parameters = operation.get("parameters").and_then(Value::as_array).cloned().unwrap_or_default();
    for name in path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}')) {
        if !parameters.iter().any(|parameter| parameter.get("name").is_some_and(|declared| declared == name))
        {
            let format = if name.ends_with("_id") {
                json!({"type": "string", "format": "uuid"})
            } else {
                json!({"type": "string"})
            };
            parameters.push(json!({"name": name, "in": "path", "required": true, "schema": format}));
        }
    }
    if !roles(operation).is_empty() {
        let description =
            "The vendor's slug. Needed with cookies; when sent, another vendor's session is refused.";
        parameters.push(json!({"name": "X-Vendor", "in": "header", "description": description, "schema": {"type": "string"}}));
    }
    let Some(operation) = operation.as_object_mut() else { return };
    operation.insert("parameters".to_owned(), parameters.into());
    if let Some(responses) = operation.get_mut("responses").and_then(Value::as_object_mut) {
        let schema = json!({"$ref": "#/components/schemas/ErrorReply"});
        let failure =
            json!({"description": "Any failure.", "content": {"application/json": {"schema": schema}}});
        responses.insert("default".to_owned(), failure);
    }
}
