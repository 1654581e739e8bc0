//! The rules, use cases and stored items of Regulars. Nothing here knows about HTTP.
//!
//! A use case takes the request's [`Ctx`] and a scope. Scopes cannot be built outside this crate, and
//! keys take their vendor from one, so a caller cannot address another vendor's data.
//!
//! The modules are layers, and each uses only those before it: [`base`], [`store`], [`model`], [`access`],
//! [`messaging`], [`features`], [`consumers`], [`workflows`].

pub mod access;
pub mod base;
pub mod consumers;
pub mod features;
pub mod messaging;
pub mod model;
mod released;
pub mod store;
pub mod workflows;

pub use base::error::{Error, Result};
pub use base::time::Timestamp;
pub use released::*;
pub use store::app::{App, Ctx};
