//! How a list is laid out: what each column holds, how it writes dates and numbers, and what is still in doubt.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cells::{self, DateOrder, DecimalMark};
use super::columns;
use super::field::Field;
use super::question::{Doubt, Question};
use super::sheet::MOST_COLUMNS;
use super::table::Table;
use super::words::{Word, Words};
use crate::base::input::Country;
use crate::base::language::Language;
use crate::{Error, Result};

/// What the owner says about a file. Whatever is left out is worked out from it.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportChoices)]
pub struct Choices {
    /// For each column in turn its field, or `null` to leave it out.
    pub fields: Option<Vec<Option<Field>>>,
    /// The columns of `fields` that the owner has decided on, from 0. Questions about the others stay open. By default,
    /// all of them.
    pub decided: Option<Vec<u16>>,
    /// For the columns whose own dates do not prove it.
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    /// Of phone numbers without a country code. The vendor's, by default.
    pub country: Option<Country>,
    /// Of a CSV file, as `windows-1250` or `macintosh`.
    #[schema(max_length = 40)]
    pub encoding: Option<String>,
    /// Of a workbook.
    #[schema(max_length = 100)]
    pub sheet: Option<String>,
    /// Joins all the sheets that hold lists into one.
    #[serde(default)]
    pub all_sheets: bool,
    /// Of each row's `reason`, and of the import's `problem`. The vendor's, by default.
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
}

impl Choices {
    pub(super) fn decides(&self, column: usize) -> bool {
        self.fields.is_some()
            && self.decided.as_ref().is_none_or(|decided| decided.iter().any(|it| usize::from(*it) == column))
    }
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
    /// As its own dates prove.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    /// The place of the column that holds its label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub labelled_by: Option<usize>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportLayout)]
pub struct Layout {
    pub columns: Vec<Column>,
    /// As chosen, or as all the date columns prove. While this and its column's are `null`, a date that could be either is
    /// left out.
    #[schema(required)]
    pub date_order: Option<DateOrder>,
    /// As chosen, or as the balances prove. While `null`, a row with a balance such as `1.234` is refused.
    #[schema(required)]
    pub decimal_mark: Option<DecimalMark>,
    pub country: Country,
    /// The code page that was taken for a file that is not in Unicode. Names with accents show whether it is right.
    #[schema(required)]
    pub assumed_encoding: Option<String>,
    /// Of a workbook: the sheet that was read, unless several were joined, and all of them.
    #[schema(required)]
    pub sheet: Option<String>,
    pub sheets: Vec<String>,
    /// What is still in doubt. Where an answer is required, `columns` may show the likeliest one.
    #[serde(default)]
    #[schema(required)]
    pub questions: Vec<Question>,
    /// The file has the columns of our own export, so its text is taken letter for letter.
    #[serde(default)]
    pub is_own_export: bool,
    /// Of each row's `reason`.
    #[serde(default)]
    pub language: Language,
}

impl Layout {
    pub(super) fn of(table: &Table, choices: &Choices, country: &Country) -> Result<Self> {
        let guess = columns::guess(table, country);
        let fields = match &choices.fields {
            Some(fields) => chosen(fields, table.headings.len())?,
            None => guess.fields,
        };
        let column = |((field, heading), samples): ((Option<Field>, &String), Vec<String>)| Column {
            heading: cells::shown(heading),
            field,
            samples,
            date_order: None,
            labelled_by: None,
        };
        let mut layout = Self {
            columns: fields.into_iter().zip(&table.headings).zip(guess.samples).map(column).collect(),
            date_order: None,
            decimal_mark: None,
            country: country.clone(),
            assumed_encoding: None,
            sheet: None,
            sheets: Vec::new(),
            questions: Vec::new(),
            is_own_export: table.is_own_export(),
            language: choices.language.unwrap_or_default(),
        };
        let open = guess.questions.into_iter().filter_map(|it| it.remaining(choices, &layout.columns));
        layout.ask(open.collect::<Vec<_>>());
        layout.pair_labels();
        layout.find_date_orders(table, choices.date_order);
        layout.decimal_mark = choices.decimal_mark.or_else(|| layout.proven_decimal_mark(table));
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

    pub(super) fn date_order_of(&self, field: Field) -> Option<DateOrder> {
        self.columns.iter().find(|column| column.field == Some(field))?.date_order.or(self.date_order)
    }

    /// Google puts a label before its address, and Outlook after. "Phone 2 - Label" belongs with "Phone 2 - Value".
    fn pair_labels(&mut self) {
        let traits = |column: &Column| {
            let digits = column.heading.replace(|c: char| !c.is_ascii_digit(), "");
            (digits, Words::of(&column.heading).has(&[Word::Email]))
        };
        for label in self.columns_of(Field::Label).collect::<Vec<_>>() {
            let own = self.columns.get(label).map(traits);
            let is_free = |it: &Column| it.field.is_some_and(Field::is_contact) && it.labelled_by.is_none();
            let beside = self.columns.iter_mut().enumerate().filter(|(index, _)| index.abs_diff(label) == 1);
            let mut found = beside.map(|it| it.1).filter(|it| is_free(it) && Some(traits(it)) == own);
            found.next().into_iter().for_each(|column| column.labelled_by = Some(label));
        }
    }

    /// One program's last visits and a person's typed birthdays often differ, so no column speaks for another.
    fn find_date_orders(&mut self, table: &Table, chosen: Option<DateOrder>) {
        let (mut proven, mut unproven) = (Vec::new(), Vec::new());
        for index in Field::DATES.into_iter().flat_map(|field| self.columns_of(field)) {
            match agreed(table.values(index).filter_map(cells::date_order_shown_by)) {
                Some(order) => proven.push((index, order)),
                None if table.values(index).any(cells::needs_date_order) => unproven.push(index),
                None => {}
            }
        }
        // With no column in doubt, the owner can only mean to overrule what the dates seemed to prove.
        if unproven.is_empty() && chosen.is_some() {
            proven.clear();
        }
        for (index, order) in &proven {
            self.columns.get_mut(*index).into_iter().for_each(|column| column.date_order = Some(*order));
        }
        self.date_order = chosen.or(agreed(proven.iter().map(|it| it.1)).filter(|_| unproven.is_empty()));
        if self.date_order.is_none() && !unproven.is_empty() {
            self.ask([Question::new(Doubt::DateOrder, &unproven, &[], false)]);
        }
    }

    fn proven_decimal_mark(&self, table: &Table) -> Option<DecimalMark> {
        let columns = || Field::BALANCES.into_iter().flat_map(|field| self.columns_of(field));
        // A column that shows `40` keeps no zeros after a decimal mark, so the mark in its `1,250` groups thousands.
        let is_plain = |cell: &str| cell.parse::<u16>().is_ok_and(|number| number > 0);
        let with_plain = columns().filter(|index| table.values(*index).any(is_plain));
        let by_grouping =
            with_plain.flat_map(|index| table.values(index)).filter_map(|cell| match cell.as_bytes() {
                [.., b',', _, _, b'0'] => Some(DecimalMark::Point),
                [.., b'.', _, _, b'0'] => Some(DecimalMark::Comma),
                _ => None,
            });
        let shown = columns().flat_map(|index| table.values(index)).filter_map(cells::decimal_mark_shown_by);
        agreed(shown).or_else(|| agreed(by_grouping))
    }
}

/// What some show, if no other shows the opposite.
fn agreed<T: PartialEq>(mut shown: impl Iterator<Item = T>) -> Option<T> {
    shown.next().filter(|first| shown.all(|other| other == *first))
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
