//! Each vendor's bounces and complaints. The provider judges the whole account and can pause it, and with it every
//! vendor's sign-in by email. So a vendor whose rates come near that point has its own email stopped first.

use std::collections::BTreeMap;
use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::messaging::message::Alert;
use crate::messaging::{alert, budget};
use crate::model::audit::Actor;
use crate::model::vendor::{EmailStop, EmailStopReason, Vendor};
use crate::store::db::{Item, Key, Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::vendor_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

const DAYS_JUDGED: u32 = 7;
const DAY: Duration = Duration::from_hours(24);

/// Each rate is four fifths of the one at which SES may pause an account.
const BOUNCES: Threshold = Threshold { at_least: 20, per_thousand: 80 };
const COMPLAINTS: Threshold = Threshold { at_least: 5, per_thousand: 4 };

struct Threshold {
    /// A few typing mistakes in a small shop make a high rate, and harm nobody.
    at_least: u32,
    per_thousand: u64,
}

impl Threshold {
    fn is_reached(&self, count: u32, sent: u32) -> bool {
        count >= self.at_least && u64::from(count) * 1000 >= u64::from(sent) * self.per_thousand
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Setbacks {
    pub bounces: u32,
    pub complaints: u32,
}

/// By the UTC date of the report.
#[derive(Default, Serialize, Deserialize)]
struct Days(BTreeMap<String, Setbacks>);

impl Days {
    fn add(&mut self, more: Setbacks, now: Timestamp) {
        let first = first_day(now);
        self.0.retain(|date, _| *date >= first);
        let today = self.0.entry(now.utc_date()).or_default();
        today.bounces += more.bounces;
        today.complaints += more.complaints;
    }

    fn total(&self, now: Timestamp) -> Setbacks {
        self.0.range(first_day(now)..).fold(Setbacks::default(), |sum, (_, day)| Setbacks {
            bounces: sum.bounces + day.bounces,
            complaints: sum.complaints + day.complaints,
        })
    }
}

fn first_day(now: Timestamp) -> String {
    (now - DAY * (DAYS_JUDGED - 1)).utc_date()
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Reputation {
    shown: Days,
    /// Only of messages sent since `resumed_at`, or the next bounce would stop a resumed vendor again.
    judged: Days,
    resumed_at: Option<Timestamp>,
}

impl Item for Reputation {
    const KIND: &'static str = "email_reputation";
}

impl Reputation {
    pub async fn of(ctx: &Ctx, vendor: VendorId) -> Result<Stored<Self>> {
        let key = Key::new(Table::Guards, format!("{}#REPUTATION", vendor_partition(vendor)), "EMAIL");
        ctx.db().get_or_default(&key).await
    }

    pub fn start_afresh(&mut self, now: Timestamp) {
        (self.judged, self.resumed_at) = (Days::default(), Some(now));
    }
}

/// Adds to `tx` the count, and the worker's look at it if it may be too high.
pub(super) async fn count(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor_id: VendorId,
    more: Setbacks,
    sent_at: Timestamp,
) -> Result<()> {
    let mut reputation = Reputation::of(ctx, vendor_id).await?;
    reputation.shown.add(more, ctx.now);
    if reputation.resumed_at.is_none_or(|resumed_at| resumed_at <= sent_at) {
        reputation.judged.add(more, ctx.now);
    }
    tx.save(&reputation);
    let total = reputation.judged.total(ctx.now);
    if total.bounces >= BOUNCES.at_least || total.complaints >= COMPLAINTS.at_least {
        jobs::enqueue(tx, Some(vendor_id), JudgeEmail { vendor_id }, ctx.now);
    }
    Ok(())
}

/// A vendor's email of the last days.
#[derive(Serialize, ToSchema)]
pub struct EmailStanding {
    /// How many UTC days the figures cover, today included.
    days: u32,
    sent: u32,
    bounces: u32,
    /// Emails that their readers reported as spam.
    complaints: u32,
    /// From 0 to 1.
    bounce_rate: f64,
    complaint_rate: f64,
    /// Set while the vendor's email is stopped. A platform admin can resume it.
    #[schema(required)]
    stop: Option<EmailStop>,
}

pub(crate) async fn standing(ctx: &Ctx, vendor: &Vendor) -> Result<EmailStanding> {
    let id = vendor.vendor_id;
    let (reputation, sent) = futures::try_join!(Reputation::of(ctx, id), emails_sent(ctx, id, None))?;
    let Setbacks { bounces, complaints } = reputation.shown.total(ctx.now);
    // A message that an SMTP server refuses is not counted as sent.
    let rate = |count: u32| f64::from(count) / f64::from(sent.max(count).max(1));
    Ok(EmailStanding {
        days: DAYS_JUDGED,
        sent,
        bounces,
        complaints,
        bounce_rate: rate(bounces),
        complaint_rate: rate(complaints),
        stop: vendor.email_stop,
    })
}

async fn emails_sent(ctx: &Ctx, vendor: VendorId, from_day_of: Option<Timestamp>) -> Result<u32> {
    let first = from_day_of.unwrap_or_default().utc_date();
    let times = (0..DAYS_JUDGED).map(|days_ago| ctx.now - DAY * days_ago);
    let times: Vec<_> = times.filter(|time| time.utc_date() >= first).collect();
    Ok(budget::sent_on(ctx, vendor, &times).await?.iter().map(|day| day.emails).sum())
}

/// A job, since a function that sends codes may not change vendors.
#[derive(Serialize, Deserialize)]
pub(crate) struct JudgeEmail {
    vendor_id: VendorId,
}

#[async_trait]
impl Task for JudgeEmail {
    const KIND: &'static str = "judge_email";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let vendor_id = self.vendor_id;
        retrying(|| judge(ctx, vendor_id)).await.map(|()| Progress::Done)
    }
}

async fn judge(ctx: &Ctx, id: VendorId) -> Result<()> {
    let vendor = ctx.db().get(&Vendor::key(id)).await?;
    let Some(mut vendor) = vendor.filter(|vendor| vendor.email_stop.is_none()) else { return Ok(()) };
    let reputation = Reputation::of(ctx, id).await?;
    let sent = emails_sent(ctx, id, reputation.resumed_at).await?;
    let Setbacks { bounces, complaints } = reputation.judged.total(ctx.now);
    let reason = if BOUNCES.is_reached(bounces, sent) {
        EmailStopReason::Bounces
    } else if COMPLAINTS.is_reached(complaints, sent) {
        EmailStopReason::Complaints
    } else {
        return Ok(());
    };
    vendor.email_stop = Some(EmailStop { since: ctx.now, reason });
    let figures = json!({"sent": sent, "bounces": bounces, "complaints": complaints});
    let mut tx = Actor::SYSTEM.transaction(ctx, Some(id), "email.stop", figures);
    tx.save(&vendor);
    alert::queue(&mut tx, id, Alert::EmailStopped, ctx.now);
    alert::queue_for_admins(ctx, &mut tx, id, Alert::VendorEmailStopped).await?;
    tx.commit().await.map(drop)
}
