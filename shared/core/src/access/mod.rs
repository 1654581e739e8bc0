//! Tokens, sessions and scopes. Holding a scope proves that a check was made.

pub mod api_key;
pub mod card_token;
pub mod device;
pub mod offline_key;
pub(crate) mod passkey;
pub mod scope;
pub mod session;
pub mod vendor;
