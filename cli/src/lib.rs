//! The local host: every function's router in one process, on an embedded DynamoDB.

pub mod admin;
pub mod backup;
pub mod database;
pub mod demo;
pub mod doctor;
mod folder;
pub mod import;
mod installation;
pub mod journal;
pub mod keys;
mod lock;
mod prompt;
mod request_token;
pub mod retention;
mod scrub;
pub mod serve;
mod trusted_proxy;
pub mod worker;

use regulars_http::Routes;

/// Each HTTP function by its binary's name.
pub fn functions() -> Vec<(&'static str, Routes)> {
    vec![
        ("account", regulars_account::router()),
        ("admin", regulars_admin::router()),
        ("integrations", regulars_integrations::router()),
        ("me", regulars_me::router()),
        ("openid", regulars_openid::router()),
        ("passkeys", regulars_passkeys::router()),
        ("passes", regulars_passes::router()),
        ("redeem", regulars_redeem::router()),
        ("request-otp", regulars_request_otp::router()),
        ("site", regulars_site::router()),
        ("staff", regulars_staff::router()),
        ("stamp", regulars_stamp::router()),
        ("verify-otp", regulars_verify_otp::router()),
    ]
}

pub fn routes() -> Routes {
    functions().into_iter().fold(Routes::new(), |all, (_, routes)| all.merge(routes))
}

/// The text of `docs/openapi.json`.
pub fn openapi() -> serde_json::Result<String> {
    Ok(serde_json::to_string_pretty(&regulars_http::openapi::document(routes())?)? + "\n")
}

/// A core error with its cause, which an operator, unlike an API caller, may see.
pub fn explain(error: regulars_core::Error) -> anyhow::Error {
    match (&error, error.cause()) {
        (regulars_core::Error::Validation { field: Some(field), message }, _) => {
            anyhow::anyhow!("{field}: {message}")
        }
        (_, Some(cause)) => anyhow::anyhow!("{cause}"),
        (_, None) => error.into(),
    }
}
