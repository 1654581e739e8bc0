//! Codes and PINs. Neither has `Debug` or `Display`, so neither can slip into a log.

use std::ops::RangeInclusive;

use super::plain;
use crate::{Error, Result};

/// The zero of each script whose digits phone keyboards produce.
const ZEROS: [char; 16] = ['٠', '۰', '०', '০', '੦', '૦', '୦', '௦', '౦', '೦', '൦', '๐', '໐', '༠', '၀', '០'];

pub(super) fn to_ascii(c: char) -> char {
    let digit = |zero: &char| char::from_digit(u32::from(c).checked_sub(u32::from(*zero))?, 10);
    ZEROS.iter().find_map(digit).unwrap_or(c)
}

/// A Japanese keyboard's hyphen key gives the long vowel mark, which [`plain`] must keep since it is a letter.
pub(super) fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{30fc}')
}

fn only_digits(typed: &str, length: RangeInclusive<usize>) -> Option<String> {
    let digits: String = plain(typed).chars().filter(|c| !c.is_whitespace() && !is_dash(*c)).collect();
    (length.contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// A six-digit sign-in code.
#[derive(Clone)]
pub struct Code(String);

impl Code {
    pub fn parse(typed: &str) -> Result<Self> {
        only_digits(typed, 6..=6).map(Self).ok_or_else(|| Error::invalid("otp_code", "A code has 6 digits."))
    }

    /// Uniform for uniform bytes: reducing 128 bits leaves a bias below 2⁻¹⁰⁸.
    pub(crate) fn from_bytes(bytes: [u8; 32]) -> Self {
        let number = u128::from_be_bytes(bytes.first_chunk().copied().unwrap_or_default());
        Self(format!("{:06}", number % 1_000_000))
    }

    pub fn expose(&self) -> &str {
        &self.0
    }
}

/// A staff PIN of 6 to 10 digits.
#[derive(Clone)]
pub struct Pin(String);

impl Pin {
    pub fn parse(typed: &str) -> Result<Self> {
        only_digits(typed, 6..=10).map(Self).ok_or_else(|| Error::invalid("pin", "A PIN has 6 to 10 digits."))
    }

    pub fn expose(&self) -> &str {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_keep_leading_zeros() {
        let mut bytes = [0; 32];
        bytes[15] = 42;
        assert_eq!(Code::from_bytes(bytes).expose(), "000042");
    }
}
