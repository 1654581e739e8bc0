//! The job that takes a domain from asked for to connected, and then looks at it once a day.
//!
//! ```text
//! asked for ── TXT record found ──▶ proven ── the vendor's pages answer there ──▶ connected
//!                                     ▲──────────── they no longer do ───────────────┘
//! ```

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::cloudfront::{Failure, Given};
use super::{DomainStep, Draft, Published, host, probe, removal};
use crate::base::ids::VendorId;
use crate::messaging::alert;
use crate::messaging::message::Alert;
use crate::model::audit::Actor;
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result, Timestamp};

const GIVE_UP_AFTER: Duration = Duration::from_hours(7 * 24);
const SHORTEST_PAUSE: Duration = Duration::from_secs(30);
const LONGEST_PAUSE: Duration = Duration::from_hours(1);
const WHILE_CONNECTED: Duration = Duration::from_hours(24);
/// A connected domain is given up when this many checks in a row have failed, with a pause between them.
const MOST_MISSES: u32 = 3;
const AFTER_A_MISS: Duration = Duration::from_mins(10);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Watch {
    /// A job that holds another id has been replaced, and ends.
    id: Uuid,
    /// When the present wait began.
    since: Timestamp,
    pub checked_at: Option<Timestamp>,
    /// What a proven domain waits for.
    pub obstacle: Option<DomainStep>,
    misses: u32,
    pub is_over: bool,
}

impl Watch {
    /// `None` where there is nothing to check with, as in the demo.
    pub fn begin(ctx: &Ctx, tx: &mut Transaction, vendor_id: VendorId) -> Option<Self> {
        ctx.app.dns()?;
        let watch_id = Uuid::new_v4();
        jobs::enqueue(tx, Some(vendor_id), CheckDomain { vendor_id, watch_id }, ctx.now);
        Some(Self {
            id: watch_id,
            since: ctx.now,
            checked_at: None,
            obstacle: None,
            misses: 0,
            is_over: false,
        })
    }

    /// Often at first, while the owner is likely to be looking.
    fn pause(&self, now: Timestamp) -> Option<Duration> {
        let waited = Duration::from_secs(self.since.seconds_until(now));
        (waited < GIVE_UP_AFTER).then(|| (waited / 10).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct CheckDomain {
    vendor_id: VendorId,
    watch_id: Uuid,
}

#[async_trait]
impl Task for CheckDomain {
    const KIND: &'static str = "check_domain";
    const QUEUE: Queue = Queue::Outbound;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        let Some(vendor) = ctx.db().get(&Vendor::key(self.vendor_id)).await? else {
            return Ok(Progress::Done);
        };
        let mut draft = Draft::of(ctx, vendor).await?;
        let watch = draft.requested.watch.clone().filter(|watch| watch.id == self.watch_id);
        let Some((mut watch, domain)) = watch.zip(draft.domain()) else { return Ok(Progress::Done) };

        let mut check = Check { ctx, draft: &mut draft, watch: &mut watch, domain };
        let pause = match check.draft.step(&check.domain) {
            DomainStep::AwaitingProof => check.seek_proof(tx).await?,
            DomainStep::Connected => check.revisit(tx).await,
            _ => check.connect(tx).await,
        };
        if let Some(pause) = pause {
            jobs::enqueue(tx, Some(self.vendor_id), self.clone(), ctx.now + pause);
        }
        (watch.checked_at, watch.is_over) = (Some(ctx.now), pause.is_none());
        draft.requested.watch = Some(watch);
        tx.save(&draft.requested);
        Ok(Progress::Done)
    }
}

/// One look at a domain. Each kind returns the pause before the next, if there is to be one.
struct Check<'a> {
    ctx: &'a Ctx,
    draft: &'a mut Draft,
    watch: &'a mut Watch,
    domain: String,
}

impl Check<'_> {
    async fn seek_proof(&mut self, tx: &mut Transaction<'_>) -> Result<Option<Duration>> {
        let (ctx, vendor_id) = (self.ctx, self.draft.vendor.vendor_id);
        let published = Published::at(ctx, vendor_id, &self.domain).await.ok();
        let Some(published) = published.filter(|published| published.names(vendor_id)) else {
            return Ok(self.watch.pause(ctx.now));
        };
        match host::claim(ctx, tx, &mut self.draft.vendor, &published).await {
            Ok(()) => self.save_change(tx, "domain.verify"),
            // Another business holds it, until its own record goes.
            Err(Error::Conflict { .. }) => return Ok(self.watch.pause(ctx.now)),
            Err(error) => return Err(error),
        }
        Ok(Some(Duration::ZERO))
    }

    async fn connect(&mut self, tx: &mut Transaction<'_>) -> Option<Duration> {
        if !probe::serves(self.ctx, &self.domain, &self.draft.vendor).await {
            self.watch.obstacle = self.prepare().await.or(self.watch.obstacle);
            return self.watch.pause(self.ctx.now);
        }
        let vendor = &mut *self.draft.vendor;
        let replaced = std::mem::replace(&mut vendor.domain, vendor.next_domain.take());
        removal::release(tx, replaced, self.ctx.now);
        self.save_change(tx, "domain.connect");
        // What answered may have been a tenant that was on its way out.
        Some(AFTER_A_MISS)
    }

    /// Has the certificate made, where that is ours to do. Says what the domain waits for, if that can be told.
    async fn prepare(&self) -> Option<DomainStep> {
        let given = self.ctx.app.part::<Given>();
        let Some(cloudfront) = &given.0 else {
            let leads_here = probe::leads_here(self.ctx, &self.domain).await;
            return Some(if leads_here { DomainStep::AwaitingCertificate } else { DomainStep::AwaitingDns });
        };
        let failure = match cloudfront.advance(&self.domain).await {
            Ok(step) => return Some(step),
            Err(failure) => failure,
        };
        tracing::warn!(vendor = self.draft.vendor.slug.as_str(), cause = %failure, "CloudFront did not take a domain");
        matches!(failure, Failure::Refused(_)).then_some(DomainStep::NeedsOperator)
    }

    /// Links must not lead to a domain that has lapsed, or that now belongs to somebody else.
    async fn revisit(&mut self, tx: &mut Transaction<'_>) -> Option<Duration> {
        if probe::serves(self.ctx, &self.domain, &self.draft.vendor).await {
            self.watch.misses = 0;
            return Some(WHILE_CONNECTED);
        }
        self.watch.misses += 1;
        if self.watch.misses < MOST_MISSES {
            return Some(AFTER_A_MISS);
        }
        let vendor = &mut *self.draft.vendor;
        vendor.next_domain = vendor.domain.take();
        alert::queue(tx, vendor.vendor_id, Alert::DomainDown, self.ctx.now);
        self.save_change(tx, "domain.disconnect");
        Some(Duration::ZERO)
    }

    /// The vendor is saved only when the domain moves on, since each save outdates the owner's open forms.
    fn save_change(&mut self, tx: &mut Transaction<'_>, action: &str) {
        let (vendor, now) = (&self.draft.vendor, self.ctx.now);
        Actor::SYSTEM.record(tx, Some(vendor.vendor_id), action, json!({"domain": self.domain}), now);
        tx.save(vendor);
        (self.watch.since, self.watch.obstacle, self.watch.misses) = (now, None, 0);
    }
}
