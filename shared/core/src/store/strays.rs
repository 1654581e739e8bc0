//! Finding work in lists that nobody reads: it was written by another version, or under a higher `JOB_LISTS`.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use futures::future::try_join_all;

use crate::base::ids::JobId;
use crate::base::tables::Table;
use crate::store::jobs::{self, FAILED, Opened, ReadTask, SET_ASIDE};
use crate::store::queue::Queue;
use crate::store::waiting::job_at;
use crate::{Ctx, Error, Result, Timestamp};

const SEARCHED_EVERY: Duration = Duration::from_mins(5);
const MOVED_AT_ONCE: usize = 25;
/// The rest wait for the next call.
const MOST_MOVED: usize = 2000;

#[derive(Default)]
struct NextSearch(Mutex<Timestamp>);

/// Moves each to a list that this process reads, or sets it aside. It searches at a process's first call, and then
/// every few minutes.
pub(crate) async fn adopt(ctx: &Ctx, read_task: ReadTask) -> Result<()> {
    let next_search = ctx.app.part::<NextSearch>();
    let next_search = || next_search.0.lock().unwrap_or_else(PoisonError::into_inner);
    if ctx.now < *next_search() {
        return Ok(());
    }
    let lists =
        Queue::ALL.into_iter().flat_map(|queue| (0..ctx.db().job_lists).map(move |it| queue.list(it)));
    let in_use: HashSet<_> = lists.chain([FAILED.to_owned()]).collect();
    let strays = ctx.db().listed_in(Table::Jobs, |list| !in_use.contains(list)).await?;

    let mut moved = 0;
    for strays in strays.chunks(MOVED_AT_ONCE) {
        let mut moves = Vec::new();
        for (list, key) in strays {
            moves.push(async move {
                match job_at(key) {
                    Some(id) => adopt_job(ctx, id, list == SET_ASIDE, read_task).await,
                    // An entry of an event log.
                    None => ctx.db().relist(key, &Queue::Ordinary.list(0)).await.map(|()| true),
                }
            });
        }
        moved += try_join_all(moves).await?.into_iter().filter(|was_moved| *was_moved).count();
        if moved >= MOST_MOVED {
            return Ok(());
        }
    }
    *next_search() = ctx.now + SEARCHED_EVERY;
    Ok(())
}

/// Says whether it moved.
async fn adopt_job(ctx: &Ctx, id: JobId, is_aside: bool, read_task: ReadTask) -> Result<bool> {
    match jobs::open(ctx, &[id], read_task).await?.pop() {
        Some(Opened::Known(mut job, task)) => {
            job.join(ctx, task.queue());
            match ctx.db().save(&job).await {
                Ok(_) | Err(Error::Stale(_)) => Ok(true),
                Err(error) => Err(error),
            }
        }
        Some(Opened::Unknown) if !is_aside => jobs::set_aside(ctx, id).await.map(|()| true),
        _ => Ok(false),
    }
}
