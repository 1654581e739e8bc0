//! Work to do after a reply. A job is written in the transaction that causes it, so it is never lost, and
//! runs at least once, so every task is safe to repeat. Jobs hold ids, never contact details.

mod task;

use std::time::Duration;

use futures::future::join_all;
use serde::{Deserialize, Serialize};

pub(crate) use task::{Progress, Task};

use crate::db::{Index, Item, Key, Listing, Query, Stored, Table, Transaction};
use crate::ids::{JobId, VendorId};
use crate::metrics::Metric;
use crate::{Ctx, Error, Result, Timestamp};

const SHARDS: u128 = 4;
const JOBS_AT_ONCE: usize = 20;
/// Longer than any one step takes. After it, a job whose worker died is due again.
const LEASE: Duration = Duration::from_mins(2);
const FIRST_RETRY: Duration = Duration::from_secs(15);
const MOST_ATTEMPTS: u32 = 12;
const FAILED_JOBS_KEPT: Duration = Duration::from_hours(30 * 24);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    job_id: JobId,
    vendor_id: Option<VendorId>,
    task: Task,
    due_at: Timestamp,
    attempts: u32,
    given_up: bool,
}

impl Item for Job {
    const KIND: &'static str = "job";

    fn discard_at(&self) -> Option<Timestamp> {
        self.given_up.then(|| self.due_at + FAILED_JOBS_KEPT)
    }

    fn listings(&self) -> Vec<Listing> {
        let list =
            if self.given_up { "FAILED".to_owned() } else { due_list(self.job_id.0.as_u128() % SHARDS) };
        vec![Listing { index: Index::First, list, position: format!("{}#{}", self.due_at, self.job_id) }]
    }
}

fn due_list(shard: u128) -> String {
    format!("DUE#{shard}")
}

fn key(job: JobId) -> Key<Job> {
    Key::new(Table::Jobs, job.to_string(), "JOB")
}

pub(crate) fn enqueue(tx: &mut Transaction, vendor_id: Option<VendorId>, task: Task, due_at: Timestamp) {
    let job = Job { job_id: JobId::random(), vendor_id, task, due_at, attempts: 0, given_up: false };
    tx.create(&key(job.job_id), &job);
}

/// Runs one step of a job that the table's stream has just announced. Says whether it ran.
pub async fn run(ctx: &Ctx, job: JobId) -> Result<bool> {
    match ctx.db().get(&key(job)).await? {
        Some(job) => step(ctx, job).await,
        None => Ok(false),
    }
}

/// Runs one step of the jobs that have waited longest, and counts them. Call it until it returns 0.
pub async fn run_due(ctx: &Ctx) -> Result<usize> {
    let due = Query::<Job>::listed(Table::Jobs, Index::First, (0..SHARDS).map(due_list).collect());
    let due = ctx.db().page(due.between("", &ctx.now.to_string()), JOBS_AT_ONCE, None).await?;
    let waited = due.items.first().map_or(0, |oldest| oldest.due_at.seconds_until(ctx.now));
    Metric::JobBacklogSeconds.record(waited);
    let ran = join_all(due.items.into_iter().map(|job| step(ctx, job))).await;
    ran.into_iter().map(|ran| ran.map(usize::from)).sum()
}

async fn step(ctx: &Ctx, mut job: Stored<Job>) -> Result<bool> {
    if job.given_up || ctx.now < job.due_at {
        return Ok(false);
    }
    job.attempts += 1;
    job.due_at = ctx.now + LEASE;
    match ctx.db().save(&job).await {
        Ok(revision) => job.saved_as(revision),
        Err(Error::Stale(_)) => return Ok(false),
        Err(error) => return Err(error),
    }

    let mut tx = ctx.db().transaction();
    match job.task.run(ctx).await {
        Ok(Progress::Done) => tx.delete(&job),
        Ok(Progress::DoneByAdding(additions)) => {
            additions.into_iter().for_each(|addition| tx.add(addition));
            tx.delete(&job);
        }
        Ok(Progress::Continue(task)) => {
            (job.task, job.attempts, job.due_at) = (task, 0, ctx.now);
            tx.save(&job);
        }
        Err(error) => {
            error.log("a job failed");
            job.given_up = job.attempts >= MOST_ATTEMPTS;
            Metric::JobsGivenUp.record(job.given_up.into());
            job.due_at = ctx.now + FIRST_RETRY * 2_u32.pow(job.attempts.min(MOST_ATTEMPTS) - 1);
            tx.save(&job);
        }
    }
    match tx.commit().await {
        // Stale means that the lease ran out and another worker has the job.
        Ok(_) | Err(Error::Stale(_)) => Ok(true),
        Err(error) => Err(error),
    }
}
