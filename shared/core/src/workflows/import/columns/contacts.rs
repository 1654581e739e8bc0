//! Phone and email columns. An address opens the member's account, so it must be their own.

use super::{Candidate, Chooser, Doubt, Field, cells};
use crate::base::input::Country;
use crate::workflows::import::words::Word::{self, *};
use crate::workflows::import::words::Words;

struct Kind {
    main: Field,
    other: Field,
    words: &'static [Word],
    /// Meant as one, though perhaps mistyped.
    resembles: fn(&str) -> bool,
    is_one: fn(&str, &Country) -> bool,
}

const PHONES: Kind = Kind {
    main: Field::Phone,
    other: Field::OtherPhone,
    words: &[Phone, Mobile, Sms, Whatsapp],
    resembles: |cell| {
        cell.chars().filter(|c| c.is_numeric()).count() >= 5 && !cell.contains('@') && !cells::is_dated(cell)
    },
    is_one: cells::is_phone,
};
const EMAILS: Kind = Kind {
    main: Field::Email,
    other: Field::OtherEmail,
    words: &[Email],
    resembles: |cell| cell.contains(['@', '＠']),
    is_one: |cell, _| cells::is_email(cell),
};
/// With these, digits that could be dialled are something else.
const NO_ADDRESSES: [Word; 10] = [Unrelated, Aside, Id, Reference, Date, Birth, Stamps, Points, Card, Total];

impl<'a> Chooser<'a> {
    pub(super) fn choose_contacts(&mut self) {
        let doubts = [EMAILS, PHONES].map(|kind| (self.choose_kind(&kind), kind));
        let has_certain = self.holder(Field::is_contact).is_some();
        for (doubts, kind) in doubts {
            for (column, doubt) in doubts {
                match self.holder(|field| field == kind.main) {
                    Some(main) if !self.adds_to(main, column) => {}
                    Some(_) => self.ask(doubt, column, &[kind.other], false),
                    None if has_certain => self.ask(doubt, column, &[kind.main], false),
                    None => {
                        self.release(kind.main);
                        self.take(column, kind.main);
                        self.ask(doubt, column, &[kind.main], true);
                    }
                }
            }
        }
        self.choose_labels();
    }

    /// Takes the columns that are certain, and returns those that are not, the likeliest first.
    fn choose_kind(&mut self, kind: &Kind) -> Vec<(&'a Candidate<'a>, Doubt)> {
        let (mut certain, mut doubts) = (Vec::new(), Vec::new());
        for column in self.free() {
            let words = &column.words;
            if words.is_about_another() || words.has(&[Fax, Label, Display]) {
                continue;
            }
            let resembles = column.any(kind.resembles);
            let is_named = words.has(kind.words)
                || (resembles
                    && words.has(&[Contact])
                    && !words.has(EMAILS.words)
                    && !words.has(PHONES.words));
            let is_one = |cell: &str| cells::several(cell).iter().any(|it| (kind.is_one)(it, self.country));
            match words.preference().filter(|_| is_named) {
                Some(_) if resembles && self.may_be_anothers(column) => {
                    doubts.push((column, Doubt::UnclearHeading))
                }
                Some(rank) if resembles || column.values.is_empty() => certain.push((column, rank)),
                Some(_) if column.mostly(|cell| cells::consent(cell).is_ok()) => {}
                Some(_) => doubts.push((column, Doubt::OddValues)),
                None if !column.mostly(is_one) => {}
                None if is_named => doubts.push((column, Doubt::UnclearHeading)),
                None if words.has(&NO_ADDRESSES) || (words.has(&[Customer]) && words.has(&[Number, No])) => {}
                None => doubts.push((column, Doubt::ValuesOnly)),
            }
        }
        certain.sort_by_key(|(column, rank)| (column.is_empty, *rank));
        if let Some(((best, rank), rest)) = certain.split_first().filter(|_| self.release(kind.main)) {
            // "Home phone" and "Other phone" are both the customer's. Of two called "Phone", one may not be.
            let is_rival = |it: &&(&Candidate, u8)| {
                it.1 == *rank && !it.0.words.has(&[Second, Secondary, Work, Billing])
            };
            let rivals: Vec<_> = rest.iter().filter(is_rival).map(|it| it.0).collect();
            self.take_unless_rivalled(kind.main, best, &rivals);
            certain.retain(|(column, _)| rivals.iter().all(|rival| rival.index != column.index));
        }
        let free = self.free();
        for (column, _) in
            certain.into_iter().filter(|(it, _)| free.iter().any(|free| free.index == it.index))
        {
            self.take(column, kind.other);
        }
        doubts.sort_by_key(|(_, doubt)| {
            [Doubt::ValuesOnly, Doubt::OddValues].iter().position(|it| it == doubt)
        });
        doubts
    }

    /// Its heading is understood, but its place or its values speak against it.
    fn may_be_anothers(&self, column: &Candidate) -> bool {
        let is_shared = column.values.len() > 2 && column.values.windows(2).all(|it| it.first() == it.last());
        let is_second_contact = column.words.has(&[Contact]) && column.words.has(&[Second, Secondary]);
        let is_between = |it: &&Candidate| {
            it.words.has(&[Unrelated]) || (!it.words.is_about_another() && it.any(cells::is_email))
        };
        let before = self.all.iter().take(column.index).rev().find(|it| !is_between(it));
        is_shared || is_second_contact || before.is_some_and(|before| self.names_another(before))
    }

    /// As "Emergency contact" or a second "Name" does, when no heading gives that person's address.
    fn names_another(&self, column: &Candidate) -> bool {
        let is_name = |it: &Candidate| {
            it.mostly(cells::is_name)
                && !it.holds_flags()
                && it.words.has(&[Name, GivenName, Customer, Contact])
                && !it.words.has(&[Not, OptOut, Unrelated, Label, Status])
        };
        if column.words.has(&[Kin]) {
            let has_own = self
                .all
                .iter()
                .any(|it| it.words.has(&[Kin]) && (it.any(PHONES.resembles) || it.any(EMAILS.resembles)));
            return column.mostly(cells::is_name) && !has_own;
        }
        let mut earlier =
            self.all.iter().take(column.index).filter(|it| is_name(it) && !it.words.is_about_another());
        is_name(column)
            && earlier.any(|it| {
                it.words == column.words
                    || (column.words.has(&[Contact, Secondary]) && !it.words.has(&[Contact]))
            })
    }

    fn choose_labels(&mut self) {
        for column in self.free() {
            let is_label = column.words.has(&[Label])
                && column.words.are_among(&[PHONES.words, EMAILS.words, &[Label, Number, Primary, Second]]);
            let is_telling = column.words.has(PHONES.words)
                || column.words.has(EMAILS.words)
                || column.any(|cell| Words::of(cell).has(&[Fax, Mobile]));
            if is_label && is_telling {
                self.take(column, Field::Label);
            }
        }
    }
}
