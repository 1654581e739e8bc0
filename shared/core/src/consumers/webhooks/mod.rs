//! Telling a vendor's own systems what happened, in the Standard Webhooks format. Each event in the log becomes a job
//! for each endpoint that wants it.

pub mod deliveries;
pub mod endpoints;
mod health;
mod payload;
mod post;

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

pub use crate::base::guard;
pub(crate) use deliveries::Dispatch;
pub use payload::Payload;

use crate::base::ids::{EventId, MemberId};
use crate::model::events::MemberEvents;
use crate::model::vendor::Vendor;
use crate::{Ctx, Result, Timestamp};

const QUEUED_AT_ONCE: usize = 25;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Notification {
    /// Ids sort by time.
    event_id: EventId,
    at: Timestamp,
    member_id: MemberId,
    #[serde(rename = "happening")]
    payload: Payload,
}

/// Safe to repeat: a job that still waits is not made again, and one that has run finds its try in the log.
pub(crate) async fn queue_deliveries(ctx: &Ctx, vendor: &Vendor, all: &[MemberEvents]) -> Result<()> {
    let mut dispatches = Vec::new();
    for events in all.iter().filter(|events| events.subscribed) {
        for (event_id, payload) in events.each().filter_map(|(id, event)| Some((id, Payload::of(*event)?))) {
            let notification = Notification { event_id, at: events.at, member_id: events.member_id, payload };
            let wanted = vendor.subscriptions.iter().filter(|it| it.events.contains(&payload.event_type()));
            dispatches
                .extend(wanted.map(|it| Dispatch::first(vendor.vendor_id, it.endpoint_id, notification)));
        }
    }
    for dispatches in dispatches.chunks(QUEUED_AT_ONCE) {
        try_join_all(dispatches.iter().map(|dispatch| dispatch.enqueue_first(ctx)).collect::<Vec<_>>())
            .await?;
    }
    Ok(())
}
