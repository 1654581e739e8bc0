//! xlsx. Cells are read one by one, since a sheet can claim billions of empty ones.

use std::io;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{LONGEST_ROW, MOST_COLUMNS, Rows, too_long, too_many_columns};
use crate::workflows::import::{Row, unusable};
use crate::{Error, Result};

const LARGEST_UNPACKED: u64 = 256 * 1024 * 1024;
/// Counted as it is read, since every cell may repeat one long shared string.
const MOST_TEXT: usize = 128 * 1024 * 1024;
const MOST_SHEETS: usize = 50;

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

fn damaged(_: impl std::error::Error) -> Error {
    unusable("This is a damaged .xlsx file, or another kind of archive. Save the list as .xlsx or CSV.")
}

impl<'a> Workbook<'a> {
    /// `None` if the file is no ZIP archive.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        require_unpacked_size(bytes)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map(Some).map_err(damaged)
    }

    pub fn sheet_names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let shown = sheets.filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
        shown.take(MOST_SHEETS).map(|sheet| sheet.name.clone()).collect()
    }

    pub fn rows(&mut self, sheet: &str) -> Result<Vec<Row>> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let (mut rows, mut number, mut cells) = (Rows::default(), 1, Vec::<String>::new());
        let mut text_read = 0;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let ((row, column), text) = (cell.get_position(), text_of(cell.get_value()));
            if row.saturating_add(1) != number {
                rows.push(number, cells.iter().map(String::as_str))?;
                (number, cells) = (row.saturating_add(1), Vec::new());
            }
            text_read += text.len();
            if text.len() > LONGEST_ROW {
                return Err(too_long(number));
            }
            if text_read > MOST_TEXT {
                return Err(unusable(
                    "The file holds more than 128 MB of text. Split it, and import each part.",
                ));
            }
            if !text.is_empty() {
                let column = usize::try_from(column).ok().filter(|it| *it < MOST_COLUMNS);
                let column = column.ok_or_else(|| too_many_columns(number))?;
                cells.resize(cells.len().max(column + 1), String::new());
                cells.get_mut(column).into_iter().for_each(|cell| cell.clone_from(&text));
            }
        }
        rows.push(number, cells.iter().map(String::as_str))?;
        Ok(rows.0)
    }
}

/// The sizes that the archive states refuse an honest one at once. Unpacking it, to nowhere, catches the others.
fn require_unpacked_size(bytes: &[u8]) -> Result<()> {
    let too_large = || {
        unusable(format!(
            "This file unpacks to more than {} MB. Save the list as CSV.",
            LARGEST_UNPACKED >> 20
        ))
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|stated| stated > LARGEST_UNPACKED.into()) {
        return Err(too_large());
    }
    let mut left = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let unpacked =
            io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink());
        left = left.checked_sub(unpacked.map_err(damaged)?).ok_or_else(too_large)?;
    }
    Ok(())
}

/// Numbers in full and dates as ISO 8601, whatever the sheet shows.
fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Int(number) => number.to_string(),
        // Three decimals could be taken for a group of thousands.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number:.6}"),
        // Past 15 digits a spreadsheet has rounded it, and this form says so.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:.5E}"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(date) if (1.0..1e5).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        DataRef::DateTime(date) => date.as_f64().to_string(),
        DataRef::Error(error) => error.to_string(),
    }
}
