//! What people type, turned once into values that the rest of the code can trust.

mod birthday;
mod contact;
mod country;
mod digits;
mod email;
mod france;
mod phone;
pub mod text;

use std::fmt::Display;
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

pub use birthday::Birthday;
pub use contact::Contact;
pub use country::Country;
pub use digits::{Code, Pin};
pub use email::Email;
pub use phone::Phone;

use crate::{Error, Result};

pub fn in_range<T: PartialOrd + Display>(field: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid(field, format!("Use a number from {} to {}.", range.start(), range.end())))
}

/// Undoes what keyboards and copying add: full-width forms, other scripts' digits, look-alike punctuation and
/// invisible marks.
pub(crate) fn plain(typed: &str) -> String {
    let visible = typed.chars().filter(|c| !text::is_invisible(*c) && !text::is_joiner(*c));
    // Apostrophes come first, since normalising takes an acute accent apart.
    let normal = visible.map(|c| if text::is_apostrophe(c) { '\'' } else { c }).nfkc();
    let to_ascii = |c| match c {
        '\u{2010}'..='\u{2013}' | '\u{2015}' | '\u{2212}' => '-',
        '“' | '”' | '„' => '"',
        '。' => '.',
        other => digits::to_ascii(other),
    };
    // Keyboards make the long dash out of two hyphens.
    normal.map(to_ascii).collect::<String>().trim().replace('—', "--")
}

fn without_prefix<'a>(text: &'a str, prefix: &str) -> &'a str {
    match text.split_at_checked(prefix.len()) {
        Some((start, rest)) if start.eq_ignore_ascii_case(prefix) => rest,
        _ => text,
    }
}
