//! Runs jobs.
//!
//! The jobs table's stream announces new work, and a schedule finds what is due later. Both send sign-in codes at once,
//! and pass all other work on to its queue's own invocations, so that nothing slow ever holds up the stream.
//! SES's bounces and complaints arrive here too, through the stack's topic.

mod relay;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures::future::join_all;
use regulars_core::base::ids::JobId;
use regulars_core::messaging::callbacks::receive_ses_event;
use regulars_core::store::app::Client;
use regulars_core::store::event_log;
use regulars_core::store::queue::Queue;
use regulars_core::store::waiting::Work;
use regulars_core::workflows::jobs;
use regulars_core::{App, Result};
use serde_json::Value;

use relay::Announcement;
pub use relay::Relay;

/// A stream delivers nothing more while its batch is being handled.
const HOLDING_UP_THE_STREAM: Duration = Duration::from_secs(5);

/// Takes any JSON: an event without records is the schedule. No step begins after `stop_at`.
pub async fn handle_with(app: &Arc<App>, relay: &Relay, event: &Value, stop_at: Instant) -> Result<()> {
    let ctx = app.begin(Client::default());
    let Some(records) = event.get("Records").and_then(Value::as_array) else {
        return pass_on(app, relay, jobs::due(&ctx).await?, stop_at).await;
    };
    if records.iter().any(|record| record.get("Sns").is_some()) {
        for message in records.iter().filter_map(|record| record.pointer("/Sns/Message")?.as_str()) {
            // SES greets a new destination with a line of plain text.
            receive_ses_event(&ctx, &serde_json::from_str(message).unwrap_or_default()).await?;
        }
        return Ok(());
    }
    let relayed: Vec<_> = records.iter().filter_map(Announcement::in_record).collect();
    if !relayed.is_empty() {
        let serve = |(queue, work)| jobs::serve(app, queue, work, stop_at);
        let by_queue = by_queue(relayed.into_iter().flat_map(Announcement::into_work));
        return join_all(by_queue.into_iter().map(serve))
            .await
            .into_iter()
            .try_for_each(|served| served.map(drop));
    }

    let keys = || records.iter().filter_map(|record| record.pointer("/dynamodb/Keys/pk/S")?.as_str());
    let new_jobs: HashSet<_> = keys().filter_map(|key| key.parse().ok().map(JobId)).collect();
    let logs: HashSet<_> = keys().filter_map(event_log::vendor_of).collect();
    let mut announced = jobs::locate(&ctx, &new_jobs).await?;
    announced.extend(logs.into_iter().map(|vendor| (Queue::Ordinary, Work::Events(vendor))));
    pass_on(app, relay, announced, stop_at.min(Instant::now() + HOLDING_UP_THE_STREAM)).await
}

/// [`handle_with`], doing all the work itself.
pub async fn handle(app: &Arc<App>, event: &Value, stop_at: Instant) -> Result<()> {
    handle_with(app, &Relay::default(), event, stop_at).await
}

async fn pass_on(app: &Arc<App>, relay: &Relay, work: Vec<(Queue, Work)>, stop_at: Instant) -> Result<()> {
    let pass_on = async |(queue, work): (Queue, Vec<Work>)| match relay.announce(queue, &work).await? {
        true => Ok(()),
        false => jobs::serve(app, queue, work, stop_at).await.map(drop),
    };
    join_all(by_queue(work).into_iter().map(pass_on)).await.into_iter().collect()
}

fn by_queue(work: impl IntoIterator<Item = (Queue, Work)>) -> BTreeMap<Queue, Vec<Work>> {
    let mut queues = BTreeMap::<_, Vec<_>>::new();
    work.into_iter().for_each(|(queue, work)| queues.entry(queue).or_default().push(work));
    queues
}

/// Runs jobs until none is due.
pub async fn drain(app: &Arc<App>, stop_at: Instant) -> Result<()> {
    loop {
        let due = by_queue(jobs::due(&app.begin(Client::default())).await?);
        let served =
            join_all(due.into_iter().map(|(queue, work)| jobs::serve(app, queue, work, stop_at))).await;
        if served.into_iter().sum::<Result<usize>>()? == 0 {
            return Ok(());
        }
    }
}
