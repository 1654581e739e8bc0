//! What one row says about a member.
//!
//! A balance that cannot be read refuses the row, since it can be imported only once. Anything else that cannot be read
//! is left out and noted, and a later import of the corrected file fills it in.

mod consents;
mod contacts;
mod dates;

use super::cells::{self, Read, bare, quoted, says_nothing};
use super::field::Field;
use super::layout::Layout;
use super::sheet::{Row, UNCALCULATED, is_usual};
use crate::base::channel::Channel;
use crate::base::ids::MemberId;
use crate::base::input::Contact;
use crate::base::input::{Birthday, Email, Phone, text};
use crate::base::language::Language;
use crate::base::spreadsheet;
use crate::features::portal::details::{ClientDetails, DetailsChange};
use crate::features::portal::points::LARGEST_BALANCE;
use crate::model::cards::MOST_HELD;
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::{Result, Timestamp};

/// More than the longest card times the most rewards held.
const MOST_STAMPS: u64 = 2000;
const MOST_NOTES: usize = 6;
const NO_RESULT: &str =
    "It is a formula with no stored result. Open the file in a spreadsheet, and save it again.";

#[derive(Default)]
pub(super) struct Record {
    pub row: u32,
    pub refusal: Option<String>,
    pub notes: Vec<String>,
    /// That in which the owner reads the two above.
    pub report_language: Language,
    pub member_id: Option<MemberId>,
    pub name: Option<String>,
    pub phone: Option<Phone>,
    pub email: Option<Email>,
    pub language: Option<Language>,
    pub birthday: Option<Birthday>,
    pub consents: Vec<Channel>,
    /// The channels that the row says no to.
    pub opt_outs: Vec<Channel>,
    pub external_id: Option<String>,
    pub joined_at: Option<Timestamp>,
    pub last_visit: Option<Timestamp>,
    pub stamps: u32,
    /// Their titles.
    pub rewards: Vec<String>,
    pub points: i64,
    pub details: ClientDetails,
}

impl Record {
    pub fn read(row: &Row, layout: &Layout, vendor: &Vendor, now: Timestamp) -> Self {
        let cells: Vec<_> =
            row.cells().map(if layout.is_own_export { spreadsheet::unescape } else { bare }).collect();
        let (refusal, opt_outs) = (row.refusal.clone(), row.opted_out.clone());
        let record =
            Self { row: row.number, refusal, opt_outs, report_language: layout.language, ..Self::default() };
        let mut reader = Reader { cells, layout, vendor, now, record };
        reader.read_name();
        reader.read_balances();
        reader.read_contacts();
        reader.read_consents();
        reader.read_dates();
        reader.read_details();
        reader.record.notes.truncate(MOST_NOTES);
        reader.record
    }

    pub fn contacts(&self) -> impl Iterator<Item = Contact> + use<> {
        self.phone.clone().map(Contact::Phone).into_iter().chain(self.email.clone().map(Contact::Email))
    }

    pub fn differs_from(&self, member: &Member, points: i64) -> bool {
        let stamps = member.loyalty.card.as_ref().map_or(0, |card| card.stamps_count);
        (&self.name, self.birthday, self.stamps, self.points)
            != (&member.name, member.birthday, stamps, points)
            || self.contacts().any(|given| member.contacts().all(|held| held != given))
    }

    /// What no two members share, each with its name.
    pub fn identities(&self) -> Vec<(&'static str, String)> {
        let identities = [
            ("phone number", self.phone.as_ref().map(|it| it.as_str().to_owned())),
            ("email address", self.email.as_ref().map(|it| it.as_str().to_owned())),
            ("external id", self.external_id.clone()),
            ("member id", self.member_id.map(|id| id.to_string())),
        ];
        identities.into_iter().filter_map(|(what, value)| Some((what, value?))).collect()
    }
}

struct Reader<'a> {
    cells: Vec<&'a str>,
    layout: &'a Layout,
    vendor: &'a Vendor,
    now: Timestamp,
    record: Record,
}

fn said<T>(read: Result<T>) -> Read<T> {
    read.map_err(|error| error.to_string())
}

fn calculated(cell: &str) -> Read<&str> {
    if cell.contains(UNCALCULATED) { Err(NO_RESULT.to_owned()) } else { Ok(cell) }
}

impl<'a> Reader<'a> {
    fn texts(&self, field: Field) -> impl Iterator<Item = &'a str> {
        self.layout.columns_of(field).filter_map(|column| self.cells.get(column).copied())
    }

    fn cell(&self, field: Field) -> Option<&'a str> {
        // In our own export, an id of `NA` or an address of `-` is what someone typed.
        let is_free_text =
            matches!(field, Field::ExternalId | Field::Address | Field::Household | Field::RewardTitles);
        let is_exact = is_free_text && self.layout.is_own_export;
        self.texts(field).find(|cell| if is_exact { !cell.is_empty() } else { !says_nothing(cell) })
    }

    /// The heading and text of each cell of words that no field takes.
    fn remarks(&self) -> Vec<(&'a str, &'a str)> {
        let is_text = |cell: &str| {
            cell.contains(char::is_alphabetic) && (cell.contains(' ') || !cell.contains(['@', '/']))
        };
        // The file of refused rows quotes our own reasons.
        let all = self.layout.columns.iter().zip(&self.cells).filter(|_| !self.layout.is_own_export);
        all.filter(|(column, cell)| {
            column.field.is_none() && column.heading != "import_reason" && is_text(cell)
        })
        .map(|(column, cell)| (column.heading.as_str(), *cell))
        .collect()
    }

    fn refuse(&mut self, reason: impl Into<String>) {
        self.record.refusal.get_or_insert(reason.into());
    }

    fn optional<T>(&mut self, what: &str, field: Field, read: impl Fn(&str) -> Read<T>) -> Option<T> {
        let cell = self.cell(field)?;
        calculated(cell).and_then(read).map_err(|why| self.leave_out(what, cell, &why)).ok()
    }

    fn leave_out(&mut self, what: &str, cell: &str, why: &str) {
        self.record.notes.push(format!("{what} {} is left out. {why}", quoted(cell)));
    }

    fn read_name(&mut self) {
        let is_exact = self.layout.is_own_export;
        // Square writes a full stop for a name that it was not given.
        let is_given = |cell: &&str| {
            !cell.chars().all(|c| !is_exact && matches!(c, '.' | '-' | '?' | '_'))
                && (is_exact || !cells::is_among(&cell.to_lowercase(), "n/a #n/a n.a. unknown"))
        };
        let parts =
            [Field::FirstName, Field::MiddleName, Field::LastName].into_iter().flat_map(|it| self.texts(it));
        let whole = self.texts(Field::Name).find(is_given);
        let name = whole.map_or_else(|| parts.filter(is_given).collect::<Vec<_>>().join(" "), str::to_owned);
        let name = if is_exact { name } else { name.replace(['\n', '\r', '\t', '\u{a0}'], " ") };
        if name.contains('\u{fffd}') {
            self.record.notes.push(
                "Some of the name's letters were destroyed, or the file has another encoding.".to_owned(),
            );
        }
        let assumed = self.layout.assumed_encoding.as_deref().filter(|_| !name.is_ascii());
        if let Some(encoding) = assumed.filter(|encoding| !is_usual(encoding, &self.vendor.country)) {
            self.record.notes.push(format!("The name is read as {encoding}, which is a guess. If it looks wrong, give the file's encoding."));
        }
        match calculated(&name)
            .and_then(|name| said(text::optional_line("name", Some(name), text::LONGEST_NAME)))
        {
            Ok(name) => self.record.name = name,
            Err(why) => self.leave_out("Name", &name, &why),
        }
    }

    fn balance(&mut self, what: &str, field: Field, largest: u64) -> u64 {
        let Some(cell) = self.texts(field).find(|cell| !matches!(*cell, "" | "-" | "–" | "—")) else {
            return 0;
        };
        if says_nothing(cell) {
            self.record.notes.push(format!("{what} {} is taken as none.", quoted(cell)));
            return 0;
        }
        // Programs that give points by the amount spent keep fractions, which nobody can redeem.
        let read = |cell| match field {
            Field::Points => cells::rounded_down(cell, self.layout.decimal_mark, largest),
            _ => cells::whole_number(cell, self.layout.decimal_mark, largest).map(|number| (number, false)),
        };
        let (number, is_rounded) = calculated(cell).and_then(read).unwrap_or_else(|why| {
            self.refuse(format!("{what} {} cannot be read. {why}", quoted(cell)));
            (0, false)
        });
        self.record
            .notes
            .extend(is_rounded.then(|| format!("{what} {} is rounded down to {number}.", quoted(cell))));
        number
    }

    fn read_balances(&mut self) {
        self.record.stamps = self.balance("Stamps", Field::Stamps, MOST_STAMPS).try_into().unwrap_or(0);
        self.record.points =
            self.balance("Points", Field::Points, LARGEST_BALANCE.unsigned_abs()).cast_signed();
        let owed = self.balance("Rewards", Field::Rewards, MOST_HELD as u64).try_into().unwrap_or(0);
        let titles = |cell: &str| {
            cell.lines().map(|line| said(text::line("reward", line, 80))).collect::<Read<Vec<_>>>()
        };
        let mut rewards = self.optional("Reward titles", Field::RewardTitles, titles).unwrap_or_default();
        let usual = self.vendor.program.as_ref().map(|program| program.reward_title.clone());
        rewards.resize(rewards.len().max(owed), usual.unwrap_or_default());
        self.record.rewards = rewards;
    }

    fn read_details(&mut self) {
        self.record.language = self.cell(Field::Language).and_then(cells::language);
        let checked = |change: DetailsChange| {
            let mut details = ClientDetails::default();
            said(change.apply(&mut details)).map(|()| details)
        };
        let address =
            |cell: &str| checked(DetailsChange { address: Some(cell.to_owned()), ..Default::default() });
        let household = |cell: &str| {
            checked(DetailsChange {
                household: Some(cell.lines().map(str::to_owned).collect()),
                ..Default::default()
            })
        };
        let fields = |cell: &str| {
            let fields =
                serde_json::from_str(cell).map_err(|_| "It is not a JSON list of labels and values.")?;
            checked(DetailsChange { fields, ..Default::default() })
        };
        let parts = [
            self.optional("Address", Field::Address, address),
            self.optional("Household", Field::Household, household),
            self.optional("Fields", Field::Fields, fields),
        ];
        parts.into_iter().flatten().for_each(|part| self.record.details.complete_from(part));
    }
}

pub(super) const NO_CONTACT: &str = "It has neither a phone number nor an email address.";
