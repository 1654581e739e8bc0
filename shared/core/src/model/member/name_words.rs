//! The words that a name is found by. They are stored keys: a name may gain words, but the words that it had must
//! stay, or renaming and erasing would leave their entries behind.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::base::input::text::{is_apostrophe, is_joiner};

/// A change of name writes at most twice this, in a transaction that takes 100.
pub(crate) const MOST_NAME_ENTRIES: usize = 16;
const LONGEST_WORD: usize = 50;
/// Those that [`basic_words`] knows.
pub(super) const BASIC_APOSTROPHES: [char; 4] = ['\'', '’', 'ʼ', '`'];
/// Stretches Arabic writing, and means nothing.
const TATWEEL: char = '\u{640}';

/// O'Brien is found by "obrien" and by "brien". A member saved by version 0.1.0 has entries for these words only.
pub(super) fn basic_words(name: &str) -> BTreeSet<String> {
    let name = folded(name);
    within_bound(BTreeSet::new(), words(&name.replace(BASIC_APOSTROPHES, "")).chain(words(&name)))
}

/// Also finds O‘Brien by "obrien", and 山田太郎 by 太郎.
pub(super) fn all_words(name: &str) -> BTreeSet<String> {
    let alike = folded_alike(name);
    within_bound(
        basic_words(name),
        words(&alike.replace('\'', "")).chain(words(&alike)).chain(endings(&alike)),
    )
}

fn within_bound(mut all: BTreeSet<String>, more: impl Iterator<Item = String>) -> BTreeSet<String> {
    for word in more {
        if all.len() < MOST_NAME_ENTRIES {
            all.insert(word);
        }
    }
    all
}

pub(super) fn words(folded: &str) -> impl Iterator<Item = String> {
    let words = folded.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().take(LONGEST_WORD).collect())
}

/// In a script without spaces a given name may begin at any character, and a space that was typed means nothing.
fn endings(folded: &str) -> Vec<String> {
    let mut runs: Vec<String> = Vec::new();
    for word in words(folded) {
        match runs.last_mut() {
            Some(run) if run.ends_with(is_unspaced) && word.starts_with(is_unspaced) => run.push_str(&word),
            _ => runs.push(word),
        }
    }
    // Folding takes a Korean syllable apart. These are its vowels and final consonants.
    let may_begin = |c: char| is_unspaced(c) && !matches!(c, '\u{1160}'..='\u{11ff}');
    let tails = runs.iter().flat_map(|run| run.match_indices(may_begin).filter_map(|(at, _)| run.get(at..)));
    tails.flat_map(words).collect()
}

/// Thai and Lao, Burmese, Korean, Khmer, and Japanese and Chinese.
fn is_unspaced(c: char) -> bool {
    matches!(
        c,
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1100}'..='\u{11ff}' | '\u{1780}'..='\u{17ff}'
            | '\u{3005}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}'
    )
}

/// [`folded`], with one spelling for what keyboards spell in several ways. Apostrophes and joiners both become `'`,
/// since people may type either, or a space, or nothing.
pub(super) fn folded_alike(text: &str) -> String {
    let alike = |c| match c {
        _ if c == '`' || is_apostrophe(c) || is_joiner(c) => '\'',
        // Persian and Arabic keyboards have their own forms of these two letters.
        'ی' | 'ى' => 'ي',
        'ک' => 'ك',
        _ => c,
    };
    folded(&text.chars().filter(|c| *c != TATWEEL).map(alike).collect::<String>())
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
