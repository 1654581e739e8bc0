//! Free text. It is kept as typed, bounded in length, and escaped wherever it is shown.

use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

pub const LONGEST_NAME: usize = 100;

/// Marks that steer text direction or take no space, and that copying from a contact card drags along.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{feff}'
    )
}

/// Marks that only change how their neighbours are drawn. Persian and emoji need them, so free text keeps them.
pub(crate) fn is_joiner(c: char) -> bool {
    matches!(
        c,
        '\u{34f}' | '\u{180e}' | '\u{200c}' | '\u{200d}' | '\u{2061}'..='\u{2064}' | '\u{fe00}'..='\u{fe0f}'
    )
}

/// The apostrophe, and what keyboards put in its place.
pub(crate) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | '‛' | 'ʻ' | 'ʼ' | 'ʹ' | 'ʽ' | '´' | '′' | '＇' | '׳')
}

/// Whether a person would see nothing in the field.
pub(crate) fn is_blank(typed: &str) -> bool {
    typed.chars().all(|c| c.is_whitespace() || is_invisible(c) || is_joiner(c))
}

/// One line that must not be empty.
pub fn line(field: &str, typed: &str, longest: usize) -> Result<String> {
    optional_line(field, Some(typed), longest)?.ok_or_else(|| Error::invalid(field, "This cannot be empty."))
}

/// One line; blank counts as absent.
pub fn optional_line(field: &str, typed: Option<&str>, longest: usize) -> Result<Option<String>> {
    let text = paragraphs(field, typed.unwrap_or_default(), longest)?;
    if text.contains(['\n', '\u{2028}', '\u{2029}']) {
        return Err(Error::invalid(field, "This must be on one line."));
    }
    Ok(Some(text).filter(|text| !is_blank(text)))
}

/// Any number of lines, or none.
pub fn paragraphs(field: &str, typed: &str, longest: usize) -> Result<String> {
    let text: String = typed.replace("\r\n", "\n").chars().filter(|c| !is_invisible(*c)).nfc().collect();
    let text = text.trim();
    if text.chars().count() > longest {
        return Err(Error::invalid(field, format!("Use at most {longest} characters.")));
    }
    if text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')) {
        return Err(Error::invalid(field, "This holds a control character."));
    }
    Ok(text.to_owned())
}
