//! OpenDocument spreadsheets, as LibreOffice saves them.
//!
//! The XML is streamed here because calamine first writes out every repeated row and cell, which lets a file of a
//! kilobyte take gigabytes.

use std::collections::HashSet;
use std::io::BufReader;

use calamine::DataRef;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::archive::{Archive, damaged, start_of};
use super::workbook::{Grid, MOST_SHEETS, Sheet, UNCALCULATED, date_text, is_read, text_of};
use super::{LONGEST_ROW, MOST_COLUMNS, MOST_ROWS, too_long, too_many_columns, too_many_rows};
use crate::Result;

const DEEPEST: usize = 100;

pub fn is_ods(archive: &mut Archive) -> bool {
    start_of(archive, "mimetype").starts_with("application/vnd.oasis.opendocument.spreadsheet")
}

pub fn sheets(archive: &mut Archive, wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let mut xml = Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(damaged)?));
    xml.config_mut().expand_empty_elements = true;
    let (mut document, mut buffer, mut depth) = (Document::default(), Vec::new(), 0_usize);
    while document.sheets.len() < MOST_SHEETS {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(_) if depth > DEEPEST => return Err(damaged("nested too deeply")),
            Event::Start(element) => {
                depth += 1;
                document.open(&element, wanted);
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                document.close(element.local_name().as_ref());
            }
            Event::Text(text) => document.write(&text),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(letter) => document.write(&letter.to_string()),
                None => document.write(resolve_predefined_entity(&entity).unwrap_or_default()),
            },
            Event::Eof if depth > 0 => return Err(damaged("cut off")),
            Event::Eof => break,
            _ => {}
        }
    }
    Ok(document.sheets)
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut all = element.attributes();
    let found = all.with_checks(false).flatten().find(|it| it.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
}

fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}

#[derive(Default)]
struct Document {
    sheets: Vec<Sheet>,
    grid: Grid,
    style: String,
    hiding_styles: HashSet<String>,
    table: Option<Table>,
    cell: Option<Cell>,
    /// What a comment or a drawing says is not the cell's text.
    open_asides: usize,
    open_paragraphs: usize,
}

#[derive(Default)]
struct Table {
    name: String,
    is_wanted: bool,
    fault: Option<crate::Error>,
    row: u32,
    row_repeats: u32,
    column: u32,
    cells: Vec<(u32, String)>,
}

struct Cell {
    repeats: u32,
    number: Option<f64>,
    date: Option<String>,
    flag: Option<String>,
    is_uncalculated: bool,
    shown: String,
}

impl Document {
    fn open(&mut self, element: &BytesStart, wanted: Option<&str>) {
        let get = |name| attribute(element, name);
        match element.local_name().as_ref() {
            "annotation" | "frame" | "shapes" => self.open_asides += 1,
            _ if self.open_asides > 0 => {}
            "style" => self.style = get("name").unwrap_or_default(),
            "table-properties" if get("display").is_some_and(|it| it == "false") => {
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            "table" if get("style-name").is_none_or(|style| !self.hiding_styles.contains(&style)) => {
                let name = get("name").unwrap_or_default();
                let is_wanted = is_read(&name, wanted);
                self.table = Some(Table { name, is_wanted, ..Table::default() });
            }
            "table-row" => {
                self.table.iter_mut().for_each(|it| it.row_repeats = count(element, "number-rows-repeated"))
            }
            "table-cell" | "covered-table-cell" if self.table.as_ref().is_some_and(|it| it.is_wanted) => {
                self.cell = Some(Cell {
                    repeats: count(element, "number-columns-repeated"),
                    number: get("value").and_then(|value| value.parse().ok()),
                    date: get("date-value"),
                    flag: get("boolean-value"),
                    is_uncalculated: get("formula").is_some(),
                    shown: String::new(),
                });
            }
            "p" => {
                self.open_paragraphs += 1;
                self.cell.iter_mut().for_each(|cell| cell.is_uncalculated = false);
                if self.cell.as_ref().is_some_and(|cell| !cell.shown.is_empty()) {
                    self.write("\n");
                }
            }
            "s" => self.write(&" ".repeat(count(element, "c").min(100) as usize)),
            "tab" => self.write("\t"),
            "line-break" => self.write("\n"),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        let is_text = self.open_paragraphs > 0 && self.open_asides == 0;
        if let Some(cell) = self.cell.as_mut().filter(|cell| is_text && cell.shown.len() <= LONGEST_ROW) {
            cell.shown.extend(text.chars().take(LONGEST_ROW + 1));
        }
    }

    fn close(&mut self, element: &str) {
        match element {
            "annotation" | "frame" | "shapes" => self.open_asides = self.open_asides.saturating_sub(1),
            _ if self.open_asides > 0 => {}
            "p" => self.open_paragraphs = self.open_paragraphs.saturating_sub(1),
            "table" => self.sheets.extend(
                self.table
                    .take()
                    .map(|table| self.grid.end_sheet(table.name, table.fault.map_or(Ok(()), Err))),
            ),
            "table-cell" | "covered-table-cell" | "table-row" => {
                let Some(table) = self.table.as_mut().filter(|table| table.is_wanted) else { return };
                let added = match self.cell.take() {
                    Some(cell) => table.add(cell),
                    None => table.end_row(&mut self.grid),
                };
                (table.is_wanted, table.fault) = (added.is_ok(), added.err());
            }
            _ => {}
        }
    }
}

impl Table {
    fn add(&mut self, cell: Cell) -> Result<()> {
        let (columns, text) = (self.column..self.column.saturating_add(cell.repeats), cell.into_text());
        self.column = columns.end;
        match text.len() {
            0 => {}
            _ if columns.end as usize > MOST_COLUMNS => {
                return Err(too_many_columns(self.row.saturating_add(1)));
            }
            1..=LONGEST_ROW => self.cells.extend(columns.map(|column| (column, text.clone()))),
            _ => return Err(too_long(self.row.saturating_add(1))),
        }
        Ok(())
    }

    fn end_row(&mut self, grid: &mut Grid) -> Result<()> {
        let (mut rows, cells) =
            (self.row..self.row.saturating_add(self.row_repeats), std::mem::take(&mut self.cells));
        (self.row, self.column) = (rows.end, 0);
        if cells.is_empty() {
            return Ok(());
        }
        if rows.len() > MOST_ROWS {
            return Err(too_many_rows());
        }
        rows.try_for_each(|row| cells.iter().try_for_each(|(column, text)| grid.put((row, *column), text)))
    }
}

impl Cell {
    fn into_text(self) -> String {
        match (self.number, self.date.as_deref().and_then(|date| date.get(..10)), self.flag) {
            (Some(number), ..) => text_of(&DataRef::Float(number), false),
            (_, Some(date), _) => {
                let figures = self.shown.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
                let has_month_name = self.shown.contains(char::is_alphabetic);
                let parts = figures.count() + usize::from(has_month_name);
                date_text(date, parts == 2 && date.get(..4).is_some_and(|year| !self.shown.contains(year)))
            }
            (.., Some(flag)) => flag,
            _ if self.is_uncalculated => UNCALCULATED.to_owned(),
            _ => self.shown,
        }
    }
}
