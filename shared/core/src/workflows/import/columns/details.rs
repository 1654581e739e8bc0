//! Dates, ids and the other columns that can be left out, and filled in by a later import.

use super::{Candidate, Chooser, Doubt, Field, cells};
use crate::workflows::import::words::Word::{self, *};
use crate::workflows::import::words::simplified;

/// A heading means the field if it has a word from each of `needs`, and no others but those in `allows`.
struct Rule {
    field: Field,
    needs: &'static [&'static [Word]],
    allows: &'static [Word],
}

const fn rule(field: Field, needs: &'static [&'static [Word]], allows: &'static [Word]) -> Rule {
    Rule { field, needs, allows }
}

/// Of a field's rules, the earliest that some column meets wins.
const RULES: [Rule; 18] = [
    rule(Field::Birthday, &[&[Birth]], &[Date]),
    rule(Field::LastVisit, &[&[Last], &[Visit]], &[Date]),
    rule(Field::LastVisit, &[&[Last], &[Stamps]], &[Date]),
    rule(Field::JoinedAt, &[&[Joined]], &[Date]),
    rule(Field::JoinedAt, &[&[First], &[Visit]], &[Date]),
    rule(Field::Country, &[&[Country], &[Phone, Mobile]], &[Number]),
    rule(Field::Country, &[&[Country], &[Number]], &[Billing, Address]),
    rule(Field::Country, &[&[Country]], &[]),
    rule(Field::Country, &[&[Country]], &[Billing, Address, Primary, Secondary]),
    rule(Field::Language, &[&[Language]], &[Primary, Number]),
    rule(Field::Address, &[&[Address]], &[Full]),
    rule(Field::Household, &[&[Household]], &[]),
    rule(Field::RewardTitles, &[&[Rewards], &[Titles, Name]], &[Current]),
    rule(Field::ExternalId, &[&[External], &[Id]], &[]),
    rule(Field::ExternalId, &[&[Customer], &[Id]], &[]),
    rule(Field::ExternalId, &[&[Customer], &[Number, No]], &[]),
    rule(Field::ExternalId, &[&[Reference]], &[]),
    rule(Field::ExternalId, &[&[External], &[Number, No]], &[]),
];

fn fits(field: Field, column: &Candidate) -> bool {
    match field {
        Field::Country => column.fits(|cell| cells::country(cell).is_some()),
        Field::Address => !column.any(cells::is_email),
        _ if Field::DATES.contains(&field) => column.values.is_empty() || column.any(cells::resembles_date),
        _ => true,
    }
}

impl Chooser<'_> {
    pub(super) fn choose_details(&mut self) {
        for column in self.free() {
            let field = match simplified(column.heading).as_str() {
                "memberid" if column.values.iter().all(|cell| uuid::Uuid::try_parse(cell).is_ok()) => {
                    Field::MemberId
                }
                "fields" if column.values.iter().all(|cell| cell.starts_with('[')) => Field::Fields,
                _ => continue,
            };
            if self.release(field) {
                self.take(column, field);
            }
        }
        for Rule { field, needs, allows } in RULES {
            let is_meant = |column: &&Candidate| {
                needs.iter().all(|words| column.words.has(words))
                    && column.words.are_among(&[needs, &[allows]].concat())
                    && fits(field, column)
            };
            let mut found: Vec<_> = self.free().into_iter().filter(is_meant).collect();
            found.sort_by_key(|column| column.is_empty);
            let is_held = self.guess.fields.contains(&Some(field));
            if let Some((best, rest)) = found.split_first().filter(|(it, _)| !(it.is_empty && is_held))
                && self.release(field)
            {
                self.take_unless_rivalled(field, best, if field == Field::Birthday { rest } else { &[] });
            }
        }
        for column in self.free() {
            let is_birthday = column.words.has(&[Birth]) && !column.words.is_about_another();
            if is_birthday && column.mostly(cells::resembles_date) && !self.has(Field::Birthday) {
                self.ask(Doubt::UnclearHeading, column, &[Field::Birthday], false);
            }
        }
    }
}
