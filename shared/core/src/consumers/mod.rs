//! What follows from events. `feed` reads the log and lists the consumers.

pub(crate) mod feed;
mod passes;
pub mod reports;
pub mod tallies;
pub mod webhooks;
