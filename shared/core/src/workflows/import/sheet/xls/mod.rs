//! Excel's format from 1997 to 2003.

mod survey;

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, Xls, XlsError, XlsOptions};

use super::unusable;
use super::workbook::{Sheet, UNCALCULATED, read_sheets, text_of};
use crate::{Error, Result};
use survey::Survey;

/// calamine holds them all at once, in some 100 bytes each.
const MOST_CELLS: usize = 2_000_000;

fn damaged(_: impl std::fmt::Debug) -> Error {
    unusable("This is a damaged old .xls file, or has a password. Save it as .xlsx without one, or as CSV.")
}

fn too_many_cells() -> Error {
    unusable("An .xls file can have at most 2,000,000 cells. Save the list as .xlsx or CSV.")
}

pub fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let survey = Survey::of(&records(bytes)?)?;
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => too_many_cells(),
        other => damaged(other),
    })?;
    let all = workbook.sheets_metadata().to_vec();
    Ok(read_sheets(&all, wanted, |name, grid| {
        let sheet = all.iter().position(|sheet| sheet.name == name).unwrap_or_default();
        let values = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, cells) in (top..).zip(values.rows()) {
            for (column, value) in (left..).zip(cells) {
                let position = (row, column);
                if survey.is_uncalculated(sheet, position) {
                    grid.put(position, UNCALCULATED)?;
                } else {
                    grid.put(position, &text_of(&borrowed(value), survey.hides_year(sheet, position)))?;
                }
            }
        }
        Ok(())
    }))
}

fn records(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
    let mut records = Vec::new();
    let stream = file.open_stream(name).map_err(damaged)?;
    if stream.len() > bytes.len() as u64 {
        return Err(damaged("a stream is longer than its file"));
    }
    stream.take(bytes.len() as u64).read_to_end(&mut records).map_err(damaged)?;
    Ok(records)
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(flag) => DataRef::Bool(*flag),
        Data::DateTime(date) => DataRef::DateTime(*date),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}
