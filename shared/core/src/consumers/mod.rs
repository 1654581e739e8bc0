pub mod reports;
pub mod tallies;
pub mod webhooks;
