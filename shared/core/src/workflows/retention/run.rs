//! The installation's one run, and its steps.

use std::time::Duration;

use async_trait::async_trait;
use futures::future::join_all;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Deletion;
use super::walk::{Cutoff, Place};
use crate::base::metrics::Metric;
use crate::base::tables::Table;
use crate::consumers::feed;
use crate::model::audit::Actor;
use crate::model::member::Departure;
use crate::model::member::Member;
use crate::model::vendor::{RetentionAction, Vendor};
use crate::store::db::{Item, Key, Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::workflows::erase;
use crate::{Ctx, Error, Result, Timestamp};

/// How long the retention function takes steps. Its timeout is a minute longer.
pub const WORKING_TIME: Duration = Duration::from_mins(4);
const WORKER_TAKES_OVER_AFTER: Duration = Duration::from_mins(5);
const ERASED_AT_ONCE: usize = 20;
/// The one item that an installation stores before anybody has used it.
pub const RUN_KIND: &str = "retention_run";

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub started_at: Timestamp,
    pub finished_at: Option<Timestamp>,
    /// It leaves out those of a step that was cut short. The audit log has them all.
    pub retired: usize,
    /// Members and vendors that were passed over after an error. The next run tries them again.
    pub failures: usize,
}

#[derive(Default, Serialize, Deserialize)]
struct Run {
    summary: Summary,
    /// `None` between runs.
    place: Option<Place>,
}

impl Item for Run {
    const KIND: &'static str = RUN_KIND;
}

async fn read(ctx: &Ctx) -> Result<Stored<Run>> {
    ctx.db().get_or_default(&Key::new(Table::Data, "RETENTION", "RUN")).await
}

/// Whether no run has begun yet today, in UTC.
pub async fn is_due(ctx: &Ctx) -> Result<bool> {
    Ok(read(ctx).await?.summary.started_at.utc_date() != ctx.now.utc_date())
}

/// Starts a run unless one is under way. Either way, a job will finish it if the caller does not.
pub async fn begin(ctx: &Ctx) -> Result<Summary> {
    retrying(|| async {
        let (mut run, mut tx) = (read(ctx).await?, ctx.db().transaction());
        if run.place.is_none() {
            let summary = Summary { started_at: ctx.now, ..Summary::default() };
            *run = Run { summary, place: Some(Place::default()) };
            tx.save(&run);
        }
        jobs::enqueue(&mut tx, None, FinishRetention {}, ctx.now + WORKER_TAKES_OVER_AFTER);
        tx.commit().await.map(|_| run.summary)
    })
    .await
}

#[derive(Serialize, Deserialize)]
pub(crate) struct FinishRetention {}

#[async_trait]
impl Task for FinishRetention {
    const KIND: &'static str = "finish_retention";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        Ok(Progress::done_if(advance(ctx).await?.finished_at.is_some()))
    }
}

/// Takes one step of the run, if one is under way: a page of one vendor's members.
pub async fn advance(ctx: &Ctx) -> Result<Summary> {
    let mut run = read(ctx).await?;
    let Some(place) = run.place.take() else { return Ok(run.summary) };
    let (vendor, next_vendor) = place.vendor(ctx).await?;
    let next_page = match run.summary.passing_over(vendor)? {
        // Boxed, or callers' futures nest deeper than the compiler allows.
        Some(vendor) => Box::pin(run.summary.retire_page(ctx, &vendor, &place)).await?,
        None => None,
    };
    run.place = next_page.or(next_vendor);
    run.summary.finished_at = run.place.is_none().then_some(ctx.now);

    match ctx.db().save(&run).await {
        // Another process took the same step.
        Err(Error::Stale(_)) => return Ok(read(ctx).await?.summary),
        saved => saved?,
    };
    if let Summary { finished_at: Some(_), retired, failures, .. } = run.summary {
        tracing::info!(retired, failures, "retention finished");
        if failures == 0 {
            Metric::RetentionRuns.count();
        }
    }
    Ok(run.summary)
}

impl Summary {
    async fn retire_page(&mut self, ctx: &Ctx, vendor: &Vendor, place: &Place) -> Result<Option<Place>> {
        let (found, next_page) = self.passing_over(place.stale(ctx, vendor).await)?;
        let mut stale = Vec::new();
        for member in found {
            stale.extend(self.passing_over(member.map(Some))?);
        }
        for members in stale.chunks(ERASED_AT_ONCE) {
            for outcome in join_all(members.iter().map(|member| retire(ctx, vendor, member))).await {
                self.retired += usize::from(self.passing_over(outcome)?);
            }
        }
        if next_page.is_none() {
            feed::read_soon(ctx, vendor.vendor_id).await?;
        }
        Ok(next_page)
    }

    /// An outage fails the step, to be tried again. One bad item must not hold up everyone after it.
    fn passing_over<T: Default>(&mut self, outcome: Result<T>) -> Result<T> {
        match outcome {
            Err(error @ Error::Internal { .. }) => {
                error.log("retention passed over an item");
                self.failures += 1;
                Ok(T::default())
            }
            other => other,
        }
    }
}

/// Says whether it did. A member who has changed since the page was read is judged again.
async fn retire(ctx: &Ctx, vendor: &Vendor, member: &Stored<Member>) -> Result<bool> {
    let cutoff = Cutoff::of(vendor, ctx.now)?;
    match erase(ctx, vendor, member.clone()).await {
        Err(Error::Stale(_)) => {}
        outcome => return outcome.map(|()| true),
    }
    retrying(|| async {
        match ctx.db().get(member.key()).await?.filter(|member| cutoff.is_past_for(member)) {
            Some(member) => erase(ctx, vendor, member).await.map(|()| true),
            None => Ok(false),
        }
    })
    .await
}

async fn erase(ctx: &Ctx, vendor: &Vendor, member: Stored<Member>) -> Result<()> {
    let (vendor_id, policy) = (Some(vendor.vendor_id), vendor.retention);
    let payload = json!({"member_id": member.member_id, "months": policy.months, "action": policy.action});
    let mut tx = Actor::SYSTEM.transaction(ctx, vendor_id, "member.retire", payload);
    if policy.action == RetentionAction::Delete {
        for deletion in Deletion::of(&member) {
            jobs::enqueue(&mut tx, vendor_id, deletion, ctx.now);
        }
    }
    erase::erase(ctx, &mut tx, vendor, member, Some(Departure::Retention)).await?;
    tx.commit().await.map(|_| Metric::MembersRetired.count())
}
