//! Choosing what each column holds.
//!
//! A column is taken only when every word of its heading is understood as describing the customer, and its values fit.
//! Anything less becomes a [`Question`], or is left out if the words show it to be something else.

mod balances;
mod consents;
mod contacts;
mod details;
mod names;

use super::cells::{self, bare, says_nothing};
use super::field::Field;
use super::question::{Doubt, Question};
use super::sheet::{Row, UNCALCULATED};
use super::table::Table;
use super::words::Words;
use crate::base::input::Country;

pub(super) use consents::opt_out_field;

const VALUES_SAMPLED: usize = 200;
const VALUES_SHOWN: usize = 3;

pub(super) struct Guess {
    pub fields: Vec<Option<Field>>,
    pub questions: Vec<Question>,
    /// Each column's first few values.
    pub samples: Vec<Vec<String>>,
}

pub(super) fn guess(table: &Table, country: &Country) -> Guess {
    let all = candidates(table);
    let samples = all.iter().map(|column| column.shown.clone()).collect();
    let guess = Guess { fields: vec![None; all.len()], questions: Vec::new(), samples };
    let mut chooser = Chooser { all: &all, rows: &table.rows, country, guess };
    if table.is_own_export() {
        chooser.take_own_columns();
    }
    // Those whose values are the most telling go first.
    chooser.choose_contacts();
    chooser.choose_consents();
    chooser.choose_balances();
    chooser.choose_details();
    chooser.choose_names();
    chooser.ask_about_other_flags();
    chooser.ask_about_other_numbers();
    chooser.guess
}

/// In one pass, since a wide list has many columns with next to nothing in them.
fn candidates(table: &Table) -> Vec<Candidate<'_>> {
    let mut all: Vec<_> = (table.headings.iter().enumerate())
        .map(|(index, heading)| Candidate {
            index,
            heading,
            words: Words::of(heading),
            values: Vec::new(),
            shown: Vec::new(),
            is_empty: true,
            counts_any: false,
        })
        .collect();
    for row in &table.rows {
        let wanted = all
            .iter_mut()
            .zip(row.cells())
            .filter(|(it, _)| !it.counts_any || it.values.len() < VALUES_SAMPLED);
        for (column, cell) in
            wanted.map(|(column, cell)| (column, bare(cell))).filter(|it| !says_nothing(it.1))
        {
            column.is_empty = false;
            column.counts_any |= !cell.chars().all(|c| "0.,".contains(c));
            if column.shown.len() < VALUES_SHOWN {
                column.shown.push(cells::shown(cell));
            }
            if cell != UNCALCULATED && column.values.len() < VALUES_SAMPLED {
                column.values.push(cell);
            }
        }
    }
    all
}

struct Candidate<'a> {
    index: usize,
    heading: &'a str,
    words: Words,
    /// The first few that say something.
    values: Vec<&'a str>,
    shown: Vec<String>,
    is_empty: bool,
    /// Some value is more than zeros.
    counts_any: bool,
}

impl Candidate<'_> {
    fn any(&self, is_such: impl Fn(&str) -> bool) -> bool {
        self.values.iter().any(|cell| is_such(cell))
    }

    fn mostly(&self, is_such: impl Fn(&str) -> bool) -> bool {
        !self.values.is_empty() && self.fits(is_such)
    }

    /// As `mostly`, but also if there are no values.
    fn fits(&self, is_such: impl Fn(&str) -> bool) -> bool {
        self.values.iter().filter(|cell| is_such(cell)).count() * 2 >= self.values.len()
    }

    fn holds_flags(&self) -> bool {
        let flags = self.values.iter().filter(|cell| cells::flag(cell).is_some()).count();
        flags * 10 > self.values.len() * 8
    }
}

struct Chooser<'a> {
    all: &'a [Candidate<'a>],
    rows: &'a [Row],
    country: &'a Country,
    guess: Guess,
}

impl<'a> Chooser<'a> {
    /// The columns that are neither taken nor asked about.
    fn free(&self) -> Vec<&'a Candidate<'a>> {
        let is_asked = |index| self.guess.questions.iter().any(|question| question.columns.contains(index));
        let all = self.all.iter().zip(&self.guess.fields);
        all.filter(|(column, field)| field.is_none() && !is_asked(&column.index)).map(|it| it.0).collect()
    }

    fn take(&mut self, column: &Candidate, field: Field) {
        self.guess.fields.get_mut(column.index).into_iter().for_each(|slot| *slot = Some(field));
    }

    fn ask(&mut self, doubt: Doubt, column: &Candidate, fields: &[Field], required: bool) {
        self.guess.questions.push(Question::new(doubt, &[column.index], fields, required));
    }

    /// The first of them that has values.
    fn holder(&self, is_wanted: impl Fn(Field) -> bool) -> Option<&'a Candidate<'a>> {
        let mut all = self.all.iter().zip(&self.guess.fields);
        all.find(|(column, field)| !column.is_empty && field.is_some_and(&is_wanted)).map(|it| it.0)
    }

    fn has(&self, field: Field) -> bool {
        self.holder(|held| held == field).is_some()
    }

    /// The cells of two columns, for each row in which the second says something.
    fn pairs(
        &self,
        one: &Candidate,
        other: &Candidate,
    ) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let cell = |row: &'a Row, index| row.cells().nth(index).map_or("", bare);
        let (one, other) = (one.index, other.index);
        self.rows.iter().map(move |row| (cell(row, one), cell(row, other))).filter(|it| !says_nothing(it.1))
    }

    fn adds_to(&self, one: &Candidate, other: &Candidate) -> bool {
        self.pairs(one, other).any(|(one, other)| one != other)
    }

    /// Gives `field` to `best`, for the preview, and asks if any of `rivals` says otherwise.
    fn take_unless_rivalled(&mut self, field: Field, best: &Candidate, rivals: &[&Candidate]) {
        self.take(best, field);
        let differing = rivals.iter().filter(|rival| self.adds_to(best, rival)).map(|rival| rival.index);
        let mut columns: Vec<_> = differing.chain([best.index]).collect();
        columns.sort_unstable();
        if columns.len() > 1 {
            self.guess.questions.push(Question::new(Doubt::Competing, &columns, &[field], true));
        }
    }

    fn take_own_columns(&mut self) {
        for column in self.all {
            let field = serde_json::from_value(column.heading.into()).ok();
            if let Some(field) = field.filter(|field| !self.guess.fields.contains(&Some(*field))) {
                self.take(column, field);
            }
        }
    }

    /// Takes `field` from an empty column, if need be. Says whether it is free.
    fn release(&mut self, field: Field) -> bool {
        let is_free = !self.has(field);
        self.guess.fields.iter_mut().filter(|it| is_free && **it == Some(field)).for_each(|it| *it = None);
        is_free
    }
}
