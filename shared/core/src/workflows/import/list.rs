//! A whole file, read and laid out, with the rows that repeat an earlier one marked.

use std::collections::HashMap;

use super::cells;
use crate::base::channel::Channel;
use uuid::Uuid;

use super::columns::opt_out_field;
use super::layout::{Choices, Layout};
use super::question::{Doubt, Question};
use super::record::Record;
use super::sheet::{self, Contents, MOST_ROWS, Row, Sheet, too_many_rows};
use super::table::Table;
use super::unusable;
use super::words::{Word, Words};
use crate::base::ids;
use crate::base::input::Country;
use crate::model::vendor::Vendor;
use crate::{Error, Result, Timestamp};

const ROWS_IN_A_BATCH: usize = 200;
/// With one more row of the largest size, a batch still fits in an item.
const BYTES_IN_A_BATCH: usize = 96 * 1024;
const NOT_CUSTOMERS: [Word; 4] = [Word::Someone, Word::Kin, Word::Contact, Word::Unrelated];

pub struct MemberList {
    pub layout: Layout,
    pub(super) rows: Vec<Row>,
}

impl MemberList {
    /// Takes seconds for a large file, so call it where blocking is allowed.
    pub fn read(bytes: &[u8], choices: &Choices, vendor: &Vendor, now: Timestamp) -> Result<Self> {
        Self::read_named("", bytes, choices, vendor, now)
    }

    /// As [`Self::read`]. The name of a file from Mailchimp says whether its people are still subscribed.
    pub fn read_named(
        name: &str,
        bytes: &[u8],
        choices: &Choices,
        vendor: &Vendor,
        now: Timestamp,
    ) -> Result<Self> {
        let country = choices.country.as_ref().unwrap_or(&vendor.country);
        let (table, encoding) = match sheet::open(name, bytes, choices, &vendor.country)? {
            Contents::Workbook(sheets) => {
                let opt_outs = opt_outs_on_sheets(&sheets, country);
                return Self::of_workbook(sheets, choices, country)?.checked(opt_outs, vendor, now);
            }
            Contents::List(text) => (Table::of(text.rows, country), text.assumed_encoding),
            Contents::Mailchimp(lists) => {
                let encoding = lists.iter().find_map(|(_, text)| text.assumed_encoding);
                let parts = lists.into_iter().map(|(audience, text)| {
                    Table::of(text.rows, country).with_column(audience.heading(), audience.status)
                });
                (Table::joined(parts.collect())?, encoding)
            }
        };
        let mut list = Self::of_table(table, choices, country)?;
        list.layout.assumed_encoding = encoding.map(str::to_owned);
        list.checked(Vec::new(), vendor, now)
    }

    fn checked(mut self, opt_outs: OptOuts, vendor: &Vendor, now: Timestamp) -> Result<Self> {
        match self.rows.len() {
            0 => {
                return Err(unusable(
                    "The file has no rows of members. Choose the file or sheet that has the list.",
                ));
            }
            1..=MOST_ROWS => self.mark_duplicates(opt_outs, vendor, now),
            _ => return Err(too_many_rows()),
        }
        Ok(self)
    }

    fn of_table(table: Table, choices: &Choices, country: &Country) -> Result<Self> {
        Ok(Self { layout: Layout::of(&table, choices, country)?, rows: table.rows })
    }

    /// The sheet that was asked for, or else the one with customers' phones or emails. If there are several, it asks.
    fn of_workbook(sheets: Vec<Sheet>, choices: &Choices, country: &Country) -> Result<Self> {
        let shown = |name: &str| name.chars().take(100).collect::<String>();
        let names: Vec<_> = sheets.iter().map(|sheet| shown(&sheet.name)).collect();
        let is_wanted =
            |it: &Sheet| choices.all_sheets || choices.sheet.as_ref().is_none_or(|name| *name == it.name);
        let mut found: Vec<_> =
            sheets.into_iter().filter(is_wanted).map(|it| SheetList::of(it, country)).collect();
        found.sort_by_key(|sheet| sheet.promise);
        let lists = found.iter().filter(|sheet| sheet.promise <= Promise::Unreadable).count();
        let has_only_others =
            found.len() > 1 && found.first().is_some_and(|it| it.promise == Promise::OtherPeople);
        found.truncate(if choices.all_sheets { lists.max(1) } else { 1 });
        let mut list = match (found.pop(), found.is_empty()) {
            (None, _) => {
                return Err(Error::invalid("sheet", format!("The file's sheets are: {}.", names.join(", "))));
            }
            (Some(only), true) => {
                let mut list = Self::of_table(only.table?, choices, country)?;
                list.layout.sheet = Some(shown(&only.name));
                list
            }
            (last, false) => {
                let parts = found
                    .into_iter()
                    .chain(last)
                    .map(|it| Ok(it.table?.with_column("import_sheet", &it.name)));
                Self::of_table(Table::joined(parts.collect::<Result<_>>()?)?, choices, country)?
            }
        };
        list.layout.sheets = names;
        if (lists > 1 || has_only_others) && !choices.all_sheets {
            list.layout.ask([Question::new(Doubt::Sheets, &[], &[], true)]);
        }
        Ok(list)
    }

    /// Only a row that can be imported rules out a later one, but any row's opt-out counts.
    fn mark_duplicates(&mut self, mut opt_outs: OptOuts, vendor: &Vendor, now: Timestamp) {
        // Digests take a third of the memory that the addresses would.
        let mut first_with: HashMap<Uuid, usize> = HashMap::with_capacity(self.rows.len());

        for index in 0..self.rows.len() {
            let read = |index| self.rows.get(index).map(|row| Record::read(row, &self.layout, vendor, now));
            let Some(record) = read(index) else { continue };
            let identities = record.identities();
            let repeated = identities
                .iter()
                .find_map(|identity| Some((identity.0, read(*first_with.get(&digest(identity))?)?)));
            match (&record.refusal, repeated) {
                (None, None) => {
                    first_with.extend(identities.iter().map(|identity| (digest(identity), index)));
                    continue;
                }
                (None, Some((what, first))) => {
                    let id = first.external_id.map(|id| format!(" ({id})")).unwrap_or_default();
                    let reason = format!("A duplicate of row {}{id}: it has the same {what}.", first.row);
                    self.rows.get_mut(index).into_iter().for_each(|row| row.refusal = Some(reason.clone()));
                }
                (Some(_), _) => {}
            }
            for identity in &identities {
                opt_outs.extend(record.opt_outs.iter().map(|channel| (digest(identity), *channel)));
            }
        }
        for (identity, channel) in opt_outs {
            let row = first_with.get(&identity).and_then(|index| self.rows.get_mut(*index));
            row.filter(|row| !row.opted_out.contains(&channel))
                .into_iter()
                .for_each(|row| row.opted_out.push(channel));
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

/// The digest of an address, and a channel that its owner has refused.
type OptOuts = Vec<(Uuid, Channel)>;

fn digest((what, value): &(&str, String)) -> Uuid {
    ids::derived(&[what.as_bytes(), value.as_bytes()])
}

/// A sheet called "Unsubscribed" counts whichever sheet is imported, and whatever its columns are called.
fn opt_outs_on_sheets(sheets: &[Sheet], country: &Country) -> OptOuts {
    let mut opt_outs = Vec::new();
    for (sheet, words) in
        sheets.iter().map(|it| (it, Words::of(&it.name))).filter(|(_, words)| words.opts_out())
    {
        for cell in sheet.rows.iter().flatten().flat_map(Row::cells).map(cells::bare).flat_map(cells::several)
        {
            let (phone, email) = (cells::phone(cell, Some(country)).ok(), cells::email(cell).ok());
            for identity in (Record { phone, email, ..Record::default() }).identities() {
                opt_outs.extend(opt_out_field(&words).opt_outs().iter().map(|it| (digest(&identity), *it)));
            }
        }
    }
    opt_outs
}

/// How likely a sheet is to be the list of customers, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    List,
    DoubtfulList,
    /// It may be the list, so another sheet is not taken in its place without asking.
    Unreadable,
    OtherPeople,
    NoContacts,
    Empty,
}

struct SheetList {
    name: String,
    table: Result<Table>,
    promise: Promise,
}

impl SheetList {
    fn of(Sheet { name, rows }: Sheet, country: &Country) -> Self {
        let (mut table, words) = (rows.map(|rows| Table::of(rows, country)), Words::of(&name));
        let promise =
            match table.as_ref().map(|it| (it.rows.is_empty(), Layout::of(it, &Choices::default(), country)))
            {
                Ok((true, _)) => Promise::Empty,
                Ok((_, Ok(layout))) if !layout.has_contact() => Promise::NoContacts,
                // "Store Leeds" may hold a branch's customers, so it takes more than a mention.
                _ if words.is_about_another()
                    && words.are_among(&[&NOT_CUSTOMERS])
                    && !words.has(&[Word::Customer]) =>
                {
                    Promise::OtherPeople
                }
                Ok((_, Ok(layout))) if layout.questions.iter().all(|it| !it.required) => Promise::List,
                Ok(_) => Promise::DoubtfulList,
                Err(_) => Promise::Unreadable,
            };
        if words.opts_out() {
            let rows = table.iter_mut().flat_map(|table| &mut table.rows);
            rows.for_each(|row| row.opted_out = opt_out_field(&words).opt_outs().to_vec());
        }
        Self { name, table, promise }
    }
}
