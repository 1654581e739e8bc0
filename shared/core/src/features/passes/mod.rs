//! The card in Apple Wallet and Google Wallet. A pass only shows a copy: the counter reads its code and nothing else.

pub mod apple;
mod face;
pub mod google;
mod holding;
mod issuers;
mod keys;
pub mod pictures;
mod readiness;
mod refresh;
mod restyle;
mod wording;

pub use holding::{OwnPasses, list_own, revoke_own};
pub(crate) use holding::{hand_over, revoke, void, void_some_of_vendor};
pub use issuers::Issuers;
pub use readiness::examine;
pub(crate) use refresh::{RefreshPass, refresh_soon};
pub(crate) use restyle::{RestylePasses, restyle, restyle_if_changed};

fn without_nulls(mut object: serde_json::Value) -> serde_json::Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}
