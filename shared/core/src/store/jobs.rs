//! Work to do after a reply. A job is written in the transaction that causes it, so it is never lost, and
//! runs at least once, so every task is safe to repeat. Jobs hold ids, never contact details.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use futures::future::join_all;
use serde::{Deserialize, Serialize};

use crate::base::ids::{JobId, VendorId};
use crate::base::metrics::Metric;
use crate::base::tables::Table;
use crate::consumers::tallies;
use crate::store::db::{Index, Item, Key, Listing, Query, Stored, Transaction};
use crate::workflows::jobs::{Progress, Task};
use crate::{Ctx, Error, Result, Timestamp};

/// As many tallies, each of another day, still fit in one transaction.
const JOBS_AT_ONCE: usize = 40;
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
    /// Which of the lists of waiting jobs it is in.
    list: u32,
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
        let list = if self.given_up { "FAILED".to_owned() } else { due_list(self.list) };
        vec![Listing { index: Index::First, list, position: format!("{}#{}", self.due_at, self.job_id) }]
    }
}

fn due_list(list: u32) -> String {
    format!("DUE#{list}")
}

fn key(job: JobId) -> Key<Job> {
    Key::new(Table::Jobs, job.to_string(), "JOB")
}

pub(crate) fn enqueue(tx: &mut Transaction, vendor_id: Option<VendorId>, task: Task, due_at: Timestamp) {
    let list = rand::random_range(0..tx.db.job_lists);
    let job = Job { job_id: JobId::random(), vendor_id, task, list, due_at, attempts: 0, given_up: false };
    tx.create(&key(job.job_id), &job);
}

/// Runs one step of jobs that the table's stream has just announced, and counts those that ran.
pub async fn run(ctx: &Ctx, jobs: &HashSet<JobId>) -> Result<usize> {
    let keys: Vec<_> = jobs.iter().map(|job| key(*job)).collect();
    step_all(ctx, ctx.db().get_each(&keys).await?.into_iter().flatten().collect()).await
}

/// Runs one step of the jobs that have waited longest, and counts them. Call it until it returns 0.
pub async fn run_due(ctx: &Ctx) -> Result<usize> {
    let due =
        Query::<Job>::listed(Table::Jobs, Index::First, (0..ctx.db().job_lists).map(due_list).collect());
    let due = ctx.db().page(due.between("", &ctx.now.to_string()), JOBS_AT_ONCE, None).await?;
    let waited = due.items.first().map_or(0, |oldest| oldest.due_at.seconds_until(ctx.now));
    Metric::JobBacklogSeconds.record(waited);
    step_all(ctx, due.items).await
}

async fn step_all(ctx: &Ctx, jobs: Vec<Stored<Job>>) -> Result<usize> {
    let (mut tallies, mut others) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for job in jobs.into_iter().filter(|job| !job.given_up && job.due_at <= ctx.now) {
        match job.task {
            Task::Tally { vendor_id, .. } => tallies.entry(vendor_id).or_default().push(job),
            _ => others.push(job),
        }
    }
    let tallies = join_all(tallies.into_iter().map(|(vendor, jobs)| tally(ctx, vendor, jobs)));
    let (tallied, stepped) = futures::join!(tallies, step_each(ctx, others));
    tallied.into_iter().chain([stepped]).sum()
}

/// A vendor's tallies are added in the one transaction that deletes their jobs, so they need no lease. If that fails,
/// each is tried as any other job, which counts its attempts.
async fn tally(ctx: &Ctx, vendor: VendorId, jobs: Vec<Stored<Job>>) -> Result<usize> {
    let together = async {
        let changes: Vec<_> = jobs.iter().filter_map(|job| job.task.change()).collect();
        let mut tx = ctx.db().transaction();
        tallies::additions(ctx, vendor, &changes).await?.into_iter().for_each(|addition| tx.add(addition));
        jobs.iter().for_each(|job| tx.delete(job));
        tx.commit().await
    };
    match together.await {
        Ok(_) => Ok(jobs.len()),
        Err(_) => step_each(ctx, jobs).await,
    }
}

async fn step_each(ctx: &Ctx, jobs: Vec<Stored<Job>>) -> Result<usize> {
    join_all(jobs.into_iter().map(|job| step(ctx, job)))
        .await
        .into_iter()
        .map(|ran| ran.map(usize::from))
        .sum()
}

async fn step(ctx: &Ctx, mut job: Stored<Job>) -> Result<bool> {
    job.attempts += 1;
    job.due_at = ctx.now + LEASE;
    match ctx.db().save(&job).await {
        Ok(revision) => job.saved_as(revision),
        Err(Error::Stale(_)) => return Ok(false),
        Err(error) => return Err(error),
    }

    let mut tx = ctx.db().transaction();
    // A job that ends its worker's process reports no failure, and would come back for ever.
    let outcome = if job.attempts > MOST_ATTEMPTS {
        Err(Error::internal("no worker lived to finish it"))
    } else {
        job.task.run(ctx).await
    };
    match outcome {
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
