//! A vendor's issuer, and the document that tells a client everything else.

use serde_json::{Value, json};

use super::claims::SCOPES;
use super::redirect::is_this_machine;
use crate::model::vendor::{Pages, Vendor};
use crate::{Ctx, Error, Result};

const NO_ADDRESS: Error = Error::Impossible {
    reason: "no_public_url",
    message: "Apps cannot sign in here until the operator sets PUBLIC_URL, the installation's address.",
};

/// The installation's address. On a developer's machine it has two names, and a client refuses an issuer that is
/// spelt otherwise than it asked, so there the name in the request is used.
fn origin(ctx: &Ctx) -> Result<String> {
    let mut url = ctx.app.settings.public_url.clone().ok_or(NO_ADDRESS)?;
    let is_local = is_this_machine(&url) || url.host_str() == Some("0.0.0.0");
    if let Some(host @ ("localhost" | "127.0.0.1")) = ctx.client.host.as_deref().filter(|_| is_local) {
        url.set_host(Some(host)).map_err(Error::internal)?;
    }
    Ok(url.origin().ascii_serialization())
}

/// It is made of the slug, which never changes, and never of the vendor's own domain, which may.
pub(super) fn issuer(ctx: &Ctx, vendor: &Vendor) -> Result<String> {
    Ok(format!("{}/v/{}", origin(ctx)?, vendor.slug))
}

/// A domain that is only proven may have no certificate yet.
fn came_to_own_domain(ctx: &Ctx, vendor: &Vendor) -> bool {
    vendor.domain.is_some() && vendor.domain == ctx.client.host
}

/// One of the vendor's pages, on the host that the request came to.
pub(super) fn page(ctx: &Ctx, vendor: &Vendor, page: &str) -> Result<String> {
    if came_to_own_domain(ctx, vendor) {
        Ok(Pages::of(ctx, vendor, true).ok_or(NO_ADDRESS)?.address(page))
    } else {
        Ok(format!("{}/{page}", issuer(ctx, vendor)?))
    }
}

pub fn document(ctx: &Ctx, vendor: &Vendor) -> Result<Value> {
    let (issuer, path) = (issuer(ctx, vendor)?, format!("/api/v1/vendors/{}/openid", vendor.slug));
    let api = format!("{}{path}", origin(ctx)?);
    // A browser must come to the host that has its cookie.
    let for_browsers = if came_to_own_domain(ctx, vendor) {
        page(ctx, vendor, path.trim_start_matches('/'))?
    } else {
        api.clone()
    };
    let ways_to_authenticate = ["client_secret_basic", "client_secret_post", "none"];
    Ok(json!({
        "issuer": issuer,
        "jwks_uri": format!("{issuer}/.well-known/jwks.json"),
        "authorization_endpoint": format!("{for_browsers}/authorize"),
        "end_session_endpoint": format!("{for_browsers}/logout"),
        "token_endpoint": format!("{api}/token"),
        "userinfo_endpoint": format!("{api}/userinfo"),
        "revocation_endpoint": format!("{api}/revoke"),
        "scopes_supported": SCOPES,
        "response_types_supported": ["code"],
        "response_modes_supported": ["query"],
        "grant_types_supported": ["authorization_code", "refresh_token"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "code_challenge_methods_supported": ["S256"],
        "token_endpoint_auth_methods_supported": ways_to_authenticate,
        "revocation_endpoint_auth_methods_supported": ways_to_authenticate,
        "prompt_values_supported": ["none", "login", "consent", "select_account"],
        "ui_locales_supported": ["en", "es", "pt", "fr", "de", "it"],
        "claims_supported": [
            "iss", "sub", "aud", "iat", "exp", "auth_time", "nonce", "sid", "name", "preferred_username", "locale",
            "email", "email_verified", "phone_number", "phone_number_verified",
        ],
        "authorization_response_iss_parameter_supported": true,
        "claims_parameter_supported": false,
        "request_parameter_supported": false,
        "request_uri_parameter_supported": false,
    }))
}
