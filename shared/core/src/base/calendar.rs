//! Time zones, and the days of a vendor's calendar.

use std::fmt;
use std::iter::successors;
use std::time::Duration;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Error, Result, Timestamp};

const USUAL_DAYS: usize = 30;
const MOST_DAYS: usize = 366;

/// As `2030-01-31`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(into = "String", try_from = "String")]
#[schema(value_type = String, format = Date)]
pub struct Day(Date);

impl Day {
    pub(crate) fn of(time: Timestamp, zone: &TimeZone) -> Result<Self> {
        time.date_in(zone).map(Self)
    }

    fn start_in(self, zone: &TimeZone) -> Result<Timestamp> {
        Timestamp::start_of(self.0, zone)
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Day> for String {
    fn from(day: Day) -> Self {
        day.to_string()
    }
}

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let is_plain = |date: &Date| (1970..3000).contains(&date.year()) && date.to_string() == text;
        text.parse().ok().filter(is_plain).map(Self).ok_or("expected a date such as 2030-01-31")
    }
}

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct DayRange {
    /// The first day, in the vendor's time zone.
    #[param(value_type = Option<String>, format = Date)]
    pub from: Option<Day>,
    /// The last day, which is included.
    #[param(value_type = Option<String>, format = Date)]
    pub to: Option<Day>,
}

impl DayRange {
    /// Each day, oldest first. It ends today and is 30 days long, unless it says otherwise.
    pub(crate) fn days(self, today: Day) -> Result<Vec<Day>> {
        let to = self.to.unwrap_or(today);
        Self { to: Some(to), ..self }.require_order()?;
        let backwards = successors(Some(to), |day| day.0.yesterday().ok().map(Day));
        let mut days: Vec<_> = match self.from {
            Some(from) => backwards.take_while(|day| *day >= from).take(MOST_DAYS + 1).collect(),
            None => backwards.take(USUAL_DAYS).collect(),
        };
        if days.len() > MOST_DAYS {
            return Err(Error::invalid("from", format!("A report covers at most {MOST_DAYS} days.")));
        }
        days.reverse();
        Ok(days)
    }

    /// The first and last moments, as the ends of a list whose positions begin with the time. An end that is
    /// not given is empty, which leaves the list open there.
    pub(crate) fn positions(self, zone: &TimeZone) -> Result<(String, String)> {
        self.require_order()?;
        let first = self.from.map(|day| day.start_in(zone)).transpose()?;
        let after = self.to.map(|day| day.start_in(zone)?.next_midnight_in(zone)).transpose()?;
        let text = |time: Option<Timestamp>| time.map(String::from).unwrap_or_default();
        Ok((text(first), text(after.map(|after| after - Duration::from_millis(1)))))
    }

    fn require_order(self) -> Result<()> {
        match self.from.zip(self.to) {
            Some((from, to)) if from > to => Err(Error::invalid("from", "The first day is after the last.")),
            _ => Ok(()),
        }
    }
}

/// An IANA time zone name, such as `Africa/Johannesburg`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct TimeZone(String);

impl TimeZone {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for TimeZone {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        let zone = jiff::tz::TimeZone::get(&name).ok();
        let known = zone.as_ref().and_then(|zone| zone.iana_name());
        known.map(|name| Self(name.to_owned())).ok_or("expected a time zone name, such as Europe/London")
    }
}

impl Timestamp {
    /// Calendar months, in UTC. Below zero goes back.
    pub fn plus_months(self, months: i64) -> Result<Self> {
        let span = jiff::Span::new().try_months(months);
        let then = span.and_then(|span| self.instant().in_tz("UTC")?.checked_add(span));
        Ok(Self::from_millis(then.map_err(Error::internal)?.timestamp().as_millisecond()))
    }

    pub fn start_of(day: jiff::civil::Date, zone: &TimeZone) -> Result<Self> {
        Ok(Self::from_millis(day.in_tz(&zone.0).map_err(Error::internal)?.timestamp().as_millisecond()))
    }

    /// The calendar date in a time zone.
    pub fn date_in(self, zone: &TimeZone) -> Result<jiff::civil::Date> {
        Ok(self.zoned(zone)?.date())
    }

    pub fn next_midnight_in(self, zone: &TimeZone) -> Result<Self> {
        let midnight = self.zoned(zone)?.tomorrow().and_then(|day| day.start_of_day());
        Ok(Self::from_millis(midnight.map_err(Error::internal)?.timestamp().as_millisecond()))
    }

    fn zoned(self, zone: &TimeZone) -> Result<jiff::ZonedDateTime> {
        self.instant().in_tz(&zone.0).map_err(Error::internal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn months_are_the_calendars() {
        let then = "2032-08-31T09:00:00Z".parse::<Timestamp>().unwrap().plus_months(-6).unwrap();
        assert_eq!(then.to_string(), "2032-02-29T09:00:00.000Z");
    }

    #[test]
    fn midnight_follows_the_zone_across_a_clock_change() {
        let zone = TimeZone::try_from("Europe/London".to_owned()).unwrap();
        let night_of_change: Timestamp = "2027-03-28T00:30:00Z".parse().unwrap();
        assert_eq!(night_of_change.next_midnight_in(&zone).unwrap().to_string(), "2027-03-28T23:00:00.000Z");
    }
}
