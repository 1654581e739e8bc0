//! What the spreadsheet formats share. Cells are taken one by one, since a sheet can claim billions of them.

use crate::workflows::import::words::Words;
use calamine::{DataRef, SheetType, SheetVisible};

use super::{LONGEST_ROW, MOST_COLUMNS, Row, Rows, too_long, too_many_columns, unusable};
use crate::{Error, Result};

/// For all sheets together. Counted as it is read, since every cell may repeat one long shared string.
pub const MOST_TEXT: usize = 128 * 1024 * 1024;
pub const MOST_SHEETS: usize = 50;
/// Stands for a formula whose result the file does not hold.
pub const UNCALCULATED: &str = "#FORMULA!";

/// Row and column, from 0.
pub type Position = (u32, u32);

pub struct Sheet {
    pub name: String,
    /// Empty if another sheet was asked for. A fault matters only if this sheet turns out to be wanted.
    pub rows: Result<Vec<Row>>,
}

pub fn too_much_text() -> Error {
    unusable("The file holds more than 128 MB of text. Split it, and import each part.")
}

/// A sheet of opt-outs counts whichever is `wanted`.
pub fn is_read(name: &str, wanted: Option<&str>) -> bool {
    wanted.is_none_or(|wanted| wanted == name || Words::of(name).opts_out())
}

/// Calls `fill` for each visible sheet that [`is_read`].
pub fn read_sheets(
    all: &[calamine::Sheet],
    wanted: Option<&str>,
    mut fill: impl FnMut(&str, &mut Grid) -> Result<()>,
) -> Vec<Sheet> {
    let shown = all.iter().filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
    let mut grid = Grid::default();
    let read = |sheet: &calamine::Sheet| {
        let is_wanted = is_read(&sheet.name, wanted);
        let filled = if is_wanted { fill(&sheet.name, &mut grid) } else { Ok(()) };
        grid.end_sheet(sheet.name.clone(), filled)
    };
    shown.take(MOST_SHEETS).map(read).collect()
}

/// Gathers cells, which come row by row, into one sheet after another.
#[derive(Default)]
pub struct Grid {
    rows: Rows,
    row: u32,
    cells: Vec<String>,
    bytes_read: usize,
}

impl Grid {
    pub fn put(&mut self, (row, column): Position, text: &str) -> Result<()> {
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        let number = row.saturating_add(1);
        if text.len() > LONGEST_ROW {
            return Err(too_long(number));
        }
        self.bytes_read += text.len();
        if self.bytes_read > MOST_TEXT {
            return Err(too_much_text());
        }
        if !text.is_empty() {
            let column = usize::try_from(column).ok().filter(|it| *it < MOST_COLUMNS);
            let column = column.ok_or_else(|| too_many_columns(number))?;
            self.cells.resize(self.cells.len().max(column + 1), String::new());
            self.cells.get_mut(column).into_iter().for_each(|cell| text.clone_into(cell));
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        let cells = std::mem::take(&mut self.cells);
        // Many sheets of short rows take memory too.
        self.bytes_read += if cells.is_empty() { 0 } else { cells.len() + size_of::<Row>() };
        self.rows.push(self.row.saturating_add(1), cells.iter().map(String::as_str))
    }

    pub fn end_sheet(&mut self, name: String, filled: Result<()>) -> Sheet {
        let (ended, rows) = (self.end_row(), std::mem::take(&mut self.rows));
        Sheet { name, rows: filled.and(ended).map(|()| rows.0) }
    }
}

/// Whether a number format shows a day and no year, as `d-mmm` does. A spreadsheet makes up the year of such a date.
pub fn hides_year(format: &str) -> bool {
    let codes = format.split(['"', '[', ']']).step_by(2).collect::<String>().to_lowercase();
    codes.contains('d') && !codes.contains(['y', 'e'])
}

/// Numbers in full and dates as ISO 8601, whatever the sheet shows.
pub fn text_of(value: &DataRef, hides_year: bool) -> String {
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
            date_text(&format!("{year:04}-{month:02}-{day:02}"), hides_year)
        }
        DataRef::DateTime(date) => date.as_f64().to_string(),
        DataRef::Error(error) => error.to_string(),
    }
}

/// A hidden year goes in brackets: it is wrong for a birthday, and right for a visit.
pub fn date_text(iso: &str, hides_year: bool) -> String {
    match iso.split_once('-') {
        Some((year, rest)) if hides_year => format!("({year})-{rest}"),
        _ => iso.to_owned(),
    }
}
