//! Whole numbers, as spreadsheets in any country write them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Read;
use crate::base::input::plain;

/// Which mark comes before decimals. The other one then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// The digits before and after this mark, if `text` is a number written with it.
    fn split(self, text: &str) -> Option<(String, &str)> {
        let (decimal, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
        let groups: Vec<_> = whole.split([grouping, ' ', '\'', '’']).collect();
        let is_grouped = match groups.as_slice() {
            [only] => !only.is_empty(),
            [first, middle @ .., last] => {
                // India groups by twos before the last three.
                let fits =
                    (1..=3).contains(&first.len()) && middle.iter().all(|it| matches!(it.len(), 2 | 3));
                fits && last.len() == 3 && !first.starts_with('0')
            }
            [] => false,
        };
        let whole = groups.concat();
        (is_grouped && is_digits(&whole) && is_digits(fraction)).then_some((whole, fraction))
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The mark that `cell` can only have been written with.
pub fn decimal_mark_shown_by(cell: &str) -> Option<DecimalMark> {
    let text = plain(cell);
    match DecimalMark::BOTH.map(|mark| mark.split(&text).is_some()) {
        [true, false] => Some(DecimalMark::Point),
        [false, true] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// Of any sign or size.
pub fn is_number(cell: &str) -> bool {
    let text = plain(cell);
    DecimalMark::BOTH.iter().any(|mark| mark.split(text.trim_start_matches(['+', '-'])).is_some())
}

pub fn whole_number(cell: &str, mark: Option<DecimalMark>, largest: u64) -> Read<u64> {
    match rounded_down(cell, mark, largest)? {
        (number, false) => Ok(number),
        (_, true) => Err("It is not a whole number.".to_owned()),
    }
}

/// Also says whether a fraction was dropped.
pub fn rounded_down(cell: &str, mark: Option<DecimalMark>, largest: u64) -> Read<(u64, bool)> {
    let text = plain(cell);
    let text = text.strip_prefix('+').unwrap_or(&text);
    let [with_point, with_comma] = DecimalMark::BOTH.map(|mark| mark.split(text));
    let (whole, fraction) = match (with_point, with_comma, mark) {
        (Some(one), Some(other), None) if one != other => {
            return Err(
                "Its mark could be for thousands or for decimals. Say which decimal mark the file uses."
                    .to_owned(),
            );
        }
        (_, Some(read), Some(DecimalMark::Comma)) | (Some(read), ..) | (_, Some(read), _) => read,
        (None, None, _) => return Err("It is not a whole number of zero or more.".to_owned()),
    };
    let number = whole.parse().ok().filter(|number| *number <= largest);
    let has_fraction = fraction.bytes().any(|digit| digit != b'0');
    number.map(|number| (number, has_fraction)).ok_or_else(|| format!("It is more than {largest}."))
}

/// A phone number or an id that a spreadsheet took for a quantity, with its digits as they were.
pub fn unrounded(cell: &str) -> Read<String> {
    let scientific = cell.split_once(['E', 'e']).and_then(|(mantissa, exponent)| {
        let (first, rest) =
            mantissa.split_once(['.', ',']).or(exponent.starts_with('+').then_some((mantissa, "")))?;
        let digits = Some(format!("{first}{rest}")).filter(|digits| first.len() == 1 && is_digits(digits))?;
        Some((digits, exponent.parse::<usize>().ok()?))
    });
    match scientific {
        Some((digits, exponent)) if digits.len() - 1 == exponent => Ok(digits),
        Some(_) => Err("A spreadsheet rounded this number, and its last digits are lost.".to_owned()),
        None => {
            let is_quantity = |(whole, fraction): &(String, &str)| {
                whole.len() >= 7 && fraction.bytes().all(|it| it == b'0')
            };
            let as_quantity =
                DecimalMark::BOTH.into_iter().filter_map(|mark| mark.split(cell)).find(is_quantity);
            // Points and spaces are also how people write a phone number, which may well end in zeros.
            let was_formatted = |(whole, fraction): &(String, &str)| {
                cell.contains(',') || (!fraction.is_empty() && fraction.len() <= 2 && cell.starts_with(whole))
            };
            Ok(as_quantity.filter(was_formatted).map_or_else(|| cell.to_owned(), |(whole, _)| whole))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_only_where_it_has_one_meaning() {
        let read = |cell, mark| whole_number(cell, mark, 10_000_000).ok();
        for (cell, number) in [
            ("7", 7),
            ("007", 7),
            ("7.0", 7),
            ("7,00", 7),
            ("+7", 7),
            ("1 234", 1234),
            ("1\u{a0}234", 1234),
            ("1'234", 1234),
            ("1,234.00", 1234),
            ("1.234,00", 1234),
            ("1,234,567", 1_234_567),
            ("12,34,567", 1_234_567),
            ("٧", 7),
        ] {
            assert_eq!(read(cell, None), Some(number), "{cell}");
        }
        for cell in
            ["1,234", "1.000", "2.5", "-1", "seven", "7/10", "1 2", "1E+3", "(7)", "99999999", "", "."]
        {
            assert_eq!(read(cell, None), None, "{cell}");
        }
        assert_eq!(read("1.000", Some(DecimalMark::Comma)), Some(1000));
        assert_eq!(read("1.000", Some(DecimalMark::Point)), Some(1));
    }
}
