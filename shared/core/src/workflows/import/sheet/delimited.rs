//! CSV, with commas, semicolons, tabs or bars.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::{Row, Rows, TOP_ROWS, too_long, unusable};
use crate::Result;

/// In rising order of likelihood, which settles a tie.
const DELIMITERS: [u8; 4] = *b"|\t;,";
/// Put after the last line. It is a row of its own unless a quotation mark was left open.
const END: &str = "\u{3}";
/// The reader gets no more for one row, empty cells and lines included, since each separator costs it eight bytes.
const READ_FOR_A_ROW: u64 = 2 * 1024 * 1024;

/// `text` has `\n` for line ends.
pub fn rows_of_text(text: &str) -> Result<Vec<Row>> {
    // Excel reads such a line, and does not show it.
    let declared = text.split_once('\n').and_then(|(first, rest)| {
        match first.trim_matches('"').to_ascii_lowercase().strip_prefix("sep=")?.as_bytes() {
            [delimiter] => Some((*delimiter, rest)),
            _ => None,
        }
    });
    let (delimiter, text) = declared.unwrap_or_else(|| (likeliest_delimiter(text), text));

    let source = text.as_bytes().chain(&b"\n"[..]).chain(END.as_bytes());
    let mut reader = dialect(delimiter).from_reader(source.take(READ_FOR_A_ROW));
    let (mut rows, mut record, mut number) = (Rows::default(), StringRecord::new(), 0_u32);
    loop {
        let read = reader.read_record(&mut record);
        if reader.get_ref().limit() == 0 {
            return Err(too_long(number.saturating_add(1)));
        }
        reader.get_mut().set_limit(READ_FOR_A_ROW);
        if !read.map_err(unusable)? {
            return Ok(rows.0);
        }
        // The reader passes over empty lines, which a spreadsheet counts.
        let start = record.position().and_then(|at| text.get(usize::try_from(at.byte()).ok()?..));
        let skipped = start.unwrap_or_default().bytes().take_while(|byte| *byte == b'\n').count();
        number = number.saturating_add(u32::try_from(skipped + 1).unwrap_or(u32::MAX));
        match record.iter().next_back() {
            Some(END) => {}
            Some(last) if last.ends_with(END) => {
                return Err(unusable(format!(
                    "Row {number} opens a quotation mark that is never closed. Close it or remove it."
                )));
            }
            _ => rows.push(number, record.iter())?,
        }
    }
}

fn dialect(delimiter: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    builder
}

/// The one that splits the most of the first rows, and then the most of them into the same number of cells.
fn likeliest_delimiter(text: &str) -> u8 {
    let top = text.as_bytes().get(..256 * 1024).unwrap_or(text.as_bytes());
    let fit = |delimiter: &u8| {
        let records = dialect(*delimiter).from_reader(top).into_byte_records().take(TOP_ROWS).flatten();
        let widths: Vec<_> = records.map(|record| record.len()).filter(|width| *width > 1).collect();
        let agreeing = |width: &usize| (widths.iter().filter(|other| *other == width).count(), *width);
        (widths.len(), widths.iter().map(agreeing).max())
    };
    DELIMITERS.into_iter().max_by_key(fit).unwrap_or(b',')
}
