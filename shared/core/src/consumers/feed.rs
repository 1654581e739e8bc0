//! Reading a vendor's event log, and handing every event to every consumer.
//!
//! A consumer either adds to the batch's transaction, which is committed exactly once, or writes for itself and is
//! then safe to repeat.

use async_trait::async_trait;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::base::ids::VendorId;
use crate::consumers::tallies::Sums;
use crate::consumers::{passes, webhooks};
use crate::model::events::MemberEvents;
use crate::model::vendor::Vendor;
use crate::store::db::{Transaction, retrying};
use crate::store::event_log::{self, Batch};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result};

const BATCHES_IN_A_REQUEST: usize = 20;
const UNKNOWN_IN_A_JOB: usize = 25;

/// The list of consumers.
async fn consume(ctx: &Ctx, tx: &mut Transaction<'_>, vendor: &Vendor, all: &[MemberEvents]) -> Result<()> {
    let mut sums = Sums::default();
    all.iter().for_each(|events| sums.count(events));
    sums.write(tx, vendor.vendor_id);

    passes::queue_refreshes(ctx, vendor, all).await?;
    webhooks::queue_deliveries(ctx, vendor, all).await
}

/// Reads one batch. `None` if the log is empty.
pub(crate) async fn step(ctx: &Ctx, vendor_id: VendorId) -> Result<Option<Progress>> {
    retrying(|| async {
        let Some(mut batch) = Batch::read(ctx, vendor_id).await? else { return Ok(None) };
        let Some(vendor) = ctx.db().get(&Vendor::key(vendor_id)).await? else {
            return batch.discard(ctx).await.map(|()| Some(Progress::Again));
        };
        loop {
            let (mut tx, mut known, mut unknown) = (ctx.db().transaction(), Vec::new(), Vec::new());
            for stored in batch.events() {
                match MemberEvents::deserialize(stored) {
                    Ok(events) => known.push(events),
                    Err(_) => unknown.push(stored.clone()),
                }
            }
            // As a job, they are set aside for the version that wrote them.
            for events in unknown.chunks(UNKNOWN_IN_A_JOB) {
                jobs::enqueue(
                    &mut tx,
                    Some(vendor_id),
                    PutBack { vendor_id, events: events.to_vec() },
                    ctx.now,
                );
            }
            consume(ctx, &mut tx, &vendor, &known).await?;
            if tx.room() > 0 || !batch.halve() {
                let progress = Progress::done_if(batch.is_all);
                return batch.commit(ctx, tx).await.map(|()| Some(progress));
            }
        }
    })
    .await
}

/// Reads what waits now. A log that is too long for one request is left to the worker.
pub(crate) async fn catch_up(ctx: &Ctx, vendor_id: VendorId) -> Result<()> {
    for _ in 0..BATCHES_IN_A_REQUEST {
        if step(ctx, vendor_id).await? != Some(Progress::Again) {
            return Ok(());
        }
    }
    read_soon(ctx, vendor_id).await
}

/// Has the worker read the log, if there is anything in it.
pub(crate) async fn read_soon(ctx: &Ctx, vendor_id: VendorId) -> Result<()> {
    let mut tx = ctx.db().transaction();
    if event_log::has_unread(ctx, vendor_id).await? {
        event_log::prompt(&mut tx, vendor_id, ctx.now)?;
    }
    tx.commit().await.map(drop)
}

/// Events that the version which first read them did not know. One that can read them puts them back in the log.
#[derive(Serialize, Deserialize)]
pub(crate) struct PutBack<E> {
    vendor_id: VendorId,
    events: Vec<E>,
}

#[async_trait]
impl<E: Serialize + DeserializeOwned + Send + 'static> Task for PutBack<E> {
    const KIND: &'static str = "put_back_events";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        self.events
            .iter()
            .try_for_each(|events| event_log::append(tx, self.vendor_id, ctx.now, json!(events), true))?;
        Ok(Progress::Done)
    }
}
