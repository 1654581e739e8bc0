//! Switching off an endpoint that is gone or has only failed for days, and telling its owner.

use std::time::Duration;

use reqwest::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::deliveries::partition;
use super::endpoints::{Endpoint, OffReason};
use crate::base::ids::{EndpointId, EventId, VendorId};
use crate::base::tables::Table;
use crate::messaging::alert;
use crate::messaging::message::Alert;
use crate::model::audit::Actor;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Stored, Transaction, retrying};
use crate::{Ctx, Result, Timestamp};

/// Just longer than one event's retries.
const FAILING_FOR: Duration = Duration::from_hours(3 * 24);

/// Apart from the endpoint, so that a failure does not move the revision that its owner is editing.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Failing {
    /// The first failure since the last success, and its event.
    first: Option<(Timestamp, EventId)>,
}

impl Item for Failing {
    const KIND: &'static str = "webhook_failing";
}

impl Failing {
    pub fn key(vendor: VendorId, endpoint: EndpointId) -> Key<Self> {
        Key::new(Table::Guards, partition(vendor, endpoint), "FAILING")
    }

    /// Notes a try in `tx`, and says why the endpoint should now be switched off. One event that is refused again and
    /// again may be the event's fault, so it takes a second.
    pub fn judge(
        tx: &mut Transaction,
        failing: Stored<Self>,
        event: EventId,
        answer: &Result<StatusCode, String>,
        now: Timestamp,
    ) -> Option<OffReason> {
        match (answer.as_ref().is_ok_and(StatusCode::is_success), failing.first) {
            _ if *answer == Ok(StatusCode::GONE) => return Some(OffReason::Gone),
            (false, Some((since, first))) => {
                return (since + FAILING_FOR <= now && first != event).then_some(OffReason::Failing);
            }
            (false, None) => tx.overwrite(failing.key(), &Self { first: Some((now, event)) }),
            (true, Some(_)) => tx.discard(failing.key()),
            (true, None) => {}
        }
        None
    }
}

/// Several tries may come to this at once. The owner is told once.
pub(super) async fn switch_off(
    ctx: &Ctx,
    vendor_id: VendorId,
    endpoint_id: EndpointId,
    reason: OffReason,
) -> Result<()> {
    let (vendor_key, endpoint_key) = (Vendor::key(vendor_id), Endpoint::key(vendor_id, endpoint_id));
    retrying(|| async {
        let mut found = ctx.db().read(vec![vendor_key.raw(), endpoint_key.raw()]).await?;
        let endpoint = found.take(&endpoint_key)?.filter(|endpoint| endpoint.active);
        let (Some(vendor), Some(mut endpoint)) = (found.take(&vendor_key)?, endpoint) else { return Ok(()) };
        let facts = json!({"endpoint_id": endpoint_id, "reason": reason});
        let mut tx = Actor::SYSTEM.transaction(ctx, Some(vendor_id), "webhook.disable", facts);
        (endpoint.active, endpoint.off_reason) = (false, Some(reason));
        endpoint.subscribe(&mut tx, vendor);
        tx.save(&endpoint);
        alert::queue(&mut tx, vendor_id, Alert::WebhookOff, ctx.now);
        tx.commit().await.map(drop)
    })
    .await
}
