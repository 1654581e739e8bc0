//! The rules, use cases and stored items of Regulars. Nothing here knows about HTTP.
//!
//! A use case takes the request's [`Ctx`] and a scope. Scopes cannot be built outside this crate, and
//! keys take their vendor from one, so a caller cannot address another vendor's data.

pub mod account;
pub mod app;
pub mod audit;
pub mod console;
pub mod db;
pub mod delivery;
pub mod dns;
pub mod error;
pub mod export;
pub mod files;
pub mod ids;
pub mod import;
pub mod input;
pub mod integration;
pub mod jobs;
pub mod limits;
pub mod loyalty;
pub mod member;
pub mod metrics;
pub mod owner;
pub mod password;
pub mod platform;
pub mod portal;
pub mod reports;
pub mod retention;
pub mod secrets;
pub mod session;
pub mod settings;
pub mod signin;
pub mod spreadsheet;
pub mod staff;
pub mod time;
pub mod vendor;
pub mod webhooks;

pub use app::{App, Ctx};
pub use error::{Error, Result};
pub use time::Timestamp;
