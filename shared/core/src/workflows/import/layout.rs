//! Working out how a sheet is laid out: where its headings are, what each column holds, how it writes dates.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cells::{bare, countries, dates, numbers, says_nothing};
use super::headings::{meanings, simplified};
use super::sheet::{MOST_COLUMNS, TOP_ROWS};
use super::slips::refuse_slipped;
use super::{DateOrder, DecimalMark, Field, Row, cells};
use crate::base::input::{Country, Email};
use crate::{Error, Result};

const ROWS_SAMPLED: usize = 200;
const SAMPLES_SHOWN: usize = 3;

/// What the owner says about a file. Whatever is left out is worked out from it.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportChoices)]
pub struct Choices {
    /// For each column in turn its field, or `null` to leave it out.
    pub fields: Option<Vec<Option<Field>>>,
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    /// Of phone numbers without a country code. The vendor's, by default.
    pub country: Option<Country>,
    /// Of a CSV file, as `windows-1250` or `macintosh`.
    #[schema(max_length = 40)]
    pub encoding: Option<String>,
    /// Of an xlsx file.
    #[schema(max_length = 100)]
    pub sheet: Option<String>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportColumn)]
pub struct Column {
    /// Empty if it has none.
    pub heading: String,
    #[schema(required)]
    pub field: Option<Field>,
    /// Its first few values.
    pub samples: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportLayout)]
pub struct Layout {
    pub columns: Vec<Column>,
    /// As chosen, or as the file's own dates prove. While `null`, a date that could be either is left out.
    #[schema(required)]
    pub date_order: Option<DateOrder>,
    /// Likewise. While `null`, a row with a balance such as `1.234` is refused.
    #[schema(required)]
    pub decimal_mark: Option<DecimalMark>,
    pub country: Country,
    /// The code page that was taken for a file that is not in Unicode. Names with accents show whether it is right.
    #[schema(required)]
    pub assumed_encoding: Option<String>,
    /// Of an xlsx file: the sheet that was read, and all of them.
    #[schema(required)]
    pub sheet: Option<String>,
    pub sheets: Vec<String>,
}

impl Layout {
    /// Takes the headings, and whatever is above them, off `rows`.
    pub(super) fn find(rows: &mut Vec<Row>, choices: &Choices, home: &Country) -> Result<Self> {
        let country = choices.country.clone().unwrap_or_else(|| home.clone());
        let heading_row = take_headings(rows, &country);
        let headings: Vec<_> =
            heading_row.iter().flat_map(Row::cells).map(|cell| bare(cell).to_owned()).collect();
        // Columns that have no heading and yet are there throughout are the sheet's own.
        let throughout = |size: fn(&Row) -> usize| {
            let least = rows.iter().take(ROWS_SAMPLED).map(size).min().filter(|_| rows.len() > 1);
            match &heading_row {
                Some(heading_row) => size(heading_row).max(least.unwrap_or(0)),
                None => rows.iter().map(size).max().unwrap_or(0),
            }
        };
        let (width, with_empty_cells) = (throughout(|row| row.cells().count()), throughout(|row| row.width));
        refuse_slipped(rows, width, with_empty_cells);
        let values: Vec<Vec<&str>> =
            (0..width).map(|column| values_in(rows, column).take(ROWS_SAMPLED).collect()).collect();
        let fields = match &choices.fields {
            Some(fields) => chosen(fields, width)?,
            None => guessed(&headings, &values, &country),
        };
        let shown = |text: &str| text.chars().take(60).collect::<String>();
        let columns = fields.into_iter().zip(&values).enumerate().map(|(index, (field, values))| Column {
            heading: headings.get(index).map_or_else(String::new, |heading| shown(heading)),
            field,
            samples: values.iter().take(SAMPLES_SHOWN).map(|value| shown(value)).collect(),
        });
        let mut layout = Self {
            columns: columns.collect(),
            date_order: None,
            decimal_mark: None,
            country,
            assumed_encoding: None,
            sheet: None,
            sheets: Vec::new(),
        };
        let dates = [Field::Birthday, Field::LastVisit, Field::JoinedAt];
        layout.date_order =
            choices.date_order.or_else(|| layout.proven(rows, &dates, dates::date_order_shown_by));
        let balances = [Field::Stamps, Field::Rewards, Field::Points];
        layout.decimal_mark = (choices.decimal_mark)
            .or_else(|| layout.proven(rows, &balances, numbers::decimal_mark_shown_by))
            .or_else(|| layout.proven_by_grouping(rows, &balances));
        Ok(layout)
    }

    /// Without this, nobody can be imported.
    pub fn has_contact(&self) -> bool {
        self.columns.iter().any(|column| column.field.is_some_and(Field::is_contact))
    }

    pub(super) fn columns_of(&self, field: Field) -> impl Iterator<Item = usize> {
        self.columns
            .iter()
            .enumerate()
            .filter(move |(_, column)| column.field == Some(field))
            .map(|(index, _)| index)
    }

    /// A column that shows `40` keeps no zeros after a decimal mark, so the mark in its `1,250` groups thousands.
    fn proven_by_grouping(&self, rows: &[Row], fields: &[Field]) -> Option<DecimalMark> {
        let is_plain = |cell: &str| cell.parse::<u16>().is_ok_and(|number| number > 0);
        let has_plain =
            |field: &Field| self.columns_of(*field).any(|column| values_in(rows, column).any(is_plain));
        let with_plain: Vec<_> = fields.iter().copied().filter(has_plain).collect();
        self.proven(rows, &with_plain, |cell| match cell.as_bytes() {
            [.., b',', _, _, b'0'] => Some(DecimalMark::Point),
            [.., b'.', _, _, b'0'] => Some(DecimalMark::Comma),
            _ => None,
        })
    }

    /// What some cells of `fields` show, if no other shows the opposite.
    fn proven<T: PartialEq>(
        &self,
        rows: &[Row],
        fields: &[Field],
        shown_by: fn(&str) -> Option<T>,
    ) -> Option<T> {
        let columns = fields.iter().flat_map(|field| self.columns_of(*field));
        let mut shown = columns.flat_map(|column| values_in(rows, column)).filter_map(shown_by);
        shown.next().filter(|first| shown.all(|other| other == *first))
    }
}

fn values_in(rows: &[Row], column: usize) -> impl Iterator<Item = &str> {
    rows.iter().filter_map(move |row| row.cells().nth(column)).map(bare).filter(|cell| !says_nothing(cell))
}

fn is_email(cell: &str) -> bool {
    cell.contains('@') && Email::parse(cell).is_ok()
}

fn is_phone(cell: &str, country: &Country) -> bool {
    let is_long = cell.chars().filter(char::is_ascii_digit).count() >= 8;
    is_long
        && dates::date(cell, Some(DateOrder::DayFirst)).is_err()
        && cells::phone(cell, Some(country)).is_ok()
}

/// The headings are the row that names the most fields, or else the first that is as wide as the list, unless that
/// already holds a member. A title is narrow.
fn take_headings(rows: &mut Vec<Row>, country: &Country) -> Option<Row> {
    let filled = |row: &Row| row.cells().map(bare).filter(|cell| !cell.is_empty()).count();
    let named = |row: &Row| row.cells().filter(|cell| cell.len() < 60 && !meanings(cell).is_empty()).count();
    let holds_member =
        |row: &Row| row.cells().map(bare).any(|cell| is_email(cell) || is_phone(cell, country));
    let top = || rows.iter().take(TOP_ROWS).enumerate();
    let widest = top().map(|(_, row)| filled(row)).max().unwrap_or(0);
    let wide = || top().filter(|(_, row)| filled(row) * 2 > widest || named(row) > 1 || holds_member(row));
    // A letterhead can hold the shop's own number, so only a wide row ends the search.
    let above_members = wide().take_while(|(_, row)| !holds_member(row) || filled(row) * 2 <= widest);
    let holds_values = |row: &Row| {
        row.cells()
            .map(bare)
            .any(|cell| cell.contains('@') || cell.starts_with(|c: char| c == '+' || c.is_ascii_digit()))
    };
    let candidates =
        above_members.filter(|(_, row)| !holds_member(row) && (named(row) > 0 || !holds_values(row)));
    let (index, _) = candidates.min_by_key(|(_, row)| std::cmp::Reverse((named(row), filled(row))))?;
    rows.drain(..=index).next_back()
}

fn chosen(fields: &[Option<Field>], width: usize) -> Result<Vec<Option<Field>>> {
    if fields.len() != width || width > MOST_COLUMNS {
        return Err(Error::invalid(
            "fields",
            format!("The file has {width} columns. Give a field, or null, for each."),
        ));
    }
    let mut seen = HashSet::new();
    match fields.iter().flatten().find(|field| !field.takes_several_columns() && !seen.insert(**field)) {
        Some(field) => {
            Err(Error::invalid("fields", format!("Two columns are {}.", serde_json::json!(field))))
        }
        None => Ok(fields.to_vec()),
    }
}

fn guessed(headings: &[String], values: &[Vec<&str>], country: &Country) -> Vec<Option<Field>> {
    let mut candidates = Vec::new();
    for (column, (heading, values)) in headings.iter().zip(values).enumerate() {
        let fitting =
            meanings(heading).into_iter().filter(|(field, _)| fits(*field, heading, headings, values));
        // An empty column yields to a filled one of the same meaning.
        candidates.extend(fitting.map(|(field, rank)| (values.is_empty(), rank, column, field)));
    }
    candidates.sort_by_key(|(is_empty, rank, column, _)| (*is_empty, *rank, *column));
    let mut fields = vec![None; values.len()];
    for (_, _, column, field) in candidates {
        let field = match field {
            Field::Phone if fields.contains(&Some(field)) => Field::OtherPhone,
            Field::Email if fields.contains(&Some(field)) => Field::OtherEmail,
            _ if fields.contains(&Some(field)) && !field.takes_several_columns() => continue,
            _ => field,
        };
        fields.get_mut(column).into_iter().for_each(|slot| *slot = slot.or(Some(field)));
    }

    // "Nom" beside "Prénom" is the family name, and "Nombre" beside "Apellidos" the given one.
    let half = match [Field::FirstName, Field::LastName].map(|half| fields.contains(&Some(half))) {
        [true, false] => Field::LastName,
        [false, true] => Field::FirstName,
        _ => Field::Name,
    };
    let is_one_word = |column: usize| {
        values.get(column).is_some_and(|it| !it.is_empty() && half_or_more(it, |name| !name.contains(' ')))
    };
    if let Some((_, field)) =
        fields.iter_mut().enumerate().find(|(column, it)| **it == Some(Field::Name) && is_one_word(*column))
    {
        *field = Some(half);
    }
    guess_from_values(&mut fields, values, country, headings.is_empty());
    fields
}

fn half_or_more(values: &[&str], is_such: impl Fn(&str) -> bool) -> bool {
    values.iter().filter(|cell| is_such(cell)).count() * 2 >= values.len()
}

/// Some headings mean a field only in some files.
fn fits(field: Field, heading: &str, headings: &[String], values: &[&str]) -> bool {
    let has = |names: &str| headings.iter().any(|heading| cells::is_among(&simplified(heading), names));
    match (field, simplified(heading).as_str()) {
        (Field::Country, _) => half_or_more(values, |cell| countries::country(cell).is_some()),
        (Field::MemberId, _) => values.iter().all(|cell| uuid::Uuid::try_parse(cell).is_ok()),
        (Field::ExternalId, "memberid") => values.iter().any(|cell| uuid::Uuid::try_parse(cell).is_err()),
        (Field::EmailConsent, "status") => {
            values.iter().any(|cell| cell.to_lowercase().contains("subscribed"))
        }
        // Mailchimp keeps this in its lists of those who have since unsubscribed or bounced.
        (Field::EmailConsent, "confirmtime") => !has("unsubtime cleantime status emailmarketingstatus"),
        (Field::Fields, _) => values.iter().all(|cell| cell.starts_with('[')),
        (Field::Address, _) => !values.iter().any(|cell| is_email(cell)),
        _ => true,
    }
}

fn guess_from_values(
    fields: &mut [Option<Field>],
    values: &[Vec<&str>],
    country: &Country,
    is_headless: bool,
) {
    let has_contact = fields.iter().flatten().any(|field| field.is_contact());
    let mut assign = |field: Field, looks_like: &dyn Fn(&str) -> bool| {
        let mostly =
            |values: &[&str]| values.iter().filter(|cell| looks_like(cell)).count() * 2 > values.len();
        let is_taken = fields.contains(&Some(field));
        let found = fields
            .iter_mut()
            .zip(values)
            .find(|(slot, values)| !is_taken && slot.is_none() && mostly(values));
        found.into_iter().for_each(|(slot, _)| *slot = Some(field));
    };
    assign(Field::Email, &is_email);
    // Beside known headings, a column of bare digits is more often some id.
    assign(Field::Phone, &|cell| (!has_contact || cell.starts_with(['+', '('])) && is_phone(cell, country));
    if is_headless {
        assign(Field::Name, &|cell| cell.chars().all(|c| c.is_alphabetic() || " .'’-".contains(c)));
    }
}
