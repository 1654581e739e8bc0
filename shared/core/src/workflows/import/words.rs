//! What the words of a heading, a label or a sheet's name mean. The vocabulary is in `words.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::model::member::folded;

const LONGEST_TEXT: usize = 1000;
const MOST_WORDS_IN_A_PHRASE: usize = 4;
const MOST_PARTS_IN_A_COMPOUND: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[rustfmt::skip]
pub(super) enum Word {
    Filler, Customer, Contact,
    Name, Full, Display, First, Last, GivenName, MiddleName, FamilyName,
    Phone, Mobile, Sms, Whatsapp, Email, Fax, Number, Value, Label, Primary, Second, Secondary, Billing, Work,
    Address, Country, Language, Household, Id, External, Reference,
    Date, Birth, Joined, Visit,
    Stamps, Points, Rewards, Titles, Balance, Current, Remaining, Loyalty, Card, Total, Lifetime, Redeemed,
    /// Something about a balance or a consent that is not the thing itself, such as when it expires.
    Aside,
    Consent, Subscribed, Agree, Marketing, Newsletter, ConfirmTime, Status, OptOut, Bounced, Not,
    /// Either "not" or "number".
    No,
    Kin,
    /// Anyone else who is not the customer.
    Someone,
    Unrelated,
    Unknown,
}

#[derive(Default)]
struct Vocabulary {
    words: HashMap<&'static str, Word>,
    stems: Vec<(&'static str, Word)>,
}

fn entries() -> impl Iterator<Item = (&'static str, Word)> {
    let lines = include_str!("words.txt").lines().filter(|line| !line.starts_with('#'));
    let mut meaning = Word::Unknown;
    lines.flat_map(str::split_whitespace).filter_map(move |entry| {
        let Some(name) = entry.strip_suffix(':') else { return Some((entry, meaning)) };
        meaning = serde_json::from_value(name.into()).unwrap_or(Word::Unknown);
        None
    })
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let mut vocabulary = Vocabulary::default();
    for (entry, meaning) in entries() {
        match entry.strip_suffix('*') {
            Some(stem) => vocabulary.stems.push((stem, meaning)),
            None => drop(vocabulary.words.insert(entry, meaning)),
        }
    }
    vocabulary
});

impl Vocabulary {
    fn word(&self, text: &str) -> Option<Word> {
        let singular = || self.words.get(text.strip_suffix('s').filter(|it| it.len() > 2)?);
        self.words.get(text).or_else(singular).copied()
    }

    fn stem(&self, text: &str) -> Option<Word> {
        self.stems.iter().find(|(stem, _)| text.starts_with(stem)).map(|(_, meaning)| *meaning)
    }

    /// As `Notfalltelefon` or `emailoptout`.
    fn compound(&self, text: &str, most_parts: usize) -> Option<Vec<Word>> {
        if let Some(word) = self.word(text).or_else(|| self.stem(text)) {
            return (text.len() > 1).then(|| vec![word]);
        }
        let splits = (3..text.len().min(24)).rev().filter_map(|at| text.split_at_checked(at));
        splits.filter(|_| most_parts > 1).find_map(|(start, rest)| {
            Some([vec![self.word(start)?], self.compound(rest, most_parts - 1)?].concat())
        })
    }

    /// A word that is known only in part is not understood, but says what to ask about.
    fn hints(&self, text: &str) -> Vec<Word> {
        let splits = || (1..text.len().min(40)).filter_map(|at| text.split_at_checked(at));
        let hint = |part: &str| {
            let word = self.word(part).filter(|_| part.len() >= 5);
            word.filter(|word| {
                !matches!(word, Word::Unrelated | Word::Aside | Word::Someone | Word::Redeemed)
            })
        };
        let (start, end) = (splits().rev().find_map(|it| hint(it.0)), splits().find_map(|it| hint(it.1)));
        start.into_iter().chain([Word::Unknown]).chain(end).collect()
    }
}

/// Without case, accents, spaces or punctuation.
pub(super) fn simplified(text: &str) -> String {
    folded(text).replace(|c: char| !c.is_alphanumeric(), "")
}

/// Also splits `firstName` and `Phone2`.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in text.chars().take(LONGEST_TEXT) {
        if (before.is_lowercase() && c.is_uppercase()) || before.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(c);
        before = c;
    }
    let text = folded(&spaced).replace('#', " nr ");
    text.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).map(str::to_owned).collect()
}

/// In order, without the fillers.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Words(Vec<Word>);

impl Words {
    pub fn of(heading: &str) -> Self {
        // A form says this of its question, and not of what is asked for.
        Self::read(&heading.replace("(required)", "").replace("(Required)", ""), Vocabulary::hints)
    }

    /// For a note or a tag, in which most words are unknown.
    pub fn of_text(text: &str) -> Self {
        Self::read(text, |_, _| vec![Word::Unknown])
    }

    fn read(text: &str, unknown: fn(&Vocabulary, &str) -> Vec<Word>) -> Self {
        let (vocabulary, tokens, mut words) = (&*VOCABULARY, tokens(text), Vec::new());
        let mut rest = tokens.as_slice();
        while let Some(token) = rest.first() {
            let phrase = (1..=MOST_WORDS_IN_A_PHRASE).rev().find_map(|length| {
                Some((length, vec![*vocabulary.words.get(rest.get(..length)?.concat().as_str())?]))
            });
            let (length, found) = phrase.unwrap_or_else(|| {
                (
                    1,
                    vocabulary
                        .compound(token, MOST_PARTS_IN_A_COMPOUND)
                        .unwrap_or_else(|| unknown(vocabulary, token)),
                )
            });
            words.extend(found.into_iter().filter(|word| *word != Word::Filler));
            rest = rest.get(length..).unwrap_or_default();
        }
        Self(words)
    }

    pub fn has(&self, any_of: &[Word]) -> bool {
        self.0.iter().any(|word| any_of.contains(word))
    }

    /// Whether every word is in one of `lists`, or just says "customer".
    pub fn are_among(&self, lists: &[&[Word]]) -> bool {
        self.0.iter().all(|word| *word == Word::Customer || lists.iter().any(|list| list.contains(word)))
    }

    pub fn is_about_another(&self) -> bool {
        self.has(&[Word::Kin, Word::Someone])
    }

    /// Whether it says what a column of a member list could hold.
    pub fn names_a_field(&self) -> bool {
        use Word::*;
        let is_just_customer = self.has(&[Customer, First, Last]) && self.are_among(&[&[First, Last]]);
        is_just_customer
            || self.has(&[Name, GivenName, FamilyName, Phone, Mobile, Email, Birth, Stamps, Points, Rewards])
            || self.has(&[Consent, Marketing, Newsletter, Address, Country, Language, Id, Visit, Joined])
    }

    /// Whether free text says not to write to someone, as "unsubscribed" and "no emails please" do.
    pub fn opts_out(&self) -> bool {
        use Word::*;
        let subjects = [Contact, Email, Sms, Whatsapp, Marketing, Newsletter, Consent, Subscribed];
        let meant: Vec<_> = self.0.iter().filter(|word| **word != Agree).collect();
        let denies = |pair: &[&Word]| matches!(pair, [Not | No, subject] if subjects.contains(subject));
        self.has(&[OptOut, Bounced]) || meant.windows(2).any(denies)
    }

    /// How good an address with this label or heading is, the best being 0. `None` if it may not be the customer's own.
    pub fn preference(&self) -> Option<u8> {
        use Word::*;
        let kinds = [Phone, Mobile, Sms, Whatsapp, Email, Address, Number, No, Value, Contact, Current];
        self.are_among(&[&kinds, &[Primary, Second, Secondary, Billing, Work]]).then(|| {
            let place = [&[Work][..], &[Billing], &[Secondary], &[Second]].iter().position(|it| self.has(it));
            let kind = [&[Mobile][..], &[Sms], &[Whatsapp], &[Primary]].iter().position(|it| self.has(it));
            let is_mobile = self.has(&[Mobile, Sms, Whatsapp]) && !self.has(&[Work]);
            u8::from(!is_mobile) * 50
                + place.map_or(0, |it| 4 - it as u8) * 10
                + kind.map_or(4, |it| it as u8)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Word::*;
    use super::*;

    #[test]
    fn every_word_has_one_meaning() {
        let mut seen = std::collections::HashSet::new();
        for (entry, meaning) in entries() {
            assert!(meaning != Unknown && seen.insert(entry), "{entry}");
            assert_eq!(simplified(entry), entry.trim_end_matches('*'));
        }
    }

    #[test]
    fn phrases_and_compounds_come_apart() {
        for (heading, words) in [
            ("E-Mail Opt-Out", &[Email, OptOut][..]),
            ("customerFirstName", &[Customer, GivenName]),
            ("Notfalltelefonnummer", &[Kin, Phone, Number]),
            ("Geburtsdatum", &[Birth, Date]),
            ("Saldo de puntos", &[Balance, Points]),
            ("Stempelwirrwarr", &[Stamps, Unknown]),
            ("Zeitstempel", &[Date]),
        ] {
            assert_eq!(Words::of(heading).0, words, "{heading}");
        }
    }
}
