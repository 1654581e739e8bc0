//! Signing in without a message: passkeys for every role, and Google or Microsoft for owners.

mod admins;
mod members;
mod outside;
mod owners;

use regulars_core::base::ids::PasskeyId;
use regulars_core::features::passkeys::{Assertion, PasskeyView};
use regulars_http::{Routes, SessionMode};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub fn router() -> Routes {
    members::router().merge(owners::router()).merge(admins::router()).merge(outside::router())
}

#[derive(Serialize, ToSchema)]
struct PasskeyList {
    /// Oldest first. There are at most 10.
    passkeys: Vec<PasskeyView>,
}

#[derive(Deserialize)]
struct PasskeyPath {
    passkey_id: PasskeyId,
}

#[derive(Deserialize, ToSchema)]
struct PasskeyName {
    #[schema(max_length = 60)]
    name: String,
}

#[derive(Deserialize, ToSchema)]
struct PasskeySignIn {
    credential: Assertion,
    session: Option<SessionMode>,
}
