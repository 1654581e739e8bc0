//! What stands in the way of a stamp. Pure functions of the card, the vendor's rules and `now`.

use std::time::Duration;

use super::card::DayCount;
use super::{Card, Flag, Loyalty};
use crate::base::cards::Obstacle;
use crate::base::settings::Settings;
use crate::model::vendor::Vendor;
use crate::store::limits::{Limit, Window};
use crate::{Error, Result, Timestamp};

/// This many refusals before one stamp flag it.
pub(crate) const REPEATED_REFUSALS: u32 = 3;

impl Loyalty {
    /// What stands in the way of a stamp now.
    pub(crate) fn obstacle(&self, vendor: &Vendor, settings: &Settings, now: Timestamp) -> Option<Obstacle> {
        let Some(card) = self.card_at(vendor) else { return Some(Obstacle::NotActive) };
        if card.is_full() {
            return Some(Obstacle::Full);
        }
        let cooldown = vendor.counter.cooldown(settings);
        // Without a cooldown, a stamp timed by a clock slightly ahead of ours must not refuse this one.
        let last_stamp_at = self.last_stamp_at.filter(|_| !cooldown.is_zero())?;
        let until = last_stamp_at + cooldown;
        (now < until).then_some(Obstacle::CoolingDown { last_stamp_at, until })
    }
}

impl Card {
    /// Counts a visit against the vendor's calendar day, unless the day's limit is reached.
    pub(crate) fn take_daily_stamp(&mut self, vendor: &Vendor, now: Timestamp) -> Result<()> {
        let today = now.date_in(&vendor.time_zone)?.to_string();
        let so_far =
            self.latest_day.as_ref().filter(|latest| latest.day == today).map_or(0, |latest| latest.visits);
        if so_far >= vendor.counter.stamps_per_card_per_day {
            let retry_after_seconds = now.seconds_until(now.next_midnight_in(&vendor.time_zone)?);
            return Err(Error::RateLimited { reason: "card_daily", retry_after_seconds });
        }
        self.latest_day = Some(DayCount { day: today, visits: so_far + 1 });
        Ok(())
    }

    pub(crate) fn has_visit_after_day_of(&self, vendor: &Vendor, at: Timestamp) -> Result<bool> {
        let day = at.date_in(&vendor.time_zone)?.to_string();
        Ok(self.latest_day.as_ref().is_some_and(|latest| latest.day > day))
    }

    /// Forgets the visit of `at`, if its day is the one being counted.
    pub(crate) fn give_back_daily_stamp(&mut self, vendor: &Vendor, at: Timestamp) -> Result<()> {
        let day = at.date_in(&vendor.time_zone)?.to_string();
        if let Some(latest) = self.latest_day.as_mut().filter(|latest| latest.day == day) {
            latest.visits = latest.visits.saturating_sub(1);
        }
        Ok(())
    }
}

/// Counts one action against a staff member's hour.
pub(crate) fn count_staff_action(window: &mut Window, per_hour: u32, now: Timestamp) -> Result<Option<Flag>> {
    window.take(&[Limit::hourly(per_hour)], "staff_hourly", now)?;
    Ok(Flag::for_staff_rate(window.count(Duration::from_hours(1), now), per_hour))
}

impl Flag {
    /// Past two thirds of the limit the rate is unusual.
    pub(crate) fn for_staff_rate(in_an_hour: u32, limit: u32) -> Option<Self> {
        (in_an_hour * 3 > limit * 2).then_some(Self::HighStaffRate)
    }
}
