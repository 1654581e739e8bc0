//! From a file's bytes to numbered rows of text.

pub(super) mod decode;
pub(super) mod delimited;
pub(super) mod workbook;

use serde::{Deserialize, Serialize};

use super::unusable;
use crate::base::spreadsheet;
use crate::{Error, Result};

const LARGEST_FILE: usize = 64 * 1024 * 1024;
pub(super) const MOST_ROWS: usize = 200_000;
/// The headings are among this many rows at the top.
pub(super) const TOP_ROWS: usize = 30;
pub(super) const MOST_COLUMNS: usize = 200;
const LONGEST_ROW: usize = 64 * 1024;
/// ASCII's unit separator.
const BETWEEN_CELLS: &str = "\u{1f}";

pub fn require_size(bytes: usize) -> Result<()> {
    match bytes {
        0 => Err(unusable("The file is empty.")),
        1..=LARGEST_FILE => Ok(()),
        _ => Err(unusable(format!(
            "A file can have at most {} MB. Split it, and import each part.",
            LARGEST_FILE >> 20
        ))),
    }
}

pub(super) fn too_many_rows() -> Error {
    unusable("A file can have at most 200,000 rows. Split it, and import each part.")
}

/// A row that is not empty. Its cells share one string, so a list takes about as much memory as its file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    /// As a spreadsheet shows it.
    pub number: u32,
    cells: Box<str>,
    /// Its cells, the empty ones at the end included.
    #[serde(skip)]
    pub(super) width: usize,
    /// Why the rest of the file rules this one out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) refusal: Option<String>,
}

impl Row {
    /// As they were in the file, without the empty ones at the end.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.split(BETWEEN_CELLS)
    }

    pub(super) fn bytes(&self) -> usize {
        self.cells.len()
    }
}

/// Gathers rows, and stops as soon as a limit is passed.
#[derive(Default)]
struct Rows(Vec<Row>);

impl Rows {
    fn push<'a>(&mut self, number: u32, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut cells: Vec<_> = cells.collect();
        let width = cells.len();
        cells.truncate(cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1));
        if cells.len() > MOST_COLUMNS {
            return Err(too_many_columns(number));
        }
        if cells.is_empty() {
            return Ok(());
        }
        let cells = cells.iter().map(|cell| spreadsheet::unescape_within(cell).replace(BETWEEN_CELLS, " "));
        let row =
            Row { number, cells: cells.collect::<Vec<_>>().join(BETWEEN_CELLS).into(), width, refusal: None };
        if row.bytes() > LONGEST_ROW {
            return Err(too_long(number));
        }
        self.0.push(row);
        if self.0.len() > MOST_ROWS + TOP_ROWS { Err(too_many_rows()) } else { Ok(()) }
    }
}

fn too_long(row: u32) -> Error {
    unusable(format!("Row {row} holds more than 64 KB of text. Is a quotation mark missing?"))
}

fn too_many_columns(row: u32) -> Error {
    unusable(format!("Row {row} has more than {MOST_COLUMNS} columns."))
}
