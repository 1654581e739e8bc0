//! A vendor's figures. Opening them reads what waits in the event log, so they are exact at once.

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::scope::AdminScope;
use crate::base::calendar::{Day, DayRange, TimeZone};
use crate::consumers::feed;
use crate::consumers::tallies::{self, Activity, Holdings};
use crate::{Ctx, Result};

#[derive(Serialize, ToSchema)]
pub struct Report {
    pub time_zone: TimeZone,
    /// Every day of the range, oldest first.
    pub days: Vec<ReportDay>,
    /// The sum of `days`.
    pub total: Activity,
    pub holdings: Holdings,
}

#[derive(Serialize, ToSchema)]
pub struct ReportDay {
    pub date: Day,
    #[serde(flatten)]
    pub activity: Activity,
}

pub async fn report(ctx: &Ctx, scope: &AdminScope, range: DayRange) -> Result<Report> {
    let (vendor, time_zone) = (scope.vendor.vendor_id, scope.vendor.time_zone.clone());
    let dates = range.days(Day::of(ctx.now, &time_zone)?)?;
    feed::catch_up(ctx, vendor).await?;
    let (daily, holdings) =
        futures::try_join!(tallies::daily_activity(ctx, vendor, &dates), tallies::holdings(ctx, vendor))?;
    let total = daily.iter().fold(Activity::default(), |sum, day| sum + *day);
    let days = dates.into_iter().zip(daily).map(|(date, activity)| ReportDay { date, activity }).collect();
    Ok(Report { time_zone, days, total, holdings })
}
