//! What one row says about a member.
//!
//! A balance that cannot be read refuses the row, since it can be imported only once. Anything else that cannot be read
//! is left out and noted, and a later import of the corrected file fills it in.

use super::cells::dates::{self, Date};
use super::cells::{Read, bare, countries, numbers, quoted, says_nothing};
use super::sheet::decode::is_usual;
use super::{Field, Layout, Row, cells};
use crate::base::channel::Channel;
use crate::base::ids::MemberId;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::input::{Birthday, Contact, Email, Phone};
use crate::base::language::Language;
use crate::features::portal::details::{self, ClientDetails, DetailsChange};
use crate::features::portal::points::LARGEST_BALANCE;
use crate::model::cards::MOST_HELD;
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::{Result, Timestamp};

/// More than the longest card times the most rewards held.
const MOST_STAMPS: u64 = 2000;
const MOST_NOTES: usize = 6;

#[derive(Default)]
pub(super) struct Record {
    pub row: u32,
    pub refusal: Option<String>,
    pub notes: Vec<String>,
    pub member_id: Option<MemberId>,
    pub name: Option<String>,
    pub phone: Option<Phone>,
    pub email: Option<Email>,
    pub language: Option<Language>,
    pub birthday: Option<Birthday>,
    pub consents: Vec<Channel>,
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
        let cells: Vec<_> = row.cells().map(bare).collect();
        let record = Self { row: row.number, refusal: row.refusal.clone(), ..Self::default() };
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

impl<'a> Reader<'a> {
    fn texts(&self, field: Field) -> impl Iterator<Item = &'a str> {
        self.layout.columns_of(field).filter_map(|column| self.cells.get(column).copied())
    }

    fn cell(&self, field: Field) -> Option<&'a str> {
        self.texts(field).find(|cell| !says_nothing(cell))
    }

    fn refuse(&mut self, reason: impl Into<String>) {
        self.record.refusal.get_or_insert(reason.into());
    }

    fn optional<T>(&mut self, what: &str, field: Field, read: impl Fn(&str) -> Read<T>) -> Option<T> {
        let cell = self.cell(field)?;
        read(cell)
            .map_err(|why| self.record.notes.push(format!("{what} {} is left out. {why}", quoted(cell))))
            .ok()
    }

    fn read_name(&mut self) {
        // Square writes a full stop for a name that it was not given.
        let part =
            |field| self.texts(field).find(|cell| !cell.chars().all(|c| matches!(c, '.' | '-' | '?' | '_')));
        let halves =
            || [Field::FirstName, Field::LastName].into_iter().filter_map(part).collect::<Vec<_>>().join(" ");
        let name =
            part(Field::Name).map_or_else(halves, str::to_owned).replace(['\n', '\r', '\t', '\u{a0}'], " ");
        if name.contains('\u{fffd}') {
            self.record.notes.push(
                "Some of the name's letters were destroyed, or the file has another encoding.".to_owned(),
            );
        }
        let assumed = self.layout.assumed_encoding.as_deref().filter(|_| !name.is_ascii());
        if let Some(encoding) = assumed.filter(|encoding| !is_usual(encoding, &self.vendor.country)) {
            self.record.notes.push(format!("The name is read as {encoding}, which is a guess. If it looks wrong, give the file's encoding."));
        }
        match text::optional_line("name", Some(&name), LONGEST_NAME) {
            Ok(name) => self.record.name = name,
            Err(why) => self.record.notes.push(format!("Name {} is left out. {why}", quoted(&name))),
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
        let number = numbers::whole_number(cell, self.layout.decimal_mark, largest);
        number
            .map_err(|why| self.refuse(format!("{what} {} cannot be read. {why}", quoted(cell))))
            .unwrap_or(0)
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

    fn read_contacts(&mut self) {
        let own_country = self
            .texts(Field::Country)
            .find(|cell| *cell == "NA" || !says_nothing(cell))
            .map(countries::country);
        let home = own_country.unwrap_or_else(|| Some(self.layout.country.clone()));
        let mut faults = Vec::new();
        let (phones, emails) = ([Field::Phone, Field::OtherPhone], [Field::Email, Field::OtherEmail]);
        self.record.phone =
            self.first_of("Phone", phones, &mut faults, |cell| cells::phone(cell, home.as_ref()));
        self.record.email = self.first_of("Email", emails, &mut faults, |cell| said(Email::parse(cell)));
        self.record.member_id = self.cell(Field::MemberId).and_then(|cell| cell.parse().ok()).map(MemberId);
        let id = |cell: &str| said(details::external_id(Some(&numbers::unrounded(cell)?)));
        self.record.external_id = self.optional("External id", Field::ExternalId, id).flatten();

        if self.record.contacts().next().is_some() {
            self.record.notes.extend(faults);
        } else if !faults.is_empty() {
            self.refuse(faults.join(" "));
        } else if self.record.member_id.is_none() {
            self.refuse(NO_CONTACT);
        }
    }

    /// A member has one phone and one email, so any further ones are noted.
    fn first_of<T: PartialEq>(
        &mut self,
        what: &str,
        fields: [Field; 2],
        faults: &mut Vec<String>,
        read: impl Fn(&str) -> Read<T>,
    ) -> Option<T> {
        let cells: Vec<_> =
            fields.into_iter().flat_map(|field| self.texts(field)).flat_map(cells::several).collect();
        let mut first = None;
        for cell in cells.into_iter().take(MOST_NOTES) {
            match (read(cell), &first) {
                (Ok(address), None) => first = Some(address),
                (Ok(address), Some(first)) if address == *first => {}
                (_, Some(_)) => self
                    .record
                    .notes
                    .push(format!("{what} {} is not used: a member has only one.", quoted(cell))),
                (Err(why), None) => faults.push(format!("{what} {} cannot be used. {why}", quoted(cell))),
            }
        }
        first
    }

    fn read_consents(&mut self) {
        let general = self.optional("Consent", Field::Consent, cells::consent);
        // WhatsApp's terms ask for consent that names it.
        let channels = [
            (Channel::Email, Field::EmailConsent, general),
            (Channel::Sms, Field::SmsConsent, general),
            (Channel::Whatsapp, Field::WhatsappConsent, None),
        ];
        for (channel, field, general) in channels {
            let given = if self.cell(field).is_some() {
                self.optional("Consent", field, cells::consent)
            } else {
                general
            };
            if given == Some(true) && self.record.contacts().any(|contact| channel.reaches(&contact)) {
                self.record.consents.push(channel);
            }
        }
    }

    fn read_dates(&mut self) {
        let (order, vendor, now) = (self.layout.date_order, self.vendor, self.now);
        self.record.birthday =
            self.optional("Birthday", Field::Birthday, |cell| birthday(dates::date(cell, order)?, now));
        let moment = |cell: &str| {
            let at = cell.parse().or_else(|_| day_start(dates::date(cell, order)?, vendor))?;
            if at <= now { Ok(at) } else { Err("It lies in the future.".to_owned()) }
        };
        self.record.joined_at = self.optional("Date of joining", Field::JoinedAt, moment);
        self.record.last_visit = self.optional("Last visit", Field::LastVisit, moment);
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
const NO_SUCH_DAY: &str = "The calendar has no such day.";

/// Only the day and month matter. A year without its century, or one that a program made up, is dropped.
fn birthday(Date { year, month, day }: Date, now: Timestamp) -> Read<Birthday> {
    let dated = Birthday::new(year.filter(|year| *year > 1904), month, day).ok_or(NO_SUCH_DAY)?;
    Ok(Birthday::new(None, month, day).filter(|_| dated.lies_ahead(now)).unwrap_or(dated))
}

fn day_start(Date { year, month, day }: Date, vendor: &Vendor) -> Read<Timestamp> {
    let year = match year.ok_or("It has no year.")? {
        short @ 1..100 => 2000 + short,
        year @ 1971..3000 => year,
        _ => return Err("Its year is not plausible.".to_owned()),
    };
    let day = jiff::civil::Date::new(year, month, day).map_err(|_| NO_SUCH_DAY)?;
    said(Timestamp::start_of(day, &vendor.time_zone))
}
