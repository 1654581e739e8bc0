//! Finding members by name: an entry for each word, kept in step whenever the member is saved.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Member;
use super::name_words::{BASIC_APOSTROPHES, all_words, basic_words, folded, folded_alike, words};
use crate::base::ids::{MemberId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::keys::vendor_partition;

#[derive(Serialize, Deserialize)]
pub(crate) struct NameEntry {
    pub member_id: MemberId,
    word: String,
    /// The whole name, so that a search of several words reads only the members who match.
    words: BTreeSet<String>,
}

impl Item for NameEntry {
    const KIND: &'static str = "name_entry";
}

/// One for each first letter, so that a vendor's names are not one partition.
fn partition(vendor: VendorId, word: &str) -> String {
    format!("{}#NAMES#{}", vendor_partition(vendor), word.chars().next().unwrap_or_default())
}

fn key(member: &Member, word: &str) -> Key<NameEntry> {
    Key::new(Table::Data, partition(member.vendor_id, word), format!("{word}#{}", member.member_id))
}

fn name(member: &Member) -> &str {
    member.name.as_deref().unwrap_or_default()
}

pub(super) fn reindex(tx: &mut Transaction, before: Option<&Member>, after: &Member) {
    let (old, new) = (before.map(name).unwrap_or_default(), name(after));
    if old != new {
        all_words(old).difference(&all_words(new)).for_each(|word| tx.discard(&key(after, word)));
        write_entries(tx, after);
    }
}

pub(super) fn write_entries(tx: &mut Transaction, member: &Member) {
    let (member_id, words) = (member.member_id, all_words(name(member)));
    for word in &words {
        tx.overwrite(&key(member, word), &NameEntry { member_id, word: word.clone(), words: words.clone() });
    }
}

pub(super) fn has_more_than_basic_words(member: &Member) -> bool {
    all_words(name(member)) != basic_words(name(member))
}

/// What was typed, read in each way that the name may have been stored. Most searches have one reading.
pub(crate) struct NameSearch(Vec<Reading>);

/// Matches a name in which each typed word begins some word.
#[derive(PartialEq)]
struct Reading {
    longest: String,
    typed: Vec<String>,
    /// Those that came before an apostrophe, so that "o'hara" does not find Olga Hara.
    whole: Vec<String>,
}

impl NameSearch {
    pub fn parse(typed: &str) -> Option<Self> {
        let alike = folded_alike(typed);
        let whole: Vec<_> = alike.split('\'').rev().skip(1).filter_map(|part| words(part).last()).collect();
        let candidates = [
            Reading::of(&alike.replace('\'', ""), &whole),
            // These two find members who still have only their basic words.
            Reading::of(&folded(typed).replace(BASIC_APOSTROPHES, ""), &whole),
            Reading::of(&alike, &whole),
        ];
        let mut readings = Vec::new();
        for reading in candidates.into_iter().flatten() {
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
        (!readings.is_empty()).then_some(Self(readings))
    }

    pub fn readings(&self) -> usize {
        self.0.len()
    }

    pub fn candidates(&self, vendor: VendorId, reading: usize) -> Query<NameEntry> {
        let longest = self.0.get(reading).map_or("", |reading| &reading.longest);
        Query::partition(Table::Data, partition(vendor, longest), longest)
    }

    /// True for only one of a member's entries, in one reading, so that Anna Annan is found once.
    pub fn accepts(&self, reading: usize, entry: &NameEntry) -> bool {
        let first = self.0.iter().enumerate().find_map(|(index, it)| Some((index, it.matching_word(entry)?)));
        first == Some((reading, &entry.word))
    }
}

impl Reading {
    fn of(folded: &str, whole: &[String]) -> Option<Self> {
        let typed: Vec<_> = words(folded).collect();
        let whole = typed.iter().filter(|word| whole.contains(word)).cloned().collect();
        Some(Self { longest: typed.iter().max_by_key(|word| word.chars().count())?.clone(), typed, whole })
    }

    /// If the entry's name matches, its first word that is among this reading's candidates.
    fn matching_word<'a>(&self, entry: &'a NameEntry) -> Option<&'a String> {
        let first_with = |start: &str| entry.words.iter().find(|word| word.starts_with(start));
        let matches = self.typed.iter().all(|start| first_with(start).is_some())
            && self.whole.iter().all(|word| entry.words.contains(word));
        first_with(&self.longest).filter(|_| matches)
    }
}
