//! Ids, time, errors, typed input, secrets and settings. Nothing here reads or writes the database.

pub(crate) mod aws_call;
pub mod calendar;
pub mod cards;
pub mod channel;
pub mod dns;
pub mod error;
pub mod guard;
pub mod ids;
pub mod input;
pub mod language;
pub mod metrics;
pub mod password;
pub mod secrets;
pub mod settings;
pub mod spreadsheet;
pub mod tables;
pub mod time;
