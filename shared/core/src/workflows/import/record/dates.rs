//! A row's birthday, date of joining and last visit.

use super::{Field, Reader, said};
use crate::Timestamp;
use crate::base::input::Birthday;
use crate::model::vendor::Vendor;
use crate::workflows::import::cells::{self, Date, Read, quoted};

const NO_SUCH_DAY: &str = "The calendar has no such day.";

impl Reader<'_> {
    pub(super) fn read_dates(&mut self) {
        let (layout, vendor, now) = (self.layout, self.vendor, self.now);
        let date = |field, cell: &str| {
            cells::day_number(cell).map_or_else(|| cells::date(cell, layout.date_order_of(field)), Ok)
        };
        self.record.birthday = self.optional("Birthday", Field::Birthday, |cell| {
            let date = date(Field::Birthday, cell)?;
            // A workbook's reader puts a year in brackets if the sheet does not show it.
            birthday(Date { year: date.year.filter(|_| !cell.starts_with('(')), ..date }, now)
        });
        // Five digits could also be a date that was typed without separators.
        let number = self.cell(Field::Birthday).filter(|cell| cells::day_number(cell).is_some());
        if let Some((cell, birthday)) = number.zip(self.record.birthday) {
            self.record
                .notes
                .push(format!("Birthday {} is read as a spreadsheet's number for {birthday}.", quoted(cell)));
        }
        let moment = |field, cell: &str| {
            let at = cell.parse().or_else(|_| day_start(date(field, cell)?, vendor))?;
            if at <= now { Ok(at) } else { Err("It lies in the future.".to_owned()) }
        };
        self.record.joined_at =
            self.optional("Date of joining", Field::JoinedAt, |it| moment(Field::JoinedAt, it));
        self.record.last_visit =
            self.optional("Last visit", Field::LastVisit, |it| moment(Field::LastVisit, it));
    }
}

/// Only the day and month matter. A year without its century, or one that a program made up, is dropped.
fn birthday(Date { year, month, day }: Date, now: Timestamp) -> Read<Birthday> {
    let dated = Birthday::new(year.filter(|year| *year > 1904), month, day).ok_or(NO_SUCH_DAY)?;
    Ok(Birthday::new(None, month, day).filter(|_| dated.lies_ahead(now)).unwrap_or(dated))
}

fn day_start(Date { year, month, day }: Date, vendor: &Vendor) -> Read<Timestamp> {
    let year = match year.ok_or("It has no year.")? {
        short @ 1..100 => 2000 + short,
        year @ 1971..3000 => year,
        _ => return Err("Its year is not plausible.".to_owned()),
    };
    let day = jiff::civil::Date::new(year, month, day).map_err(|_| NO_SUCH_DAY)?;
    said(Timestamp::start_of(day, &vendor.time_zone))
}
