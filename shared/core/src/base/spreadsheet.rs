//! CSV that is safe to open. A cell that a spreadsheet would run as a formula gets a leading apostrophe,
//! and so does what follows a semicolon, where Excel in much of Europe begins a new cell. [`unescape`] and
//! [`unescape_within`] together give back exactly what was written.

use std::borrow::Cow;

use serde_json::Value;

use crate::{Error, Result};

/// Without it, Excel reads UTF-8 as the system's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The start of a file.
pub fn heading(columns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<u8>> {
    Ok([BYTE_ORDER_MARK.as_bytes(), &row(columns)?].concat())
}

pub fn row(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let cells = cells.into_iter().map(|cell| escape(cell.as_ref()));
    writer.write_record(cells).map_err(Error::internal)?;
    writer.into_inner().map_err(Error::internal)
}

/// The fields of a JSON object that `columns` name. Lists and objects stay JSON.
pub fn row_of_fields(columns: &[&str], object: &Value) -> Result<Vec<u8>> {
    row(columns.iter().map(|column| match object.get(column) {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Array(list)) if list.is_empty() => String::new(),
        Some(other) => other.to_string(),
    }))
}

fn escape(cell: &str) -> String {
    // A negative number is no formula, and a column of them should still add up.
    if cell.starts_with('-') && cell.parse::<i64>().is_ok() {
        return cell.to_owned();
    }
    let guarded = |part| if begins_like_a_formula(part) { format!("'{part}") } else { part.to_owned() };
    cell.split(';').map(guarded).collect::<Vec<_>>().join(";")
}

/// Leaves the cell's own start alone.
pub fn unescape_within(cell: &str) -> Cow<'_, str> {
    match cell.split_once(';') {
        Some((first, rest)) => {
            std::iter::once(first).chain(rest.split(';').map(unescape)).collect::<Vec<_>>().join(";").into()
        }
        None => cell.into(),
    }
}

pub fn unescape(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| begins_like_a_formula(rest)).unwrap_or(cell)
}

/// Looks past quotation marks and apostrophes, so that a cell that only seems escaped is escaped too and comes back whole.
fn begins_like_a_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['\'', '"']);
    cell.starts_with(['\t', '\r', '\n'])
        || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_and_every_cell_comes_back() {
        let formulas =
            ["=1+1", "+27821110009", "-2+3", "@SUM(A1)", "\t=1", "\r1", "  =1", "＝1", "'=1", "''+1"];
        let plain = ["", "-2", "Ana", "'t Hooft", "'", "a=b", "one, \"two\"\n=three", "Zoë"];
        let file = row(formulas.iter().chain(&plain)).unwrap();

        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(file.as_slice());
        let read = reader.records().next().unwrap().unwrap();
        let expected = formulas.iter().map(|cell| format!("'{cell}")).chain(plain.map(str::to_owned));
        assert_eq!(read.iter().collect::<Vec<_>>(), expected.collect::<Vec<_>>());
        assert_eq!(read.iter().map(unescape).collect::<Vec<_>>(), [&formulas[..], &plain[..]].concat());
    }

    #[test]
    fn nothing_after_a_semicolon_is_a_formula_either() {
        for (cell, written) in
            [("x;=1+1;", "x;'=1+1;"), ("=a; b;\"@c\"", "'=a; b;'\"@c\""), ("x;'=1", "x;''=1")]
        {
            assert_eq!(escape(cell), written);
            assert_eq!(unescape(&unescape_within(written)), cell);
        }
    }
}
