//! What a vendor allows at the counter. Pure functions of the card, the rules and `now`.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Card, Flag, Loyalty};
use crate::input::in_range;
use crate::limits::{Limit, Window};
use crate::settings::Settings;
use crate::time::minutes;
use crate::vendor::Vendor;
use crate::{Error, Result, Timestamp};

/// This many refusals before one stamp flag it.
pub(super) const REPEATED_REFUSALS: u32 = 3;

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CounterRules {
    /// Applies only where it is longer than the installation's cooldown.
    #[schema(required)]
    pub cooldown_minutes: u32,
    #[schema(required)]
    pub stamps_per_card_per_day: u32,
    #[schema(required)]
    pub stamps_per_staff_per_hour: u32,
    #[schema(required)]
    pub redemptions_per_staff_per_hour: u32,
    /// How long a staff session lasts.
    #[schema(required)]
    pub shift_hours: u32,
}

impl Default for CounterRules {
    fn default() -> Self {
        Self {
            cooldown_minutes: 0,
            stamps_per_card_per_day: 3,
            stamps_per_staff_per_hour: 60,
            redemptions_per_staff_per_hour: 20,
            shift_hours: 12,
        }
    }
}

impl CounterRules {
    pub(crate) fn validate(&self) -> Result<()> {
        in_range("cooldown_minutes", self.cooldown_minutes, 0..=7 * 24 * 60)?;
        in_range("stamps_per_card_per_day", self.stamps_per_card_per_day, 3..=1000)?;
        in_range("stamps_per_staff_per_hour", self.stamps_per_staff_per_hour, 60..=100_000)?;
        in_range("redemptions_per_staff_per_hour", self.redemptions_per_staff_per_hour, 20..=100_000)?;
        in_range("shift_hours", self.shift_hours, 1..=24).map(drop)
    }

    pub fn cooldown(&self, settings: &Settings) -> Duration {
        minutes(self.cooldown_minutes.max(settings.cooldown_minutes_default))
    }
}

impl Loyalty {
    /// The last stamp's time and when its cooldown ends, while that lies ahead.
    pub(super) fn cooling_down(&self, cooldown: Duration, now: Timestamp) -> Option<(Timestamp, Timestamp)> {
        // Without a cooldown, a stamp timed by a clock slightly ahead of ours must not refuse this one.
        let last = self.last_stamp_at.filter(|_| !cooldown.is_zero())?;
        (now < last + cooldown).then_some((last, last + cooldown))
    }
}

impl Card {
    /// Counts a stamp against the vendor's calendar day, unless the day's limit is reached.
    pub(super) fn take_daily_stamp(&mut self, vendor: &Vendor, now: Timestamp) -> Result<()> {
        let today = now.date_in(&vendor.time_zone)?.to_string();
        let so_far =
            self.latest_day.as_ref().filter(|(day, _)| *day == today).map_or(0, |(_, stamps)| *stamps);
        if so_far >= vendor.counter.stamps_per_card_per_day {
            let retry_after_seconds = now.seconds_until(now.next_midnight_in(&vendor.time_zone)?);
            return Err(Error::RateLimited { reason: "card_daily", retry_after_seconds });
        }
        self.latest_day = Some((today, so_far + 1));
        Ok(())
    }
}

/// Counts one action against a staff member's hour. Past two thirds of the limit the rate is unusual.
pub(super) fn take_staff_turn(window: &mut Window, per_hour: u32, now: Timestamp) -> Result<Option<Flag>> {
    window.take(&[Limit::hourly(per_hour)], "staff_hourly", now)?;
    Ok((window.count(Duration::from_hours(1), now) * 3 > per_hour * 2).then_some(Flag::HighStaffRate))
}
