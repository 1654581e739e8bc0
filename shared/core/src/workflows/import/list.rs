//! A whole file, read and laid out, with the rows that repeat an earlier one marked.

use std::collections::HashMap;

use uuid::Uuid;

use super::record::Record;
use super::sheet::decode::decode;
use super::sheet::delimited::rows_of_text;
use super::sheet::workbook::Workbook;
use super::sheet::{MOST_ROWS, too_many_rows};
use super::{Choices, Layout, Row, require_size, unusable};
use crate::base::ids;
use crate::base::input::Country;
use crate::model::vendor::Vendor;
use crate::{Error, Result, Timestamp};

const ROWS_IN_A_BATCH: usize = 200;
/// With one more row of the largest size, a batch still fits in an item.
const BYTES_IN_A_BATCH: usize = 96 * 1024;

pub struct MemberList {
    pub layout: Layout,
    pub(super) rows: Vec<Row>,
}

impl MemberList {
    /// Takes seconds for a large file, so call it where blocking is allowed.
    pub fn read(bytes: &[u8], choices: &Choices, vendor: &Vendor, now: Timestamp) -> Result<Self> {
        require_size(bytes.len())?;
        let mut list = match Workbook::open(bytes)? {
            Some(workbook) => Self::of_workbook(workbook, choices, &vendor.country)?,
            None => {
                let (text, assumed) = decode(bytes, choices.encoding.as_deref(), &vendor.country)?;
                let mut list = Self::of_rows(rows_of_text(&text)?, choices, &vendor.country)?;
                list.layout.assumed_encoding = assumed.map(str::to_owned);
                list
            }
        };
        match list.rows.len() {
            0 => return Err(unusable("The file has no rows of members.")),
            1..=MOST_ROWS => list.mark_duplicates(vendor, now),
            _ => return Err(too_many_rows()),
        }
        Ok(list)
    }

    fn of_rows(mut rows: Vec<Row>, choices: &Choices, home: &Country) -> Result<Self> {
        Ok(Self { layout: Layout::find(&mut rows, choices, home)?, rows })
    }

    /// The sheet that was asked for, or else the first with phones or emails, or else the first with anything.
    fn of_workbook(mut workbook: Workbook, choices: &Choices, home: &Country) -> Result<Self> {
        let (names, mut best) = (workbook.sheet_names(), None::<(&String, Self)>);
        let guesses = Choices { fields: None, ..choices.clone() };
        for name in names.iter().filter(|name| choices.sheet.as_ref().is_none_or(|asked| asked == *name)) {
            let list = Self::of_rows(
                workbook.rows(name)?,
                if choices.sheet.is_some() { choices } else { &guesses },
                home,
            )?;
            let is_members = list.layout.has_contact() && !list.rows.is_empty();
            if is_members || best.as_ref().is_none_or(|(_, best)| best.rows.is_empty()) {
                best = Some((name, list));
            }
            if is_members {
                break;
            }
        }
        let no_such_sheet =
            || Error::invalid("sheet", format!("The file's sheets are: {}.", names.join(", ")));
        let (name, mut list) = best.ok_or_else(no_such_sheet)?;
        if choices.fields.is_some() && choices.sheet.is_none() {
            drop(list);
            list = Self::of_rows(workbook.rows(name)?, choices, home)?;
        }
        let shown = |name: &String| name.chars().take(100).collect::<String>();
        (list.layout.sheet, list.layout.sheets) = (Some(shown(name)), names.iter().map(shown).collect());
        Ok(list)
    }

    /// Only a row that can be imported rules out a later one.
    fn mark_duplicates(&mut self, vendor: &Vendor, now: Timestamp) {
        // Digests take a third of the memory that the addresses would.
        let mut first_with: HashMap<Uuid, usize> = HashMap::with_capacity(self.rows.len());
        let digest = |(what, value): &(&str, String)| ids::derived(&[what.as_bytes(), value.as_bytes()]);
        for index in 0..self.rows.len() {
            let read = |index| self.rows.get(index).map(|row| Record::read(row, &self.layout, vendor, now));
            let Some(identities) = read(index).filter(|it| it.refusal.is_none()).map(|it| it.identities())
            else {
                continue;
            };
            let repeated = identities
                .iter()
                .find_map(|identity| Some((identity.0, read(*first_with.get(&digest(identity))?)?)));
            let Some((what, first)) = repeated else {
                first_with.extend(identities.iter().map(|identity| (digest(identity), index)));
                continue;
            };
            let id = first.external_id.map(|id| format!(" ({id})")).unwrap_or_default();
            let reason = format!("A duplicate of row {}{id}: it has the same {what}.", first.row);
            self.rows.get_mut(index).into_iter().for_each(|row| row.refusal = Some(reason.clone()));
        }
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn batches(&self) -> impl Iterator<Item = &[Row]> {
        let mut rest = self.rows.as_slice();
        std::iter::from_fn(move || {
            let running = rest
                .iter()
                .take(ROWS_IN_A_BATCH)
                .scan(0, |bytes, row| Some(std::mem::replace(bytes, *bytes + row.bytes())));
            let rows = running.take_while(|before| *before < BYTES_IN_A_BATCH).count();
            rest.split_off(..rows).filter(|batch| !batch.is_empty())
        })
    }
}
