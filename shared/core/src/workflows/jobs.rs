//! The table of jobs, and the ways to run them.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use futures::FutureExt;
use futures::future::{BoxFuture, join_all, try_join_all};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::base::ids::JobId;
use crate::base::metrics::Metric;
use crate::consumers::feed::{self, PutBack};
use crate::model::events::MemberEvents;
use crate::store::jobs::{self, AnyTask, Progress, Task};
use crate::store::queue::Queue;
use crate::store::strays;
use crate::store::waiting::{self, Work};
use crate::store::worker::{self, Backlog};
use crate::{App, Ctx, Result};

macro_rules! tasks {
    ($($task:ty),+ $(,)?) => {
        fn read_task(stored: &Map<String, Value>) -> Option<Box<dyn AnyTask>> {
            match stored.get("type")?.as_str()? {
                $(<$task>::KIND => Some(Box::new(<$task>::deserialize(stored).ok()?)),)+
                _ => None,
            }
        }
    };
}

tasks![
    crate::model::member::BackfillNames,
    crate::messaging::alert::SendAlert,
    crate::messaging::console_notice::SendConsoleNotice,
    crate::messaging::notice::SendNotice,
    crate::messaging::opt_out::WithdrawConsent,
    crate::messaging::reputation::JudgeEmail,
    crate::features::domains::CheckDomain,
    crate::features::domains::RemoveTenant,
    crate::features::owners::ReportDisposableSignUp,
    crate::features::owners::SendCodeIfOwner,
    crate::features::passes::RefreshPass,
    crate::features::passes::RestylePasses,
    crate::features::portal::documents::Invitation,
    crate::features::signin::SendCodeIfMember,
    PutBack<MemberEvents>,
    crate::consumers::tallies::Tally,
    crate::consumers::webhooks::Dispatch,
    crate::workflows::delete_vendor::Purge,
    crate::workflows::erase::SweepErasedMember,
    crate::workflows::import::DiscardImport,
    crate::workflows::import::Step,
    crate::workflows::merge::FinishMerge,
    crate::workflows::retention::Deletion,
    crate::workflows::retention::FinishRetention,
];

fn step(ctx: Ctx, work: Work) -> BoxFuture<'static, Result<Option<Progress>>> {
    match work {
        Work::Job(_, id) => async move { jobs::step(&ctx, id, read_task).await }.boxed(),
        Work::Events(vendor) => async move { feed::step(&ctx, vendor).await }.boxed(),
    }
}

/// Works through one queue until nothing in it is due, and counts the steps. None begins after `stop_at`.
/// `announced` is work that the index may not show yet.
pub async fn serve(app: &Arc<App>, queue: Queue, announced: Vec<Work>, stop_at: Instant) -> Result<usize> {
    worker::serve(app, queue, announced, stop_at, step).await
}

/// Waits until this process writes work for the queue, or calls [`wake`].
pub async fn woken(app: &App, queue: Queue) {
    app.db.wakers.of(queue).notified().await;
}

pub fn wake(app: &App, queue: Queue) {
    app.db.wakers.of(queue).notify_one();
}

/// Those of the jobs that are due, with their queues.
pub async fn locate(ctx: &Ctx, ids: &HashSet<JobId>) -> Result<Vec<(Queue, Work)>> {
    jobs::locate(ctx, &Vec::from_iter(ids.iter().copied()), read_task).await
}

/// Some of what is due in each queue, whoever wrote it and whenever.
pub async fn due(ctx: &Ctx) -> Result<Vec<(Queue, Work)>> {
    strays::adopt(ctx, read_task).await?;
    let due = try_join_all(Queue::ALL.map(|queue| waiting::due(ctx, queue))).await?;
    let oldest = due.iter().flatten().map(|(since, _)| *since).min();
    Metric::JobBacklogSeconds.record(oldest.map_or(0, |since| since.seconds_until(ctx.now)));
    let in_queue = |(queue, due): (Queue, Vec<_>)| due.into_iter().map(move |(_, work)| (queue, work));
    Ok(Queue::ALL.into_iter().zip(due).flat_map(in_queue).collect())
}

/// Takes one step of as much due work as the queues have room for, and counts the steps.
pub async fn run_due(ctx: &Ctx) -> Result<usize> {
    let (due, mut steps) = (due(ctx).await?, Vec::new());
    for queue in Queue::ALL {
        let mut backlog = Backlog::default();
        backlog.add(due.iter().filter(|it| it.0 == queue).map(|it| it.1));
        steps.extend(std::iter::from_fn(|| backlog.begin(queue)));
    }
    step_each(ctx, steps).await
}

/// Takes one step of each of these jobs that is due, and counts the steps.
pub async fn run(ctx: &Ctx, jobs: &HashSet<JobId>) -> Result<usize> {
    step_each(ctx, jobs.iter().map(|job| Work::Job(None, *job)).collect()).await
}

async fn step_each(ctx: &Ctx, work: Vec<Work>) -> Result<usize> {
    let outcomes = join_all(work.into_iter().map(|work| step(ctx.clone(), work))).await;
    outcomes.into_iter().map(|outcome| outcome.map(|progress| usize::from(progress.is_some()))).sum()
}
