pub(crate) mod feed;
pub mod reports;
pub mod tallies;
pub mod webhooks;
