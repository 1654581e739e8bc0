//! What people type, turned once into values that the rest of the code can trust.

mod birthday;
mod contact;
mod country;
mod digits;
mod email;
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

/// Undoes what keyboards and copying add: full-width forms, other scripts' digits, invisible marks.
pub(crate) fn plain(typed: &str) -> String {
    let visible = typed.chars().filter(|c| !text::is_invisible(*c)).nfkc();
    visible.map(digits::to_ascii).collect::<String>().trim().to_owned()
}

fn without_prefix<'a>(text: &'a str, prefix: &str) -> &'a str {
    match text.split_at_checked(prefix.len()) {
        Some((start, rest)) if start.eq_ignore_ascii_case(prefix) => rest,
        _ => text,
    }
}
