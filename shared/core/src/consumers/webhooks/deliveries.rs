//! Trying to deliver an event, and the log of how it went.
//!
//! Each try is a job that queues the next. A receiver that is down is its vendor's concern, so it never shows as
//! a failed job to the operator.

use std::time::Duration;

use async_trait::async_trait;
use reqwest::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::endpoints::Endpoint;
use super::health::Failing;
use super::post::post;
use super::{Notification, health};
use crate::access::scope::OwnerScope;
use crate::base::ids::{self, EndpointId, EventId, JobId, VendorId};
use crate::base::tables::Table;
use crate::base::time::minutes;
use crate::model::vendor::{EventType, Vendor};
use crate::store::db::{Cursor, Item, Key, Query, Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::vendor_partition;
use crate::store::paging::Paging;
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "DELIVERY#";
/// Minutes to wait after each failure: nearly three days in all.
const PAUSES: [u32; 10] = [1, 5, 15, 30, 60, 120, 300, 600, 1440, 1440];
const LOG_KEPT: Duration = Duration::from_hours(30 * 24);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum WebhookStatus {
    #[default]
    Pending,
    Delivered,
    Failed,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct WebhookProgress {
    pub status: WebhookStatus,
    pub attempts: u32,
    #[schema(required)]
    pub last_attempt_at: Option<Timestamp>,
    /// The receiver's HTTP status, if it answered.
    #[schema(required)]
    pub response_status: Option<u16>,
    /// Why it did not.
    #[schema(required)]
    pub problem: Option<String>,
    #[schema(required)]
    pub next_attempt_at: Option<Timestamp>,
}

#[derive(Serialize, Deserialize)]
struct Delivery {
    event: Notification,
    progress: WebhookProgress,
    /// Since the first try, or the latest replay.
    failures: usize,
}

impl Item for Delivery {
    const KIND: &'static str = "webhook_delivery";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.progress.last_attempt_at.unwrap_or(self.event.at) + LOG_KEPT)
    }
}

pub(super) fn partition(vendor: VendorId, endpoint: EndpointId) -> String {
    format!("{}#WEBHOOK#{endpoint}", vendor_partition(vendor))
}

fn key(vendor: VendorId, endpoint: EndpointId, event: EventId) -> Key<Delivery> {
    Key::new(Table::Guards, partition(vendor, endpoint), format!("{PREFIX}{event}"))
}

/// One try.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Dispatch {
    vendor_id: VendorId,
    endpoint_id: EndpointId,
    event: Notification,
    /// If the log has moved past this, the try has been made, by a replay or by this job's earlier run.
    attempts_before: u32,
}

#[async_trait]
impl Task for Dispatch {
    const KIND: &'static str = "send_webhook";
    const QUEUE: Queue = Queue::Outbound;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        self.send(ctx).await.map(|()| Progress::Done)
    }
}

impl Dispatch {
    pub(super) fn first(vendor_id: VendorId, endpoint_id: EndpointId, event: Notification) -> Self {
        Self { vendor_id, endpoint_id, event, attempts_before: 0 }
    }

    pub(super) async fn enqueue_first(self, ctx: &Ctx) -> Result<()> {
        let id = JobId(ids::derived(&[
            b"webhook",
            self.endpoint_id.0.as_bytes(),
            self.event.event_id.0.as_bytes(),
        ]));
        let mut tx = ctx.db().transaction();
        jobs::enqueue_as(&mut tx, id, Some(self.vendor_id), self, ctx.now);
        match tx.commit().await {
            Ok(_) | Err(Error::Stale(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn enqueue(self, tx: &mut Transaction, due_at: Timestamp) {
        jobs::enqueue(tx, Some(self.vendor_id), self, due_at);
    }

    async fn send(self, ctx: &Ctx) -> Result<()> {
        let Self { vendor_id, endpoint_id, event, attempts_before } = self;
        let (key, vendor_key) = (key(vendor_id, endpoint_id, event.event_id), Vendor::key(vendor_id));
        let endpoint_key = Endpoint::key(vendor_id, endpoint_id);
        let failing_key = Failing::key(vendor_id, endpoint_id);
        let mut found =
            ctx.db().read(vec![key.raw(), vendor_key.raw(), endpoint_key.raw(), failing_key.raw()]).await?;
        let (Some(vendor), Some(endpoint)) = (found.take(&vendor_key)?, found.take(&endpoint_key)?) else {
            return Ok(());
        };
        let untried = Delivery { event, progress: WebhookProgress::default(), failures: 0 };
        let mut delivery = found.take(&key)?.unwrap_or_else(|| Stored::new(key, untried));
        if delivery.progress.attempts != attempts_before {
            return Ok(());
        }

        let (mut tx, mut is_active) = (ctx.db().transaction(), endpoint.active);
        let answer = match vendor.require_open() {
            Err(suspended) => Err(suspended.to_string()),
            Ok(()) if !is_active => Err("The endpoint is switched off.".to_owned()),
            Ok(()) => {
                let answer = post(ctx, &endpoint, vendor_id, &event).await;
                let failing = found.take_or_default(&failing_key)?;
                if let Some(reason) = Failing::judge(&mut tx, failing, event.event_id, &answer, ctx.now) {
                    health::switch_off(ctx, vendor_id, endpoint_id, reason).await?;
                    is_active = false;
                }
                answer
            }
        };
        delivery.note(answer, is_active, ctx.now);
        if let Some(due_at) = delivery.progress.next_attempt_at {
            Self { attempts_before: delivery.progress.attempts, ..self }.enqueue(&mut tx, due_at);
        }
        tx.save(&delivery);
        tx.commit().await.map(drop)
    }
}

impl Delivery {
    fn note(&mut self, answer: Result<StatusCode, String>, may_retry: bool, now: Timestamp) {
        let is_delivered = answer.as_ref().is_ok_and(StatusCode::is_success);
        let pause = PAUSES.get(self.failures).filter(|_| may_retry && !is_delivered);
        self.failures += usize::from(!is_delivered);
        self.progress = WebhookProgress {
            status: match pause {
                Some(_) => WebhookStatus::Pending,
                None if is_delivered => WebhookStatus::Delivered,
                None => WebhookStatus::Failed,
            },
            attempts: self.progress.attempts + 1,
            last_attempt_at: Some(now),
            response_status: answer.as_ref().ok().map(StatusCode::as_u16),
            problem: answer.err(),
            next_attempt_at: pause.map(|pause| now + minutes(*pause)),
        };
    }

    fn is_kept(&self, now: Timestamp) -> bool {
        self.discard_at().is_some_and(|at| now < at)
    }

    fn record(&self, vendor: VendorId) -> WebhookDelivery {
        WebhookDelivery {
            event_id: self.event.event_id,
            event_type: self.event.payload.event_type(),
            at: self.event.at,
            payload: self.event.body(vendor),
            progress: self.progress.clone(),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct WebhookDelivery {
    /// Sent as `webhook-id`.
    pub event_id: EventId,
    pub event_type: EventType,
    pub at: Timestamp,
    #[schema(value_type = HashMap<String, Value>)]
    pub payload: Value,
    #[serde(flatten)]
    pub progress: WebhookProgress,
}

#[derive(Serialize, ToSchema)]
pub struct WebhookDeliveries {
    /// Newest first.
    pub deliveries: Vec<WebhookDelivery>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn log(
    ctx: &Ctx,
    scope: &OwnerScope,
    id: EndpointId,
    paging: &Paging,
) -> Result<WebhookDeliveries> {
    let vendor = scope.vendor.vendor_id;
    let query = || Query::partition(Table::Guards, partition(vendor, id), PREFIX).descending();
    let kept = paging.sift(ctx, query, |delivery: &Delivery| delivery.is_kept(ctx.now));
    let (_, page) = futures::try_join!(Endpoint::open(ctx, scope, id), kept)?;
    let deliveries = page.items.iter().map(|delivery| delivery.record(vendor)).collect();
    Ok(WebhookDeliveries { deliveries, next_cursor: page.next_cursor })
}

/// Sends the event again under the same id, with a fresh round of retries.
pub async fn replay(
    ctx: &Ctx,
    scope: &OwnerScope,
    (endpoint_id, event_id): (EndpointId, EventId),
) -> Result<WebhookDelivery> {
    let vendor_id = scope.vendor.vendor_id;
    if !Endpoint::open(ctx, scope, endpoint_id).await?.active {
        return Err(Error::conflict("active", "Switch this endpoint on first."));
    }
    retrying(|| async {
        let delivery = ctx.db().get(&key(vendor_id, endpoint_id, event_id)).await?;
        let mut delivery = delivery.filter(|it| it.is_kept(ctx.now)).ok_or(Error::NotFound("delivery"))?;
        (delivery.progress.status, delivery.progress.next_attempt_at) =
            (WebhookStatus::Pending, Some(ctx.now));
        delivery.failures = 0;
        let mut tx = scope.transaction(
            ctx,
            "webhook.replay",
            json!({"endpoint_id": endpoint_id, "event_id": event_id}),
        );
        let attempts_before = delivery.progress.attempts;
        Dispatch { vendor_id, endpoint_id, event: delivery.event, attempts_before }.enqueue(&mut tx, ctx.now);
        tx.save(&delivery);
        tx.commit().await.map(|_| delivery.record(vendor_id))
    })
    .await
}
