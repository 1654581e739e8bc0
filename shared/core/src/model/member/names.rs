//! Finding members by name: an entry for each word, kept in step whenever the member is saved.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Member;
use crate::base::ids::{MemberId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::keys::vendor_partition;

/// A change of name writes at most twice this, in a transaction that takes 100.
pub(crate) const MOST_NAME_ENTRIES: usize = 16;
const LONGEST_WORD: usize = 50;
const APOSTROPHES: [char; 4] = ['\'', '’', 'ʼ', '`'];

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

pub(super) fn reindex(tx: &mut Transaction, before: Option<&Member>, after: &Member) {
    let (old, new) = (before.and_then(|member| member.name.as_deref()), after.name.as_deref());
    if old == new {
        return;
    }
    let member_id = after.member_id;
    let key = |word: &str| -> Key<NameEntry> {
        Key::new(Table::Data, partition(after.vendor_id, word), format!("{word}#{member_id}"))
    };
    let words = indexed_words(new);
    indexed_words(old).difference(&words).for_each(|word| tx.discard(&key(word)));
    for word in &words {
        tx.overwrite(&key(word), &NameEntry { member_id, word: word.clone(), words: words.clone() });
    }
}

/// O'Brien is found by "obrien" and by "brien".
fn indexed_words(name: Option<&str>) -> BTreeSet<String> {
    let name = folded(name.unwrap_or_default());
    words(&name.replace(APOSTROPHES, "")).chain(words(&name)).fold(BTreeSet::new(), |mut all, word| {
        if all.len() < MOST_NAME_ENTRIES {
            all.insert(word);
        }
        all
    })
}

fn words(folded: &str) -> impl Iterator<Item = String> {
    let words = folded.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().take(LONGEST_WORD).collect())
}

/// Lower case and without accents. Stored keys depend on it, so a change needs a migration.
pub(crate) fn folded(text: &str) -> String {
    let mut folded = String::new();
    for c in text.nfkd().flat_map(char::to_lowercase).filter(|c| !is_combining_mark(*c)) {
        // Letters that Unicode does not take apart.
        match c {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'þ' => folded.push_str("th"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' | 'ð' => folded.push('d'),
            'ħ' => folded.push('h'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            _ => folded.push(c),
        }
    }
    folded
}

/// Matches a name in which each typed word begins some word.
pub(crate) struct NameSearch {
    longest: String,
    typed: Vec<String>,
}

impl NameSearch {
    pub fn parse(typed: &str) -> Option<Self> {
        let typed: Vec<_> = words(&folded(typed).replace(APOSTROPHES, "")).collect();
        Some(Self { longest: typed.iter().max_by_key(|word| word.chars().count())?.clone(), typed })
    }

    pub fn candidates(&self, vendor: VendorId) -> Query<NameEntry> {
        Query::partition(Table::Data, partition(vendor, &self.longest), &self.longest)
    }

    /// True for only one of a member's entries, so that Anna Annan is found once.
    pub fn accepts(&self, entry: &NameEntry) -> bool {
        let first_with = |start: &str| entry.words.iter().find(|word| word.starts_with(start));
        first_with(&self.longest) == Some(&entry.word)
            && self.typed.iter().all(|start| first_with(start).is_some())
    }
}
