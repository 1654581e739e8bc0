//! Erasing members who have been away longer than their vendor keeps them.
//!
//! A run walks the vendors, and each vendor's members by the month of their last activity. It keeps its place
//! in the table after every page, and every erasure is conditional, so it may be killed, repeated or run twice
//! at once.

mod deletion;
mod run;
mod walk;

pub(crate) use deletion::Deletion;
pub(crate) use run::FinishRetention;
pub use run::{RUN_KIND, Summary, WORKING_TIME, advance, begin, is_due};
pub use walk::{Preview, preview};
