//! What `regulars import` prints: rows on standard output, and how the file was read on standard error.

use std::io::{BufWriter, Stdout, Write, stdout};
use std::time::{Duration, Instant};

use anyhow::Result;
use regulars_core::workflows::import::{Counts, Layout, MemberList, RowReport, RowStatus};
use serde::Serialize;
use serde_json::json;

const REPORT_EVERY: Duration = Duration::from_secs(5);

#[derive(Serialize)]
struct JsonRow<'a> {
    row: u32,
    status: RowStatus,
    reason: &'a Option<String>,
    name: &'a Option<String>,
    phone_e164: &'a Option<String>,
    email: &'a Option<String>,
    stamps: u32,
}

pub struct Output {
    out: BufWriter<Stdout>,
    json: bool,
    total: usize,
    printed: usize,
    reported: Instant,
}

/// An enum's name in the API.
pub fn name_of(value: impl Serialize) -> String {
    json!(value).as_str().unwrap_or("none").to_owned()
}

/// A file's text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn columns(layout: &Layout) -> String {
    let described = (1..).zip(&layout.columns).map(|(number, column)| {
        let heading =
            if column.heading.is_empty() { format!("{number}") } else { printable(&column.heading) };
        format!("{heading}={}", name_of(column.field))
    });
    described.collect::<Vec<_>>().join(", ")
}

impl Output {
    pub fn begin(list: &MemberList, json: bool) -> Result<Self> {
        let layout = &list.layout;
        eprintln!("Columns (--map changes them): {}", columns(layout));
        if let (Some(sheet), [_, _, ..]) = (&layout.sheet, layout.sheets.as_slice()) {
            eprintln!(
                "Sheet (--sheet changes it): {}, of {}",
                printable(sheet),
                printable(&layout.sheets.join(", "))
            );
        }
        if let Some(encoding) = &layout.assumed_encoding {
            eprintln!(
                "The file is not in Unicode, and is read as {encoding}. If accents look wrong, give --encoding."
            );
        }
        if let Some(order) = layout.date_order {
            eprintln!("Dates (--date-order changes it): {}", name_of(order).replace('_', "-"));
        }
        for question in &layout.questions {
            eprintln!("Left out until you say. {}", super::questions::with_answers(question, layout));
        }
        let mut out = BufWriter::new(stdout());
        if json {
            write!(out, "{{\"rows\": [")?;
        }
        Ok(Self { out, json, total: list.row_count(), printed: 0, reported: Instant::now() })
    }

    pub fn rows(&mut self, reports: &[RowReport], so_far: Counts) -> Result<()> {
        for RowReport { row, status, reason, name, phone_e164, email, stamps, .. } in reports {
            if self.json {
                let row =
                    JsonRow { row: *row, status: *status, reason, name, phone_e164, email, stamps: *stamps };
                write!(
                    self.out,
                    "{}\n  {}",
                    if self.printed == 0 { "" } else { "," },
                    serde_json::to_string(&row)?
                )?;
            } else if let Some(reason) = reason {
                writeln!(self.out, "Row {row}, {}: {}", name_of(status), printable(reason))?;
            }
            self.printed += 1;
        }
        if self.reported.elapsed() > REPORT_EVERY {
            eprintln!("{} of {} rows", so_far.rows(), self.total);
            self.reported = Instant::now();
        }
        Ok(self.out.flush()?)
    }

    pub fn end(mut self, Counts { created, matched, refused, .. }: Counts, dry_run: bool) -> Result<()> {
        let summary = match dry_run {
            true => {
                format!("Would create {created}, match {matched} and refuse {refused}. Nothing was changed.")
            }
            false => format!("Created {created}, matched {matched} and refused {refused}."),
        };
        if self.json {
            writeln!(self.out, "\n]}}")?;
            self.out.flush()?;
            eprintln!("{summary}");
        } else {
            writeln!(self.out, "{summary}")?;
        }
        Ok(self.out.flush()?)
    }
}
