//! Bringing in a member list, with its balances.
//!
//! [`MemberList::read`] turns a file into rows and works out their [`Layout`], with a [`Question`] for each doubt.
//! An [`Importer`] then previews or applies them a batch at a time. The console does that in a job; an operator's command
//! calls the same two directly.
//!
//! Applying a row twice changes nothing, so an import resumes by repeating its last batch.

mod batch;
mod cells;
mod columns;
mod console;
mod field;
mod former_members;
mod job;
mod layout;
mod list;
mod plan;
mod question;
mod record;
mod remarks;
mod report;
mod sheet;
mod shifted_rows;
mod table;
mod translation;
mod words;

pub use batch::Importer;
pub use cells::{DateOrder, DecimalMark};
pub use console::{
    ImportStart, ImportView, Imports, NewImport, RowFilter, RowReports, UPLOAD_PART_BYTES, create, discard,
    list, preview, refused_rows, rows, start, upload_part, view,
};
pub use field::Field;
pub use job::ImportState;
pub(crate) use job::{DiscardImport, Step};
pub use layout::{Choices, Column, Layout};
pub use list::MemberList;
pub use question::{Doubt, Question};
pub use report::{Counts, RowReport, RowStatus};
pub use sheet::{Row, require_size};

use crate::Error;

/// A fault of the whole file.
fn unusable(message: impl std::fmt::Display) -> Error {
    Error::invalid("file", message)
}
