//! Figures that cost the same to read however long the history is.
//!
//! Saving a member queues a [`Change`], if there is one. The worker adds it to the vendor's tallies in the
//! transaction that deletes the job, so it counts exactly once, and no two stamps ever share a counter.

mod change;
mod day;
mod tally;

pub(crate) use change::{Change, Intake, record};
pub use day::{Day, DayRange};
pub use tally::{Activity, Holdings};
pub(crate) use tally::{additions, daily_activity, holdings};
