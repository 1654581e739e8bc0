//! Each vendor as an OpenID provider.
//!
//! Only the two public documents lie under the issuer. The rest is under `/api`, where CloudFront passes on POSTs and
//! caches nothing, and which the service worker leaves alone.

mod browser;
mod documents;
mod oauth;
mod tokens;

use regulars_http::Routes;

pub fn router() -> Routes {
    documents::router().merge(browser::router()).merge(tokens::router())
}
