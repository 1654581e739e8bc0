//! Passkeys of members, owners and platform admins. Codes always remain, so losing every passkey locks nobody out.
//!
//! All shops on the shared host are one relying party, and a browser offers all their passkeys on each sign-in page.
//! A passkey's user handle therefore names its role, vendor and account, and is checked before anything is read.

mod challenge;
mod holder;
mod manage;
mod party;
mod signin;
mod user_handle;
mod webauthn;
mod wire;

pub use holder::Holder;
pub use manage::{add, creation_options, list, remove, rename};
pub use signin::{Entrance, request_options, sign_in_admin, sign_in_member, sign_in_owner};
pub use wire::{Assertion, CreationOptions, NewPasskey, PasskeyView, RequestOptions};

use crate::Error;

/// The reasons are part of the API, and clients put them in their own words.
const fn refusal(reason: &'static str, message: &'static str) -> Error {
    Error::AgainstPolicy { field: "credential", reason, message }
}

const fn invalid(message: &'static str) -> Error {
    refusal("passkey_invalid", message)
}
