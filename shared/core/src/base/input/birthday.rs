use std::fmt;
use std::time::Duration;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::plain;
use crate::base::calendar::TimeZone;
use crate::{Error, Result, Timestamp};

/// Stands in for a year that is not known. It has a 29 February, and nobody alive was born in it.
const NO_YEAR: i16 = 4;
const EARLIEST_YEAR: i16 = 1900;
const EXPECTED: &str = "expected a date such as 1980-12-24, or --12-24 without the year";

/// As `1980-12-24`, or `--12-24` without the year.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(into = "String", try_from = "String")]
#[schema(value_type = String)]
pub struct Birthday(Date);

impl Birthday {
    pub fn new(year: Option<i16>, month: i8, day: i8) -> Option<Self> {
        let is_plausible = year.is_none_or(|year| year >= EARLIEST_YEAR);
        Date::new(year.unwrap_or(NO_YEAR), month, day).ok().filter(|_| is_plausible).map(Self)
    }

    pub fn parse(typed: &str, now: Timestamp) -> Result<Self> {
        match Self::try_from(plain(typed)) {
            Ok(birthday) if birthday.lies_ahead(now) => {
                Err(Error::invalid("birthday", "This date lies in the future."))
            }
            read => read.map_err(|problem| Error::invalid("birthday", format!("birthday: {problem}."))),
        }
    }

    pub fn lies_ahead(self, now: Timestamp) -> bool {
        self.0.to_string() > (now + Duration::from_hours(24)).utc_date()
    }

    /// When it last began. In a year without its day, 29 February is kept on the 28th.
    pub(crate) fn latest_start(self, zone: &TimeZone, now: Timestamp) -> Result<Timestamp> {
        let today = now.date_in(zone)?;
        let in_year = |year: i16| {
            self.0.checked_add(jiff::Span::new().years(year - self.0.year())).map_err(Error::internal)
        };
        let this_year = in_year(today.year())?;
        Timestamp::start_of(if this_year <= today { this_year } else { in_year(today.year() - 1)? }, zone)
    }
}

impl fmt::Display for Birthday {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.year() {
            NO_YEAR => write!(f, "--{:02}-{:02}", self.0.month(), self.0.day()),
            _ => self.0.fmt(f),
        }
    }
}

impl From<Birthday> for String {
    fn from(birthday: Birthday) -> Self {
        birthday.to_string()
    }
}

impl TryFrom<String> for Birthday {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let yearless = text.strip_prefix("--").map(|rest| format!("{NO_YEAR:04}-{rest}"));
        let date: Date = yearless.as_deref().unwrap_or(&text).parse().map_err(|_| EXPECTED)?;
        let birthday = Self::new(yearless.is_none().then_some(date.year()), date.month(), date.day());
        birthday.filter(|birthday| birthday.to_string() == text).ok_or(EXPECTED)
    }
}
