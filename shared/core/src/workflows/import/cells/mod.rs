//! Reading one cell. What cannot be read for certain is an error that says why, never a guess.

mod consents;
mod countries;
mod dates;
mod numbers;

pub(super) use consents::{consent, flag, is_opt_out};
pub(super) use countries::country;
pub use dates::DateOrder;
pub(super) use dates::{
    Date, date, date_order_shown_by, day_number, is_dated, needs_date_order, resembles_date,
};
pub use numbers::DecimalMark;
pub(super) use numbers::{decimal_mark_shown_by, is_number, rounded_down, unrounded, whole_number};

use rlibphonenumber::{PHONE_NUMBER_UTIL, PhoneNumberType};

use crate::base::input::{Country, Email, Phone};
use crate::base::language::Language;
use crate::base::spreadsheet;
use crate::model::member::folded;

/// What is wrong with a cell, as a sentence.
pub(super) type Read<T> = Result<T, String>;

const NOTHING: &str = "- -- — – ? . n/a n.a. na #n/a none null nil nan unknown k.a. \\n [] {}";
/// What staff type before the `@` when a till insists on an address.
const NO_MAILBOX: &str = "noemail nomail noreply donotreply none unknown nobody declined refused keine keineemail \
    sincorreo sinemail notiene sememail naotem pasdemail nessuna";
/// What programs write for a date that they do not have.
const NO_DATE: &str = "0/0/00 0/0/0000 00/00/00 00/00/0000 0.0.00 00.00.0000 0000-00-00 0001-01-01 1899-12-30 1899-12-31 \
    1900-01-00 1900-01-01 1/1/1900 01/01/1900 01.01.1900 1/1/4501";

pub(super) fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|listed| listed == word)
}

/// Without the padding, and the marks that spreadsheets and exports add to keep a cell as text.
pub(super) fn bare(cell: &str) -> &str {
    let cell = spreadsheet::unescape(cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'));
    let in_formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let after_apostrophe =
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    in_formula.or(after_apostrophe).unwrap_or(cell).trim()
}

/// What people and databases put where they have no value.
pub(super) fn says_nothing(cell: &str) -> bool {
    let day = cell.trim_end_matches(" 00:00:00");
    cell.is_empty()
        || (cell.len() < 8 && is_among(&cell.to_lowercase(), NOTHING))
        || (day.len() <= 10 && day.contains(['/', '-', '.']) && is_among(day, NO_DATE))
}

pub(super) fn is_email(cell: &str) -> bool {
    cell.contains('@') && Email::parse(cell).is_ok()
}

pub(super) fn is_phone(cell: &str, country: &Country) -> bool {
    let is_long = cell.chars().filter(char::is_ascii_digit).count() >= 8;
    is_long && date(cell, Some(DateOrder::DayFirst)).is_err() && phone(cell, Some(country)).is_ok()
}

/// Unlike a customer's number, an address or a yes.
pub(super) fn is_name(cell: &str) -> bool {
    let count = |is_such: fn(char) -> bool| cell.chars().filter(|c| is_such(*c)).count();
    let is_answer = is_among(&cell.to_lowercase(), "yes no true false ja nein oui non sí sim não");
    count(char::is_alphabetic) > count(char::is_numeric) && !cell.contains('@') && !is_answer
}

/// Where the numbering plan can tell. In North America it cannot.
pub(super) fn is_landline(phone: &Phone) -> bool {
    PHONE_NUMBER_UTIL.parse(phone.as_str(), None).is_ok_and(|it| it.get_type() == PhoneNumberType::FixedLine)
}

/// Short enough to show beside a question.
pub(super) fn shown(cell: &str) -> String {
    cell.chars().take(60).collect()
}

/// Short enough to quote in a reason.
pub(super) fn quoted(cell: &str) -> String {
    let shown: String = cell.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if cell.chars().nth(40).is_some() { "…" } else { "" })
}

/// The phone numbers or email addresses in one cell. Google Contacts puts `:::` between them.
pub(super) fn several(cell: &str) -> Vec<&str> {
    if cell.contains(['|', '/']) && cell.matches('@').count() == 1 && is_email(cell) {
        return vec![cell];
    }
    // A comma is also a decimal or thousands mark, or part of the name in `"Silva, Ana" <ana@example.com>`.
    let is_an_address =
        |part: &str| part.contains('@') || part.chars().filter(char::is_ascii_digit).count() >= 7;
    let parts = cell.split(":::").flat_map(|part| part.split([';', '\n', '|']));
    let parts = parts.flat_map(|part| {
        match [',', '/'].into_iter().find(|mark| part.contains(*mark) && part.split(*mark).all(is_an_address))
        {
            Some(mark) if !part.contains(['E', 'e']) || part.contains('@') => part.split(mark).collect(),
            _ => vec![part],
        }
    });
    parts.map(str::trim).filter(|part| !says_nothing(part)).collect()
}

pub(super) fn email(cell: &str) -> Read<Email> {
    let email = Email::parse(cell).map_err(|error| error.to_string())?;
    let name = email.as_str().split('@').next().unwrap_or_default().replace(['.', '-', '_'], "");
    if is_among(&name, NO_MAILBOX) { Err("It stands for having no address.".to_owned()) } else { Ok(email) }
}

pub(super) fn phone(cell: &str, home: Option<&Country>) -> Read<Phone> {
    let digits = unrounded(cell)?;
    // A rounded number that was saved again has six digits of its own, and then zeros.
    if digits.len() >= 11 && digits.ends_with("00000") && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("It ends in zeros, as when a spreadsheet has rounded a number and lost its last digits."
            .to_owned());
    }
    if home.is_none() && !digits.starts_with('+') {
        return Err(
            "It has no country code, and the row's country cannot be read. Give it as a code such as GB."
                .to_owned(),
        );
    }
    Phone::parse(&digits, home).map_err(|error| error.to_string())
}

/// `None` for a language that we do not speak, which leaves the member with the vendor's.
pub(super) fn language(cell: &str) -> Option<Language> {
    use Language::{De, En, Es, Fr, It, Pt};
    let names = [
        (En, "en english"),
        (Es, "es spanish espanol"),
        (Pt, "pt portuguese portugues"),
        (Fr, "fr french francais"),
        (De, "de german deutsch"),
        (It, "it italian italiano"),
    ];
    let cell = folded(cell);
    let word = cell.split(['-', '_', ' ']).next()?;
    names.into_iter().find(|(_, names)| is_among(word, names)).map(|(language, _)| language)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phone_survives_being_taken_for_a_number_unless_digits_were_lost() {
        let germany = Country::try_from("DE".to_owned()).unwrap();
        let read = |cell| phone(bare(cell), Some(&germany)).ok().map(|phone| phone.as_str().to_owned());
        for cell in [
            "15123456781",
            "4915123456781",
            "15123456781.0",
            "15123456781,00",
            "4.915123456781E+12",
            "=\"015123456781\"",
            "'+4915123456781",
            "15,123,456,781",
            "0151/23456781",
            "0049 151 23456781",
            "+49 (0)151 23456781",
        ] {
            assert_eq!(several(cell).len(), 1, "{cell}");
            assert_eq!(read(cell).as_deref(), Some("+4915123456781"), "{cell}");
        }
        assert_eq!(read("447400123451").as_deref(), Some("+447400123451"));
        assert_eq!(read("04474 00123451").as_deref(), Some("+49447400123451"));
        for cell in ["4,91512E+12", "4.91512e12", "4915120000000", "1.51235E+10", "#####"] {
            assert_eq!(read(cell), None, "{cell}");
        }
    }

    #[test]
    fn several_addresses_in_a_cell_come_apart() {
        assert_eq!(several("082 123 4561, 082 123 4562"), ["082 123 4561", "082 123 4562"]);
        assert_eq!(several("0821234561 / 0821234562"), ["0821234561", "0821234562"]);
        assert_eq!(several("a@example.com; b@example.com"), ["a@example.com", "b@example.com"]);
        assert_eq!(several("Silva, Ana <a@example.com>").len(), 1);
    }
}
