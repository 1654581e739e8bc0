//! Reasons in the owner's language.
//!
//! Reasons are made in English, some of them by code that knows nothing of imports, and are translated a sentence at a
//! time from `translations.txt`. A sentence that is not there stays in English.

use std::sync::LazyLock;

use crate::base::language::Language;

const LANGUAGES: [Language; 6] =
    [Language::En, Language::Es, Language::Pt, Language::Fr, Language::De, Language::It];
/// Stands for text that stays as it is.
const TEXT: &str = "{}";
/// Stands for a field's name, which has an entry of its own.
const FIELD: &str = "{field}";

/// Each has a line for each of [`LANGUAGES`].
static ENTRIES: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
    let blocks = include_str!("translations.txt").split("\n\n").filter(|block| !block.starts_with('#'));
    blocks.map(|block| block.lines().collect()).collect()
});

pub(super) fn translated(english: &str, language: Language) -> String {
    let place = LANGUAGES.iter().position(|it| *it == language).unwrap_or(0);
    if place == 0 {
        return english.to_owned();
    }
    let (mut sentences, mut rest) = (Vec::new(), english);
    while !rest.is_empty() {
        // The shortest match, since a gap could otherwise run on into the next sentence.
        let matches = ENTRIES.iter().filter_map(|entry| sentence_at(rest, entry, place));
        let (sentence, after) = matches.max_by_key(|(_, after)| after.len()).unwrap_or_else(|| {
            let (sentence, after) =
                rest.split_at_checked(rest.find(". ").map_or(rest.len(), |at| at + 1)).unwrap_or((rest, ""));
            (sentence.to_owned(), after)
        });
        sentences.push(sentence);
        rest = after.trim_start();
    }
    sentences.join(" ")
}

/// If `text` begins with the entry's sentence: its translation, and what follows.
fn sentence_at<'a>(text: &'a str, entry: &[&str], place: usize) -> Option<(String, &'a str)> {
    let (mut pattern, mut rest) = (*entry.first().filter(|it| it.ends_with(['.', '?', ':']))?, text);
    let mut template = (*entry.get(place)?).to_owned();
    if let Some(after_field) = pattern.strip_prefix(FIELD) {
        let (name, _) = text.split_once(" \"")?;
        template = template.replace(FIELD, ENTRIES.iter().find(|it| it.first() == Some(&name))?.get(place)?);
        (pattern, rest) = (after_field, text.strip_prefix(name)?);
    }
    let (mut fixed, mut translations) = (pattern.split(TEXT), template.split(TEXT));
    rest = rest.strip_prefix(fixed.next()?)?;
    let mut sentence = translations.next()?.to_owned();
    for (next, translation) in fixed.zip(translations) {
        let (gap, after) = rest.split_once(next)?;
        sentence.extend([gap, translation]);
        rest = after;
    }
    Some((sentence, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sentence_has_every_language_with_the_same_gaps() {
        for entry in ENTRIES.iter() {
            let gaps = |line: &str| [TEXT, FIELD].map(|gap| line.matches(gap).count());
            assert_eq!(
                entry.iter().map(|line| gaps(line)).collect::<Vec<_>>(),
                [gaps(entry[0]); 6],
                "{entry:?}"
            );
        }
    }

    #[test]
    fn what_the_file_said_stays_as_it_is() {
        let english = "Phone \"It is {}. Too\" cannot be used. Something new. Name \"x\" is left out.";
        assert_eq!(
            translated(english, Language::De),
            "Telefon „It is {}. Too“ ist nicht verwendbar. Something new. Name „x“ wird ausgelassen."
        );
    }
}
