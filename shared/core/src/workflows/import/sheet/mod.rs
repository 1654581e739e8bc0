//! From a file's bytes to numbered rows of text.

mod archive;
mod decode;
mod delimited;
mod mailchimp;
mod ods;
mod vcard;
mod workbook;
mod xls;
mod xlsx;

use serde::{Deserialize, Serialize};

pub(super) use decode::is_usual;
use mailchimp::Audience;
pub(super) use workbook::{Sheet, UNCALCULATED};

use super::{Choices, unusable};
use crate::base::channel::Channel;
use crate::base::input::Country;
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

pub(super) enum Contents {
    List(Text),
    Workbook(Vec<Sheet>),
    Mailchimp(Vec<(Audience, Text)>),
}

pub(super) struct Text {
    pub rows: Vec<Row>,
    pub assumed_encoding: Option<&'static str>,
}

/// The format is told from the bytes, since programs save all sorts as `.xls`.
pub(super) fn open(name: &str, bytes: &[u8], choices: &Choices, home: &Country) -> Result<Contents> {
    require_size(bytes.len())?;
    let text = |bytes: &[u8]| read_text(bytes, choices.encoding.as_deref(), home);
    let wanted = choices.sheet.as_deref().filter(|_| !choices.all_sheets);
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return xls::sheets(bytes, wanted).map(Contents::Workbook);
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        let (mut list, opted_out) = (text(bytes)?, Audience::of_file(name).and_then(Audience::opted_out));
        list.rows.iter_mut().for_each(|row| row.opted_out.extend(opted_out));
        return Ok(Contents::List(list));
    }
    let mut archive = archive::open(bytes)?;
    if mailchimp::is_export(&archive) {
        return mailchimp::lists(&mut archive, text).map(Contents::Mailchimp);
    }
    archive::require_unpacked_size(&mut archive)?;
    let sheets = if ods::is_ods(&mut archive) {
        ods::sheets(&mut archive, wanted)
    } else {
        xlsx::sheets(archive, wanted)
    };
    sheets.map(Contents::Workbook)
}

fn read_text(bytes: &[u8], encoding: Option<&str>, home: &Country) -> Result<Text> {
    let (text, assumed_encoding) = decode::decode(bytes, encoding, home)?;
    let start = text.trim_start().chars().take(1000).collect::<String>().to_lowercase();
    refuse_markup(&start)?;
    let rows =
        if start.starts_with("begin:vcard") { vcard::rows(&text)? } else { delimited::rows_of_text(&text)? };
    Ok(Text { rows, assumed_encoding })
}

/// Tills and web shops save these as `.xls`, because Excel opens them.
fn refuse_markup(start: &str) -> Result<()> {
    let has_tag = |tags: &[&str]| start.starts_with('<') && tags.iter().any(|tag| start.contains(tag));
    let is_html =
        has_tag(&["<html", "<!doctype html", "<table", "<meta", "<style", "<div", "<body", "<head"]);
    let format = match start {
        _ if has_tag(&["<workbook", "<?mso-application"]) => "XML",
        _ if is_html || start.starts_with("mime-version:") => "HTML",
        _ if has_tag(&["<?xml", "</"]) => "XML",
        _ => return Ok(()),
    };
    Err(unusable(format!(
        "This file is {format}, whatever its name says. Open it in a spreadsheet, and save it as .xlsx or CSV."
    )))
}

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
    /// The channels that the rest of the file shows this person to have opted out of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) opted_out: Vec<Channel>,
}

impl Row {
    /// The same row under other headings.
    pub(super) fn moved(&self, number: u32, cells: &[&str]) -> Self {
        let (refusal, opted_out) = (self.refusal.clone(), self.opted_out.clone());
        let joined = cells.join(BETWEEN_CELLS).trim_end_matches(BETWEEN_CELLS).into();
        Self { number, cells: joined, width: cells.len(), refusal, opted_out }
    }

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
        let cells = cells.collect::<Vec<_>>().join(BETWEEN_CELLS).into();
        let row = Row { number, cells, width, refusal: None, opted_out: Vec::new() };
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

pub(super) fn too_many_columns(row: u32) -> Error {
    unusable(format!("Row {row} has more than {MOST_COLUMNS} columns. Delete those that are not needed."))
}
