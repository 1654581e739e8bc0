//! Format 1 queued a job for each change to the figures. Those that it left are finished here.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::{Activity, Holdings, Sums};
use crate::base::calendar::Day;
use crate::base::ids::VendorId;
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::jobs::{Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

#[derive(Serialize, Deserialize)]
pub(crate) struct Tally {
    vendor_id: VendorId,
    change: Change,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Change {
    at: Timestamp,
    activity: Activity,
    holdings: Holdings,
    /// For a stamp or its undoing, the member's stamp before it.
    previous_visit_at: Option<Timestamp>,
}

#[async_trait]
impl Task for Tally {
    const KIND: &'static str = "tally";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        let Some(vendor) = ctx.db().get(&Vendor::key(self.vendor_id)).await? else {
            return Ok(Progress::Done);
        };
        let Change { at, mut activity, holdings, previous_visit_at } = self.change;
        let day = Day::of(at, &vendor.time_zone)?;
        let previous_visit = previous_visit_at.map(|at| Day::of(at, &vendor.time_zone)).transpose()?;
        if previous_visit.is_some_and(|previous| previous < day) {
            activity.returning_members += activity.stamps.signum();
        }
        Sums { days: [(day, activity)].into(), holdings }.write(tx, self.vendor_id);
        Ok(Progress::Done)
    }
}
