//! Each vendor as an OpenID provider for its own apps.
//!
//! ```text
//! authorize   checks the app's request, keeps it as a `Handover`, and sends the browser to our page
//! handover    the page asks what to do next; once the member is signed in, it makes a `Grant` and a code
//! token       trades the code, and later each refresh token, for signed tokens
//! ```
//!
//! A grant hangs on the session that made it, so whatever ends that session also ends the app's refreshes.

pub mod apps;
pub mod authorize;
pub mod claims;
pub mod discovery;
pub(crate) mod grant;
pub mod handover;
mod jwt;
pub mod keys;
mod redirect;
mod sealed;
pub mod sign_out;
pub mod token;

pub use grant::ExportedGrant;

use crate::Error;

/// A refusal under one of OAuth's error codes, which the handler words as the specification does.
/// The message must be ASCII without quotes or backslashes.
const fn refusal(code: &'static str, message: &'static str) -> Error {
    Error::AgainstPolicy { field: "request", reason: code, message }
}
