//! Phone numbers. The first parse loads the numbering plans, so only [`Phone::parse`] and
//! [`Phone::country`] touch them.

use rlibphonenumber::{
    NumberLengthType, PHONE_NUMBER_UTIL, ParseError, PhoneNumber, PhoneNumberType, Region, ValidationError,
};
use serde::{Deserialize, Serialize};

use super::digits::is_dash;
use super::france::with_real_calling_code;
use super::{Country, plain, without_prefix};
use crate::{Error, Result};

const TOO_SHORT: &str = "This phone number is too short. Include the area code.";
const TOO_LONG: &str = "This phone number is too long.";
const NO_SUCH_COUNTRY: &str = "This phone number does not begin with a known country code.";

/// In E.164 form. It has no `Debug` or `Display`, to keep it out of logs.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Phone(String);

impl Phone {
    /// Reads an international number, or a national one of `home`.
    pub fn parse(typed: &str, home: Option<&Country>) -> Result<Self> {
        let number = dialled(typed).and_then(|dialled| interpret(&dialled, home.and_then(Country::region)));
        number.map(|number| Self(e164(&number))).map_err(|message| Error::invalid("phone_e164", message))
    }

    /// Begins to load the numbering plans, for a process that has other things to wait for meanwhile.
    pub fn prepare() {
        // Without the thread, the first parse loads them.
        drop(std::thread::Builder::new().spawn(|| Self::parse("+12025550101", None).is_ok()));
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A number in a range newer than the plans counts as its calling code's main country.
    pub fn country(&self) -> Option<Country> {
        let number = PHONE_NUMBER_UTIL.parse(&self.0, None).ok()?;
        let main = || PHONE_NUMBER_UTIL.get_region_for_country_code(number.country_code);
        number.get_region_code().or_else(main)?.to_string().try_into().ok()
    }

    /// What the number shares with the 9,999 around it.
    pub(crate) fn prefix(&self) -> &str {
        self.0.get(..self.0.len().saturating_sub(4)).unwrap_or_default()
    }

    pub fn masked(&self) -> String {
        let shown = |index: usize| index < 3 || index + 3 >= self.0.len();
        self.0.chars().enumerate().map(|(index, c)| if shown(index) { c } else { '•' }).collect()
    }
}

/// The digits, after a `+` if one was typed.
fn dialled(typed: &str) -> Result<String, &'static str> {
    if typed.len() > 200 {
        return Err(TOO_LONG);
    }
    let text = plain(typed);
    // Spreadsheets put an apostrophe before a number to keep it as text.
    let text = without_prefix(text.trim_start_matches('\''), "tel:");
    if text.contains(['e', 'E']) && text.replace(',', ".").parse::<f64>().is_ok() {
        return Err("A spreadsheet rounded this number (as in 4.47E+11), and its last digits are lost.");
    }
    let is_spacing = |c: &char| c.is_whitespace() || is_dash(*c) || "()./".contains(*c);
    let dialled: String = text.chars().filter(|c| !is_spacing(c)).collect();
    match dialled.strip_prefix('+').unwrap_or(&dialled) {
        "" => Err("Enter a phone number."),
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(dialled),
        _ => Err("A phone number has only digits, after an optional +."),
    }
}

fn interpret(dialled: &str, home: Option<Region>) -> Result<PhoneNumber, &'static str> {
    let as_typed = parse(dialled, home);
    let with_lost_plus = || parse(&format!("+{dialled}"), None).ok().filter(PhoneNumber::is_valid);
    match as_typed.and_then(plausible) {
        // German landlines are of any length, so a mobile number that lost its + can pass for one.
        Ok(number) if number.get_type() == PhoneNumberType::FixedLine && dialled.len() >= 11 => {
            Ok(with_lost_plus().filter(|it| it.get_type() == PhoneNumberType::Mobile).unwrap_or(number))
        }
        Ok(number) => Ok(number),
        // Shorter runs of digits are more often a national number with a slip in it.
        Err(TOO_LONG) if dialled.len() >= 11 => with_lost_plus().map_or(Err(TOO_LONG), plausible),
        Err(message) => Err(message),
    }
}

fn parse(dialled: &str, home: Option<Region>) -> Result<PhoneNumber, &'static str> {
    let number = PHONE_NUMBER_UTIL.parse(dialled, home);
    number.map(as_mobile_today).map(with_real_calling_code).map_err(|error| match error {
        ParseError::InvalidCountryCode => NO_SUCH_COUNTRY,
        ParseError::TooLongNsn => TOO_LONG,
        _ => TOO_SHORT,
    })
}

/// Three countries write one mobile number in two ways. Both must be the same member.
fn as_mobile_today(mut number: PhoneNumber) -> PhoneNumber {
    const TEN_DIGITS: u64 = 10_000_000_000;
    const EIGHT_DIGITS: u64 = 100_000_000;
    let national = number.national_number;
    let has_ten_digits = (TEN_DIGITS / 10..TEN_DIGITS).contains(&national);
    number.national_number = match number.country_code {
        // Mexico dropped the 1 before mobile numbers.
        52 if national / TEN_DIGITS == 1 => national % TEN_DIGITS,
        // Argentina marks mobile numbers with a 9 that people leave out. Areas begin with 1 to 3.
        54 if has_ten_digits && national < 4 * TEN_DIGITS / 10 => 9 * TEN_DIGITS + national,
        // Brazil put a 9 before every eight-digit mobile number; those began with 6 to 9.
        55 if has_ten_digits && national % EIGHT_DIGITS >= 60_000_000 => {
            (national / EIGHT_DIGITS * 10 + 9) * EIGHT_DIGITS + national % EIGHT_DIGITS
        }
        _ => national,
    };
    number
}

/// Judges by length, not by known ranges, since operators open new ranges faster than plans are updated.
fn plausible(number: PhoneNumber) -> Result<PhoneNumber, &'static str> {
    use PhoneNumberType as Type;
    match number.get_type() {
        Type::PremiumRate | Type::SharedCost | Type::TollFree | Type::UAN | Type::VoiceMail | Type::Pager => {
            Err("This is a premium-rate or service number. Use a mobile number.")
        }
        Type::Unknown => {
            match PHONE_NUMBER_UTIL.is_possible_number_for_type_with_reason(&number, Type::Mobile) {
                Ok(NumberLengthType::IsPossible) if reads_the_same_again(&number) => Ok(number),
                Ok(NumberLengthType::IsPossibleLocalOnly) | Err(ValidationError::TooShort) => Err(TOO_SHORT),
                Err(ValidationError::TooLong) => Err(TOO_LONG),
                Err(ValidationError::InvalidCountryCode) => Err(NO_SUCH_COUNTRY),
                Ok(NumberLengthType::IsPossible) | Err(ValidationError::InvalidLength) => {
                    Err("This phone number has the wrong number of digits.")
                }
            }
        }
        _ => Ok(number),
    }
}

/// Each reading takes off one spare zero, so a number with several would be another person's the next time.
fn reads_the_same_again(number: &PhoneNumber) -> bool {
    parse(&e164(number), None).is_ok_and(|again| e164(&again) == e164(number))
}

fn e164(number: &PhoneNumber) -> String {
    format!("+{}{}", number.country_code, number.get_national_significant_number())
}
