//! A name in one column, or in its parts.

use super::{Candidate, Chooser, Doubt, Field, cells};
use crate::model::member::folded;
use crate::workflows::import::words::Word::{self, *};

const PARTS: [Word; 6] = [Name, GivenName, MiddleName, FamilyName, First, Last];
/// Each makes a column less likely to be the name that the customer goes by.
const QUALIFIERS: [Word; 4] = [Contact, Second, Billing, Display];
const ROWS_COMPARED: usize = 200;

fn meaning(column: &Candidate) -> Option<Field> {
    let words = &column.words;
    let is_bare = words.are_among(&[&[First, Last, Contact]]);
    let part = |own, place| words.has(&[own]) || (words.has(&[place]) && (is_bare || words.has(&[Name])));
    Some(match (part(GivenName, First), part(FamilyName, Last)) {
        (true, true) => Field::Name,
        // "Nombre y apellidos", or "Nom et prénom".
        (true, _) | (_, true) if words.has(&[Name]) && !words.has(&[First, Last]) => Field::Name,
        (true, _) if words.has(&[Second]) => Field::MiddleName,
        (true, _) => Field::FirstName,
        (_, true) => Field::LastName,
        _ if part(MiddleName, Second) => Field::MiddleName,
        _ if words.has(&[Name]) || (is_bare && words.has(&[Customer, Contact])) => Field::Name,
        _ => return None,
    })
}

fn rank(column: &Candidate) -> (bool, Option<usize>, bool, bool) {
    let qualifier = QUALIFIERS.iter().rposition(|word| column.words.has(&[*word]));
    (column.is_empty, qualifier, !column.words.has(&PARTS), !column.words.has(&[Full]))
}

impl<'a> Chooser<'a> {
    pub(super) fn choose_names(&mut self) {
        let named =
            self.free().into_iter().filter(|it| !it.words.is_about_another() && it.fits(cells::is_name));
        let (mut certain, unclear): (Vec<_>, Vec<_>) = named
            .filter_map(|column| Some((column, meaning(column)?)))
            .partition(|(column, _)| column.words.are_among(&[&PARTS, &QUALIFIERS, &[Full, Primary]]));
        certain.sort_by_key(|(column, _)| rank(column));
        for field in [Field::Name, Field::FirstName, Field::MiddleName, Field::LastName] {
            let found: Vec<_> = certain.iter().filter(|it| it.1 == field).map(|it| it.0).collect();
            if let Some((best, rest)) = found.split_first().filter(|_| self.release(field)) {
                let rivals: Vec<_> = rest.iter().copied().filter(|it| rank(it) == rank(best)).collect();
                self.take_unless_rivalled(field, best, &rivals);
                let second_surname =
                    rest.iter().find(|it| field == Field::LastName && it.words.has(&[Second]));
                second_surname.into_iter().for_each(|column| self.take(column, field));
            }
        }
        self.weigh_name_against_parts();
        for (column, field) in unclear {
            let is_missing = match field {
                Field::Name => !self.has_name(),
                _ => !self.has(field) && !self.has(Field::Name),
            };
            if is_missing && !column.is_empty {
                self.ask(Doubt::UnclearHeading, column, &[field], false);
            }
        }
        self.ask_about_odd_names();
        self.ask_about_other_names();
        self.ask_about_the_other_half();
    }

    /// The whole name, the first and the last.
    fn name_columns(&self) -> [Option<&'a Candidate<'a>>; 3] {
        [Field::Name, Field::FirstName, Field::LastName].map(|wanted| self.holder(|field| field == wanted))
    }

    fn has_name(&self) -> bool {
        self.name_columns().iter().any(Option::is_some)
    }

    /// "Nom" beside "Prénom" is the family name, and "Nombre" beside "Apellidos" the given one, unless it repeats them.
    fn weigh_name_against_parts(&mut self) {
        let [name, first, last] = self.name_columns();
        let Some(name) = name else { return };
        let repeats = |part: &Candidate, holds: fn(&str, &str) -> bool| {
            let pairs = self.pairs(name, part).filter(|(whole, _)| !whole.is_empty()).take(ROWS_COMPARED);
            let padded = |text: &str| format!(" {} ", folded(text).replace(',', " "));
            let found: Vec<_> = pairs.map(|(whole, part)| holds(&padded(whole), &padded(part))).collect();
            found.iter().filter(|it| **it).count() * 2 >= found.len()
        };
        let is_qualified = name.words.has(&[Display, Billing]);
        let field = match (first, last) {
            (Some(first), Some(last)) => {
                let is_whole = repeats(first, |whole, part| whole.starts_with(part))
                    && repeats(last, |whole, part| whole.contains(part));
                (is_whole && !is_qualified).then_some(Field::Name)
            }
            (Some(part), None) | (None, Some(part)) if repeats(part, |whole, part| whole.contains(part)) => {
                return;
            }
            (Some(_), None) if name.words.are_among(&[&[Name]]) => Some(Field::LastName),
            (None, Some(_)) if name.words.are_among(&[&[Name]]) => Some(Field::FirstName),
            _ => return,
        };
        if let Some(half) = field.filter(|field| *field != Field::Name) {
            self.release(half);
        }
        self.guess.fields.get_mut(name.index).into_iter().for_each(|slot| *slot = field);
        if field != Some(Field::Name) {
            self.guess.questions.retain(|question| question.fields != [Field::Name]);
        }
    }

    /// The only column that is called "Name" holds something else.
    fn ask_about_odd_names(&mut self) {
        let is_called_name = |it: &&Candidate| it.words.has(&[Name]) && it.words.are_among(&[&[Name, Full]]);
        let found = self.free().into_iter().filter(is_called_name).find(|it| !it.fits(cells::is_name));
        if let Some(column) = found.filter(|_| !self.has_name()) {
            self.ask(Doubt::OddValues, column, &[Field::Name], false);
        }
    }

    /// Words under a heading that is not understood, in a list that seems to have no names.
    fn ask_about_other_names(&mut self) {
        let is_asked = self.guess.questions.iter().any(|question| question.fields == [Field::Name]);
        let is_headless = self.all.iter().all(|column| column.heading.is_empty());
        let only_letters = |cell: &str| cell.chars().all(|c| c.is_alphabetic() || " .'’-".contains(c));
        let found = self.free().into_iter().find(|column| {
            column.words.are_among(&[&[Unknown]])
                && column.mostly(|it| cells::is_name(it) && only_letters(it))
        });
        if let Some(column) = found.filter(|_| !is_asked && !self.has_name()) {
            if is_headless {
                self.take(column, Field::Name);
            }
            self.ask(Doubt::ValuesOnly, column, &[Field::Name], is_headless);
        }
    }

    /// Words under a heading that is not understood, where the missing half of a name would stand.
    fn ask_about_the_other_half(&mut self) {
        let [name, first, last] = self.name_columns();
        let (known, missing) = match (name, first, last) {
            (None, Some(first), None) => (first, Field::LastName),
            (None, None, Some(last)) => (last, Field::FirstName),
            _ => return,
        };
        for column in self.free() {
            let is_unknown = column.words.has(&[Unknown]) && column.words.are_among(&[&[Unknown, Name]]);
            if is_unknown && column.index.abs_diff(known.index) == 1 && column.mostly(cells::is_name) {
                self.ask(Doubt::ValuesOnly, column, &[missing], false);
            }
        }
    }
}
