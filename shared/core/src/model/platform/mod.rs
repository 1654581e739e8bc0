//! The installation's admins, their impersonations and its flags.

mod admin;
mod flags;
mod impersonation;

pub(crate) use admin::{AdminClaim, claim_key};
pub use admin::{AdminRole, AdminStatus, PlatformAdmin};
pub use flags::FeatureFlags;
pub use impersonation::Impersonation;
