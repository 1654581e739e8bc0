//! Work to do after a reply. A job is written in the transaction that causes it, so it is never lost, and
//! runs at least once, so every task is safe to repeat. Jobs hold ids, never contact details.

use std::time::Duration;

use async_trait::async_trait;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::ids::{JobId, VendorId};
use crate::base::metrics::Metric;
use crate::base::tables::Table;
use crate::store::db::{Index, Item, Key, Listing, Stored, Transaction};
use crate::store::queue::Queue;
use crate::store::waiting::{self, JOB_SORT_KEY, Work};
use crate::{Ctx, Error, Result, Timestamp};

/// Longer than any one step takes. After it, a job whose worker died is due again.
const LEASE: Duration = Duration::from_mins(2);
const FIRST_RETRY: Duration = Duration::from_secs(15);
const MOST_ATTEMPTS: u32 = 12;
const FAILED_JOBS_KEPT: Duration = Duration::from_hours(30 * 24);
pub(super) const FAILED: &str = "FAILED";
/// Jobs that this version cannot read wait here, uncounted and without end, for one that can.
pub(super) const SET_ASIDE: &str = "SET_ASIDE";

/// A kind of job. It runs only once it is in the table of jobs, in the workflows layer.
#[async_trait]
pub(crate) trait Task: Serialize + DeserializeOwned + Send + 'static {
    /// Stored as the task's `type`.
    const KIND: &'static str;
    const QUEUE: Queue;

    /// A step takes seconds. `tx` is committed with the job's end or its next state, and so exactly once.
    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Done,
    /// The task, as the step has left it, is due again at once.
    Again,
}

impl Progress {
    pub fn done_if(is_finished: bool) -> Self {
        if is_finished { Self::Done } else { Self::Again }
    }
}

/// A [`Task`] of any kind.
#[async_trait]
pub(crate) trait AnyTask: Send {
    fn queue(&self) -> Queue;
    fn fields(&self) -> Map<String, Value>;
    async fn step(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress>;
}

#[async_trait]
impl<T: Task> AnyTask for T {
    fn queue(&self) -> Queue {
        T::QUEUE
    }

    fn fields(&self) -> Map<String, Value> {
        let mut fields = if let Value::Object(fields) = json!(self) { fields } else { Map::new() };
        fields.insert("type".to_owned(), T::KIND.into());
        fields
    }

    async fn step(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        self.run(ctx, tx).await
    }
}

/// Reads a stored task, if this version knows it.
pub(crate) type ReadTask = fn(&Map<String, Value>) -> Option<Box<dyn AnyTask>>;

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    job_id: JobId,
    vendor_id: Option<VendorId>,
    task: Map<String, Value>,
    /// `None` in a job from before there were queues.
    queue: Option<Queue>,
    /// Which of its queue's lists it is in.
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
        vec![match self.queue.filter(|_| !self.given_up) {
            Some(queue) => {
                waiting::listing(queue.list(self.list), self.vendor_id, self.due_at, &self.job_id.to_string())
            }
            None => Listing {
                index: Index::First,
                list: FAILED.to_owned(),
                position: format!("{}#{}", self.due_at, self.job_id),
            },
        }]
    }
}

fn key(job: JobId) -> Key<Job> {
    Key::new(Table::Jobs, job.to_string(), JOB_SORT_KEY)
}

pub(crate) fn enqueue(tx: &mut Transaction, vendor_id: Option<VendorId>, task: impl Task, due_at: Timestamp) {
    enqueue_as(tx, JobId::random(), vendor_id, task, due_at);
}

/// For a caller that may run twice. `tx` fails as [`Error::Stale`] if that job is waiting already.
pub(crate) fn enqueue_as<T: Task>(
    tx: &mut Transaction,
    job_id: JobId,
    vendor_id: Option<VendorId>,
    task: T,
    due_at: Timestamp,
) {
    let (queue, list) = (Some(T::QUEUE), rand::random_range(0..tx.db.job_lists));
    let job =
        Job { job_id, vendor_id, task: task.fields(), queue, list, due_at, attempts: 0, given_up: false };
    tx.create(&key(job_id), &job);
    tx.wake(T::QUEUE);
}

pub(super) enum Opened {
    Known(Box<Stored<Job>>, Box<dyn AnyTask>),
    Unknown,
    /// Finished, or given up.
    Over,
}

pub(super) async fn open(ctx: &Ctx, ids: &[JobId], read_task: ReadTask) -> Result<Vec<Opened>> {
    let keys: Vec<_> = ids.iter().copied().map(key).collect();
    let mut found = ctx.db().read(keys.iter().map(Key::raw).collect()).await?;
    let open = |key| match found.take::<Job>(key) {
        Ok(Some(job)) if !job.given_up => {
            read_task(&job.task).map_or(Opened::Unknown, |task| Opened::Known(Box::new(job), task))
        }
        Ok(_) => Opened::Over,
        Err(_) => Opened::Unknown,
    };
    Ok(keys.iter().map(open).collect())
}

pub(super) async fn set_aside(ctx: &Ctx, id: JobId) -> Result<()> {
    tracing::warn!(job = %id, "a job of a later version was set aside");
    Metric::JobsSetAside.count();
    ctx.db().relist(&key(id).raw(), SET_ASIDE).await
}

/// Those of the jobs that are due, with their queues. No id may repeat.
pub(crate) async fn locate(ctx: &Ctx, ids: &[JobId], read_task: ReadTask) -> Result<Vec<(Queue, Work)>> {
    let locate = |opened| match opened {
        Opened::Known(job, task) if job.due_at <= ctx.now => {
            Some((task.queue(), Work::Job(job.vendor_id, job.job_id)))
        }
        _ => None,
    };
    Ok(open(ctx, ids, read_task).await?.into_iter().filter_map(locate).collect())
}

impl Job {
    /// Puts it, at its next save, in a list that this process reads.
    pub fn join(&mut self, ctx: &Ctx, queue: Queue) {
        (self.queue, self.list) = (Some(queue), self.list % ctx.db().job_lists);
    }
}

/// Takes one step of the job. `None` if it was not this worker's to take.
pub(crate) async fn step(ctx: &Ctx, id: JobId, read_task: ReadTask) -> Result<Option<Progress>> {
    let (mut job, mut task) = match open(ctx, &[id], read_task).await?.pop() {
        Some(Opened::Known(job, task)) if job.due_at <= ctx.now => (*job, task),
        Some(Opened::Unknown) => return set_aside(ctx, id).await.map(|()| None),
        _ => return Ok(None),
    };
    job.join(ctx, task.queue());
    (job.attempts, job.due_at) = (job.attempts + 1, ctx.now + LEASE);
    match ctx.db().save(&job).await {
        Ok(revision) => job.saved_as(revision),
        Err(Error::Stale(_)) => return Ok(None),
        Err(error) => return Err(error),
    }

    let mut tx = ctx.db().transaction();
    // A job that ends its worker's process reports no failure, and would come back for ever.
    let outcome = if job.attempts > MOST_ATTEMPTS {
        Err(Error::internal("no worker lived to finish it"))
    } else {
        task.step(ctx, &mut tx).await
    };
    match &outcome {
        Ok(Progress::Done) => tx.delete(&job),
        Ok(Progress::Again) => {
            job.task.extend(task.fields());
            (job.attempts, job.due_at) = (0, ctx.now);
            tx.save(&job);
        }
        Err(error) => {
            error.log("a job failed");
            job.given_up = job.attempts >= MOST_ATTEMPTS;
            Metric::JobsGivenUp.record(job.given_up.into());
            job.due_at = ctx.now + FIRST_RETRY * 2_u32.pow(job.attempts.min(MOST_ATTEMPTS) - 1);
            tx = ctx.db().transaction();
            tx.save(&job);
        }
    }
    match tx.commit().await {
        Ok(_) => Ok(Some(outcome.unwrap_or(Progress::Done))),
        // The lease ran out, and another worker has the job.
        Err(Error::Stale(_)) => Ok(Some(Progress::Done)),
        Err(error) => Err(error),
    }
}
