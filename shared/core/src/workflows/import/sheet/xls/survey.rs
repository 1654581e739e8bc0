//! A walk through an .xls file's records before calamine reads them.
//!
//! calamine copies a shared string or formula into every cell that uses it, and offers no limit on that, so the size is
//! worked out here first. It also keeps number formats to itself. The record numbers are those of [MS-XLS].

use std::collections::{HashMap, HashSet};

use super::{MOST_CELLS, damaged, too_many_cells};
use crate::Result;
use crate::workflows::import::sheet::workbook::{MOST_TEXT, Position, hides_year, too_much_text};

const FORMULA: usize = 0x06;
const END: usize = 0x0a;
const DEFINED_NAME: usize = 0x18;
const PASSWORD: usize = 0x2f;
const CONTINUE: usize = 0x3c;
const SHEET: usize = 0x85;
const NUMBERS: usize = 0xbd;
const RICH_TEXT: usize = 0xd6;
const STYLE: usize = 0xe0;
const SHARED_STRINGS: usize = 0xfc;
const SHARED_STRING: usize = 0xfd;
const NUMBER: usize = 0x203;
const TEXT: usize = 0x204;
const FLAG: usize = 0x205;
const FORMULA_TEXT: usize = 0x207;
const ARRAY_FORMULA: usize = 0x221;
const SHORT_NUMBER: usize = 0x27e;
const FORMAT: usize = 0x41e;
const SHARED_FORMULA: usize = 0x4bc;
const BEGIN: usize = 0x809;
/// The built-in format `d-mmm`.
const DAY_AND_MONTH: usize = 16;

#[derive(Default)]
pub struct Survey {
    string_lengths: Vec<usize>,
    styles_hiding_year: Vec<bool>,
    longest_name: usize,
    cells: usize,
    text: usize,
    without_year: HashSet<(usize, Position)>,
    blank_results: HashSet<(usize, Position)>,
    has_results: bool,
}

/// Little-endian. Bytes past the end count as 0, and calamine refuses such a record later.
fn number(bytes: &[u8], at: usize, size: usize) -> usize {
    bytes.iter().skip(at).take(size).rev().fold(0, |number, byte| (number << 8) | usize::from(*byte))
}

/// Each record's kind and content.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let head = rest.split_off(..4)?;
        Some((number(head, 0, 2), rest.split_off(..number(head, 2, 2))?))
    })
}

impl Survey {
    pub fn of(stream: &[u8]) -> Result<Self> {
        let (mut survey, mut sheets, mut formats) = (Self::default(), Vec::new(), HashMap::new());
        let mut all = records(stream).take_while(|(kind, _)| *kind != END).peekable();
        while let Some((kind, data)) = all.next() {
            match kind {
                PASSWORD => return Err(damaged("encrypted")),
                SHEET => sheets.push(number(data, 0, 4)),
                FORMAT => {
                    let code = data.iter().skip(5).filter(|byte| **byte != 0).map(|byte| char::from(*byte));
                    formats.insert(number(data, 0, 2), hides_year(&code.collect::<String>()));
                }
                STYLE => {
                    let format = number(data, 2, 2);
                    survey
                        .styles_hiding_year
                        .push(formats.get(&format).copied().unwrap_or(format == DAY_AND_MONTH));
                }
                SHARED_STRINGS => {
                    let more =
                        std::iter::from_fn(|| all.next_if(|(kind, _)| *kind == CONTINUE).map(|it| it.1));
                    survey.string_lengths = string_lengths(data.get(8..).unwrap_or_default(), more)?;
                }
                _ => {}
            }
            if matches!(kind, SHEET | DEFINED_NAME) {
                survey.longest_name = survey.longest_name.max(data.len().min(255));
            }
        }
        // Sheets that claim the same records would have them read again and again.
        let mut left = stream.len();
        for (sheet, start) in sheets.into_iter().enumerate() {
            let walked = survey.add_sheet(sheet, stream.get(start..).unwrap_or_default())?;
            left = left.checked_sub(walked).ok_or_else(|| damaged("sheets overlap"))?;
        }
        Ok(survey)
    }

    /// Says how many bytes the sheet has.
    fn add_sheet(&mut self, sheet: usize, stream: &[u8]) -> Result<usize> {
        let (mut walked, mut depth) = (0, 0);
        let (mut formulas, mut formula_bytes, mut longest_shared) = (0, 0, 0);
        for (kind, data) in records(stream) {
            walked += 4 + data.len();
            let (row, column) = (number(data, 0, 2) as u32, number(data, 2, 2) as u32);
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => break,
                END => depth -= 1,
                NUMBER | SHORT_NUMBER => self.add_number(sheet, (row, column), number(data, 4, 2)),
                NUMBERS => {
                    for (column, cell) in (column..).zip(data.get(4..).unwrap_or_default().chunks_exact(6)) {
                        self.add_number(sheet, (row, column), number(cell, 0, 2));
                    }
                }
                SHARED_STRING => {
                    self.cells += 1;
                    self.text += self.string_lengths.get(number(data, 6, 4)).unwrap_or(&0);
                }
                TEXT | RICH_TEXT | FLAG | FORMULA_TEXT => self.cells += 1,
                FORMULA => {
                    (self.cells, formulas, formula_bytes) =
                        (self.cells + 1, formulas + 1, formula_bytes + data.len());
                    match data.get(6..14) {
                        Some([3, .., 0xff, 0xff]) => drop(self.blank_results.insert((sheet, (row, column)))),
                        _ => self.has_results = true,
                    }
                }
                SHARED_FORMULA | ARRAY_FORMULA => longest_shared = data.len().max(longest_shared),
                _ => {}
            }
            if self.cells > MOST_CELLS {
                return Err(too_many_cells());
            }
        }
        // Five bytes of a formula can stand for a name.
        self.text += (formula_bytes + formulas * longest_shared) * (1 + self.longest_name / 5);
        if self.text > MOST_TEXT { Err(too_much_text()) } else { Ok(walked) }
    }

    fn add_number(&mut self, sheet: usize, position: Position, style: usize) {
        self.cells += 1;
        if self.styles_hiding_year.get(style) == Some(&true) {
            self.without_year.insert((sheet, position));
        }
    }

    pub fn hides_year(&self, sheet: usize, position: Position) -> bool {
        self.without_year.contains(&(sheet, position))
    }

    /// A program that cannot calculate stores an empty result for every formula.
    pub fn is_uncalculated(&self, sheet: usize, position: Position) -> bool {
        !self.has_results && self.blank_results.contains(&(sheet, position))
    }
}

/// The most bytes that each shared string takes. A string may go on in the next record, in another character width.
fn string_lengths<'a>(mut rest: &'a [u8], mut more: impl Iterator<Item = &'a [u8]>) -> Result<Vec<usize>> {
    let (mut lengths, cut_off) = (Vec::new(), || damaged("a string is cut off"));
    loop {
        while rest.is_empty() {
            let Some(next) = more.next() else { return Ok(lengths) };
            rest = next;
        }
        let mut take = |size| rest.split_off(..size).map(|bytes| number(bytes, 0, size)).ok_or_else(cut_off);
        let (mut letters, mut flags) = (take(2)?, take(1)?);
        let runs = if flags & 8 == 0 { 0 } else { take(2)? };
        let (mut extras, mut length) = (4 * runs + if flags & 4 == 0 { 0 } else { take(4)? }, 0);
        loop {
            let width = 1 + (flags & 1);
            let here = letters.min(rest.len() / width);
            (letters, length) = (letters - here, length + here * (width + 1));
            rest = rest.get(here * width..).unwrap_or_default();
            if letters == 0 {
                break;
            }
            let (first, next) = more.next().and_then(<[u8]>::split_first).ok_or_else(cut_off)?;
            (flags, rest) = (usize::from(*first), next);
        }
        while extras > rest.len() {
            extras -= rest.len();
            rest = more.next().ok_or_else(cut_off)?;
        }
        rest = rest.get(extras..).unwrap_or_default();
        lengths.push(length);
        if lengths.len() > MOST_CELLS {
            return Err(too_many_cells());
        }
    }
}
