//! What a vendor keeps for each client: details, appointments, points and documents.
//!
//! All of it lies in the member's partition, or is found from there. Every change also saves the member, which
//! counts as their activity and keeps a write from landing behind their erasure.

pub mod appointments;
mod dashboard;
pub mod details;
pub mod documents;
mod member_data;
mod merge;
mod plan;
pub mod points;
pub mod settings;

pub use dashboard::{Dashboard, dashboard};
pub use member_data::PortalExport;
pub(crate) use member_data::{export, sweep};
pub(crate) use merge::{merge_file_and_points, move_one_item};
pub use plan::{ClientPlan, PortalPlan};

use crate::{Error, Result};

fn at_most<T>(field: &str, list: &[T], most: usize) -> Result<()> {
    if list.len() > most {
        return Err(Error::invalid(field, format!("List at most {most}.")));
    }
    Ok(())
}
