//! Stamps, points and rewards. A balance comes in only once, so a doubt about one stops the import.

use super::{Candidate, Chooser, Doubt, Field, Question, cells};
use crate::workflows::import::words::Word::{self, *};

const WORDING: [Word; 5] = [Loyalty, Rewards, Number, No, Name];
const HELD_NOW: [Word; 2] = [Current, Balance];
/// A reward that was redeemed took at least this many stamps.
const SMALLEST_USUAL_CARD: u64 = 3;

/// How well a heading says "what the customer has now", from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Current,
    Plain,
    OddValues,
    Unclear,
    Total,
    Lifetime,
}

fn fit(column: &Candidate, subject: Word) -> Option<Fit> {
    let words = &column.words;
    // Stamps that are left may be those still to collect.
    let held_now: &[Word] = if subject == Stamps { &HELD_NOW } else { &[Current, Balance, Remaining] };
    let is_current = words.has(held_now) && words.are_among(&[&[subject, Total, Card], held_now, &WORDING]);
    let is_understood = is_current || words.are_among(&[&[subject], &WORDING]);
    let is_long = |cell: &str| cell.len() > 3;
    let is_id = words.has(&[Number, No, Id])
        && (words.has(&[Card]) || (subject == Rewards && column.mostly(is_long)));
    match column.fits(cells::is_number) {
        _ if !words.has(&[subject]) || words.has(&[Redeemed, Aside, Date, Titles]) || is_id => None,
        _ if subject == Rewards && words.has(&[Stamps, Points]) => None,
        true if is_current => Some(Fit::Current),
        true if is_understood => Some(Fit::Plain),
        false if is_understood && !words.has(&[Name]) => Some(Fit::OddValues),
        false => None,
        true if !column.counts_any => None,
        true if words.has(&[Lifetime]) => Some(Fit::Lifetime),
        true if words.has(&[Total]) => Some(Fit::Total),
        true => Some(Fit::Unclear),
    }
}

impl Chooser<'_> {
    pub(super) fn choose_balances(&mut self) {
        let subjects = [(Field::Stamps, Stamps), (Field::Points, Points), (Field::Rewards, Rewards)];
        let fits = subjects.map(|(field, subject)| self.choose_balance(field, subject));
        let has_balance = fits.iter().flatten().any(|fit| *fit <= Fit::Plain);
        for question in &mut self.guess.questions {
            // Beside a balance, a count of all the rewards or points there ever were is no more than history.
            let is_history = |index: &usize| {
                let words = self.all.get(*index).map(|column| &column.words);
                question.fields == [Field::Rewards] || words.is_some_and(|words| words.has(&[Lifetime]))
            };
            if question.doubt == Doubt::RunningTotal && has_balance && question.columns.iter().all(is_history)
            {
                question.required = false;
            }
        }
        let open = subjects.iter().zip(fits).take(2).filter(|(_, fit)| *fit != Some(Fit::Current));
        self.ask_about_unnamed_balances(&open.map(|((field, _), _)| *field).collect::<Vec<_>>());
    }

    /// Says how well the best column with any values fits.
    fn choose_balance(&mut self, field: Field, subject: Word) -> Option<Fit> {
        if !self.release(field) {
            return Some(Fit::Current);
        }
        let mut found: Vec<_> =
            self.free().into_iter().filter_map(|it| Some((it, fit(it, subject)?))).collect();
        found.sort_by_key(|(column, fit)| {
            (column.is_empty, *fit, column.heading.to_lowercase() != field.name())
        });
        let (&(best, fit), rest) = found.split_first()?;
        match fit {
            Fit::Current | Fit::Plain => {
                let is_rival = |other: Fit| other == fit || (fit == Fit::Plain && other <= Fit::Unclear);
                let rivals: Vec<_> = rest.iter().filter(|it| is_rival(it.1)).map(|it| it.0).collect();
                let asked = self.guess.questions.len();
                self.take_unless_rivalled(field, best, &rivals);
                if fit == Fit::Plain
                    && asked == self.guess.questions.len()
                    && self.covers_redeemed(best, subject)
                {
                    self.ask(Doubt::RunningTotal, best, &[field], true);
                }
            }
            _ if rest.iter().any(|(other, _)| !other.is_empty) => {
                let columns: Vec<_> = found.iter().filter(|it| !it.0.is_empty).map(|it| it.0.index).collect();
                let doubt = if fit >= Fit::Total { Doubt::RunningTotal } else { Doubt::Competing };
                self.guess.questions.push(Question::new(doubt, &columns, &[field], true));
            }
            // "Reward" is as often the name of a scheme or a prize.
            Fit::OddValues => self.ask(Doubt::OddValues, best, &[field], subject != Rewards),
            Fit::Unclear => self.ask(Doubt::UnclearHeading, best, &[field], true),
            Fit::Total | Fit::Lifetime => self.ask(Doubt::RunningTotal, best, &[field], true),
        }
        (!best.is_empty).then_some(fit)
    }

    /// Whether another column counts what was redeemed, and this one is never less, as a lifetime total would be.
    fn covers_redeemed(&self, column: &Candidate, subject: Word) -> bool {
        let number = |cell| cells::whole_number(cell, None, u32::MAX.into()).ok();
        let has_total = self.all.iter().any(|it| fit(it, subject).is_some_and(|fit| fit >= Fit::Total));
        let counts_redeemed = |other: &&Candidate| {
            let is_bare = other.words.are_among(&[&[Redeemed, Total, Card], &WORDING]);
            other.words.has(&[Redeemed])
                && (other.words.has(&[subject])
                    || (subject == Stamps && is_bare && !other.any(|it| it.contains(['.', ',']))))
                && other.any(|cell| cell.parse::<u64>().is_ok_and(|count| count > 0))
        };
        !has_total
            && self.all.iter().filter(counts_redeemed).any(|other| {
                let each = if other.words.has(&[subject]) { 1 } else { SMALLEST_USUAL_CARD };
                self.pairs(column, other)
                    .all(|(held, redeemed)| number(held) >= number(redeemed).map(|it| it * each))
            })
    }

    /// "Balance" and "On card" say that they are current, but not of what.
    fn ask_about_unnamed_balances(&mut self, fields: &[Field]) {
        let is_settled = fields.len() < 2;
        for column in self.free() {
            let words = &column.words;
            let is_named =
                words.has(&[Balance]) || (words.has(&[Current, Remaining, Loyalty]) && !column.holds_flags());
            let is_bare = words.are_among(&[&HELD_NOW, &[Remaining, Loyalty, Card, Total, Unknown]]);
            if is_named
                && is_bare
                && column.mostly(cells::is_number)
                && column.counts_any
                && !fields.is_empty()
            {
                self.ask(Doubt::UnclearHeading, column, fields, !is_settled);
            }
        }
    }

    /// Small numbers under a heading that is not understood, in a list that seems to have no balance.
    pub(super) fn ask_about_other_numbers(&mut self) {
        let is_balance = |field: &Field| Field::BALANCES.contains(field);
        let is_asked = self.guess.questions.iter().any(|question| question.fields.iter().any(is_balance));
        if is_asked || self.holder(|field| is_balance(&field)).is_some() {
            return;
        }
        for column in self.free() {
            let may_count = (column.words.has(&[Unknown, Visit]) || column.heading.is_empty())
                && column.words.are_among(&[&[Unknown, Visit, Number, No]]);
            // "Valid points" may be the balance, though "Points expiring" is not.
            let is_aside = column.words.has(&[Stamps, Points]) && column.words.has(&[Aside]);
            if (may_count || is_aside)
                && column.mostly(|cell| cell.parse::<u16>().is_ok_and(|count| count < 10_000))
                && column.counts_any
            {
                self.ask(Doubt::ValuesOnly, column, &[Field::Stamps, Field::Points], false);
            }
        }
    }
}
