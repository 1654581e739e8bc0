//! Serving one queue. Vendors take turns, none has more than its share under way, and the worker keeps looking for
//! new work while slow steps run. So a vendor's backlog delays only that vendor.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures::future::BoxFuture;
use futures::stream::FuturesUnordered;
use futures::{FutureExt, StreamExt};
use tokio::time::MissedTickBehavior;

use crate::base::ids::VendorId;
use crate::store::app::Client;
use crate::store::jobs::Progress;
use crate::store::queue::Queue;
use crate::store::waiting::{self, Work};
use crate::{App, Ctx, Result, Timestamp};

/// While steps are under way, for work that another process has written.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// Takes one step. `None` if there was nothing to do after all.
pub(crate) type Step = fn(Ctx, Work) -> BoxFuture<'static, Result<Option<Progress>>>;

#[derive(Default)]
struct Share {
    waiting: VecDeque<Work>,
    under_way: usize,
    /// The number of the latest step that this vendor began.
    last_began: usize,
}

/// What one worker knows to be due, and whose turn it is.
#[derive(Default)]
pub(crate) struct Backlog {
    shares: HashMap<Option<VendorId>, Share>,
    /// Waiting or under way.
    held: HashSet<Work>,
    under_way: usize,
    begun: usize,
}

impl Backlog {
    pub fn add(&mut self, work: impl IntoIterator<Item = Work>) {
        for work in work.into_iter().filter(|work| self.held.insert(*work)) {
            self.shares.entry(work.vendor()).or_default().waiting.push_back(work);
        }
    }

    /// The next step of the vendor with the fewest under way, or else of the one that has waited longest.
    pub fn begin(&mut self, queue: Queue) -> Option<Work> {
        let (for_one, in_all) = queue.width();
        let may_begin = |share: &&mut Share| !share.waiting.is_empty() && share.under_way < for_one;
        let shares = self.shares.values_mut().filter(|_| self.under_way < in_all).filter(may_begin);
        let share = shares.min_by_key(|share| (share.under_way, share.last_began))?;
        (self.under_way, self.begun) = (self.under_way + 1, self.begun + 1);
        (share.under_way, share.last_began) = (share.under_way + 1, self.begun);
        share.waiting.pop_front()
    }

    /// Says whether the vendor has no more work that is known to wait.
    fn end(&mut self, work: Work) -> bool {
        let share = self.shares.entry(work.vendor()).or_default();
        (share.under_way, self.under_way) = (share.under_way - 1, self.under_way - 1);
        self.held.remove(&work);
        share.waiting.is_empty()
    }
}

enum Ended {
    Look(Result<Vec<(Timestamp, Work)>>),
    Step(Work, Result<Option<Progress>>),
}

/// Works until nothing is due, and counts the steps. None begins after `stop_at`. `announced` is work that the index
/// may not show yet. An error stops no other step; the first is returned at the end.
pub(crate) async fn serve(
    app: &Arc<App>,
    queue: Queue,
    announced: Vec<Work>,
    stop_at: Instant,
    step: Step,
) -> Result<usize> {
    let (mut backlog, mut running) = (Backlog::default(), FuturesUnordered::new());
    backlog.add(announced);
    // The index lags, so it may go on showing work that turned out not to be due.
    let mut passed_over = HashSet::new();
    let (mut must_look, mut is_looking, mut steps, mut failure) = (true, false, 0, None);
    let mut clock = tokio::time::interval_at((Instant::now() + LOOK_EVERY).into(), LOOK_EVERY);
    clock.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        if Instant::now() < stop_at {
            while let Some(work) = backlog.begin(queue) {
                running.push(
                    step(app.begin(Client::default()), work).map(move |it| Ended::Step(work, it)).boxed(),
                );
            }
            if must_look && !is_looking {
                (must_look, is_looking) = (false, true);
                let ctx = app.begin(Client::default());
                running.push(async move { Ended::Look(waiting::due(&ctx, queue).await) }.boxed());
            }
        }
        let ended = tokio::select! {
            biased;
            () = app.db.wakers.of(queue).notified(), if !running.is_empty() => None,
            _ = clock.tick(), if !running.is_empty() => None,
            ended = running.next() => match ended {
                None => return failure.map_or(Ok(steps), Err),
                ended => ended,
            },
        };
        match ended {
            None => {
                must_look = true;
                passed_over.clear();
            }
            Some(Ended::Look(due)) => {
                is_looking = false;
                let due = due.unwrap_or_else(|error| {
                    failure.get_or_insert(error);
                    Vec::new()
                });
                backlog.add(due.into_iter().map(|(_, work)| work).filter(|work| !passed_over.contains(work)));
            }
            Some(Ended::Step(work, outcome)) => {
                let has_run_out = backlog.end(work);
                match outcome {
                    Ok(Some(Progress::Again)) => backlog.add([work]),
                    Ok(Some(Progress::Done)) => must_look |= has_run_out,
                    Ok(None) | Err(_) => must_look |= passed_over.insert(work) && has_run_out,
                }
                match outcome {
                    Ok(progress) => steps += usize::from(progress.is_some()),
                    Err(error) => drop(failure.get_or_insert(error)),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ids::JobId;

    #[test]
    fn a_vendor_keeps_to_its_share_and_a_newcomer_goes_first() {
        let [first, second, newcomer] = [(); 3].map(|()| Some(VendorId::random()));
        let jobs = |vendor| (0..100).map(move |_| Work::Job(vendor, JobId::random()));
        let mut backlog = Backlog::default();
        backlog.add(jobs(first));
        let begun: Vec<_> = std::iter::from_fn(|| backlog.begin(Queue::Bulk)).collect();
        assert_eq!(begun.len(), 2);

        backlog.add(jobs(second));
        assert_eq!(std::iter::from_fn(|| backlog.begin(Queue::Bulk)).count(), 2);
        backlog.add(jobs(newcomer));
        assert_eq!(backlog.begin(Queue::Bulk), None);
        backlog.end(begun[0]);
        assert_eq!(backlog.begin(Queue::Bulk).unwrap().vendor(), newcomer);
    }
}
