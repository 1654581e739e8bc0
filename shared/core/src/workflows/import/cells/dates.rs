//! Dates, in figures or with a month's name in one of our languages.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Read;
use crate::base::input::plain;
use crate::model::member::folded;

const MONTHS: [&str; 12] = [
    "january januar janner enero janeiro janvier gennaio",
    "february februar febrero fevereiro fevrier febbraio",
    "march marz mrz marzo marco mars",
    "april abril avril aprile",
    "may mai mayo maio maggio",
    "june juni junio junho juin giugno",
    "july juli julio julho juillet luglio",
    "august agosto aout",
    "september septiembre setembro septembre settembre",
    "october oktober octubre outubro octobre ottobre",
    "november noviembre novembro novembre",
    "december dezember diciembre dezembro decembre dicembre",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// It may still be no day of the calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    /// As written, so below 100 without its century.
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
}

/// The order that `cell` can only have been written in.
pub fn date_order_shown_by(cell: &str) -> Option<DateOrder> {
    match readings(cell)? {
        [Some(_), None] => Some(DateOrder::DayFirst),
        [None, Some(_)] => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

pub fn needs_date_order(cell: &str) -> bool {
    matches!(readings(cell), Some([Some(one), Some(other)]) if one != other)
}

/// A whole date of our time, such as a program writes when something happens.
pub fn is_dated(cell: &str) -> bool {
    date(cell, Some(DateOrder::DayFirst)).is_ok_and(|date| date.year.is_some_and(|year| year > 1970))
}

/// Meant as a date, though it may not be readable.
pub fn resembles_date(cell: &str) -> bool {
    cell.chars().filter(|c| c.is_numeric()).count() > 2 || date(cell, Some(DateOrder::DayFirst)).is_ok()
}

/// The date that a spreadsheet shows as five digits once its format is lost: a count of days since 1900.
pub fn day_number(cell: &str) -> Option<Date> {
    // A fraction is the time of day.
    let whole =
        cell.split_once(['.', ',']).filter(|(_, time)| time.parse::<u64>().is_ok()).map_or(cell, |it| it.0);
    let days: i32 = whole.parse().ok().filter(|days| (10_000..60_000).contains(days) && whole.len() == 5)?;
    let day = jiff::civil::date(1899, 12, 30).checked_add(jiff::Span::new().days(days)).ok()?;
    Some(Date { year: Some(day.year()), month: day.month(), day: day.day() })
}

pub fn date(cell: &str, order: Option<DateOrder>) -> Read<Date> {
    match (readings(cell).unwrap_or_default(), order) {
        ([Some(one), Some(other)], None) if one != other => {
            Err("Its day and month could be either way round. Say which comes first in this file.".to_owned())
        }
        ([_, Some(date)], Some(DateOrder::MonthFirst)) | ([Some(date), _] | [_, Some(date)], _) => Ok(date),
        ([None, None], _) => Err("It is not a date such as 1980-12-24.".to_owned()),
    }
}

/// With the day first, and with the month first. They are the same where the form leaves no doubt.
fn readings(cell: &str) -> Option<[Option<Date>; 2]> {
    let text = folded(&plain(cell.get(..64).unwrap_or(cell)));
    let before_time = text
        .split_once(':')
        .map_or(&*text, |(start, _)| start.trim_end_matches(|c: char| c.is_ascii_digit()));
    let numbers: Vec<_> =
        before_time.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
    let named: Vec<_> = before_time.split(|c: char| !c.is_alphabetic()).filter_map(month_called).collect();
    let make = |year: Option<&str>, month: &str, day: &str| {
        let year = year
            .map(|year| year.parse().ok().filter(|_| matches!(year.len(), 2 | 4)).ok_or(()))
            .transpose()
            .ok()?;
        let (month, day) = (month.parse().ok()?, day.parse().ok()?);
        ((1..=12).contains(&month) && (1..=31).contains(&day)).then_some(Date { year, month, day })
    };
    let certain = match (named.as_slice(), numbers.as_slice()) {
        ([month], [day]) => make(None, month, day),
        ([month], [year, day]) if year.len() == 4 => make(Some(year), month, day),
        ([month], [day, year]) => make(Some(year), month, day),
        ([], [year, month, day]) if year.len() == 4 => make(Some(year), month, day),
        ([], [month, day]) if text.starts_with("--") => make(None, month, day),
        ([], [all]) if all.len() == 8 && (all.starts_with("19") || all.starts_with("20")) => {
            make(all.get(..4), all.get(4..6)?, all.get(6..)?)
        }
        ([], [one, other, year @ ..]) if year.len() <= 1 => {
            let year = year.first().copied();
            return Some([make(year, other, one), make(year, one, other)]);
        }
        _ => None,
    };
    Some([certain; 2])
}

/// Its number. Three letters are enough where they begin only one month's names.
fn month_called(word: &str) -> Option<String> {
    let fits =
        |(_, names): &(usize, &&str)| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word));
    match MONTHS.iter().enumerate().filter(fits).collect::<Vec<_>>().as_slice() {
        [(index, _)] => Some((index + 1).to_string()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_read_only_where_it_has_one_meaning() {
        let christmas_eve = Date { year: Some(1980), month: 12, day: 24 };
        for cell in [
            "1980-12-24",
            "1980/12/24",
            "24.12.1980",
            "12/24/1980",
            "24 Dec 1980",
            "December 24th, 1980",
            "24. Dezember 1980",
            "24 de diciembre de 1980",
            "19801224",
            "1980-12-24T09:30:00Z",
            "12/24/1980 9:30 PM",
            "Wednesday, 24 December 1980",
        ] {
            assert_eq!(date(cell, None), Ok(christmas_eve), "{cell}");
        }
        for cell in ["12-24", "--12-24", "24-Dec", "24.12."] {
            assert_eq!(date(cell, None), Ok(Date { year: None, ..christmas_eve }), "{cell}");
        }
        for cell in ["01.02.1991", "3/4", "29579", "Dec-80", "13/13/1980", "soon", "12/1980", "80-12-24"] {
            assert!(date(cell, None).is_err(), "{cell}");
        }
        assert_eq!(date("05/05/1991", None).map(|it| it.day), Ok(5));
        assert_eq!(date("01.02.1991", Some(DateOrder::DayFirst)).map(|it| it.month), Ok(2));
        assert_eq!(date("01.02.1991", Some(DateOrder::MonthFirst)).map(|it| it.month), Ok(1));
    }
}
