//! France and its overseas departments dial each other's numbers as national ones, yet each has a calling code
//! of its own. A text reaches a number only under that code.

use rlibphonenumber::PhoneNumber;

const MAINLAND: i32 = 33;
const SAINT_PIERRE: i32 = 508;
/// Each calling code, and how its numbers begin after the 0.
const OVERSEAS: [(i32, &[&str]); 5] = [
    // Réunion and Mayotte.
    (262, &["262", "263", "268", "269", "639", "692", "693", "7092", "70935", "70936", "70937"]),
    // Guadeloupe, Saint-Barthélemy and Saint-Martin.
    (590, &["590", "5987", "690", "691", "7090"]),
    // French Guiana.
    (594, &["594", "5988", "694", "70930", "70931", "70932", "70933"]),
    // Martinique.
    (596, &["596", "5989", "696", "697", "7091"]),
    (SAINT_PIERRE, &["508", "7084", "7085"]),
];

/// Gives a number of the French plan the calling code of the place that its range belongs to.
pub(super) fn with_real_calling_code(mut number: PhoneNumber) -> PhoneNumber {
    let is_french = number.country_code == MAINLAND || OVERSEAS.iter().any(|it| it.0 == number.country_code);
    let national = number.get_national_significant_number().to_string();
    if !is_french || national.len() != 9 {
        return number;
    }
    match OVERSEAS.iter().find(|(_, ranges)| ranges.iter().any(|range| national.starts_with(range))) {
        // Its national form, 05 08 and six digits, already holds the calling code.
        Some((SAINT_PIERRE, _)) if national.starts_with("508") => {
            number.country_code = SAINT_PIERRE;
            number.national_number %= 1_000_000;
        }
        Some((code, _)) => number.country_code = *code,
        None if number.is_valid() => {}
        None => number.country_code = MAINLAND,
    }
    number
}
