//! Whether each channel is working. Failures cost a write, and a success does so at most every few minutes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::channel::Channel;
use crate::base::tables::Table;
use crate::store::db::{Item, Key, retrying};
use crate::store::limits::{Limit, Window};
use crate::{Ctx, Result, Timestamp};

/// A channel is failing after this many failures, until one of them ages out or a send succeeds.
const FAILING: Limit = Limit { count: 3, minutes: 10 };
/// A process writes down a channel's success no more often than this.
const PUBLISHED_EVERY: Duration = Duration::from_mins(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ChannelStatus {
    Ok,
    Failing,
}

/// A provider may accept messages that it then fails to deliver, so a success clears only failures that this
/// process saw at the same stage.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    Send,
    Delivery,
}

/// Where this process has seen a failure since its last success.
#[derive(Default)]
struct RecentFailures(Mutex<HashSet<(Channel, Stage)>>);

impl RecentFailures {
    fn channels(&self) -> MutexGuard<'_, HashSet<(Channel, Stage)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn key(channel: Channel) -> Key<Window> {
    Window::key(format!("PLATFORM#FAILURES#{}", channel.as_str()))
}

#[derive(Serialize, Deserialize)]
struct LastSuccess {
    at: Timestamp,
}

impl Item for LastSuccess {
    const KIND: &'static str = "last_success";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.at + Duration::from_hours(365 * 24))
    }
}

fn success_key(channel: Channel) -> Key<LastSuccess> {
    Key::new(Table::Guards, format!("PLATFORM#SUCCESS#{}", channel.as_str()), "SUCCESS")
}

/// When this process last wrote down each channel's success.
#[derive(Default)]
struct Published(Mutex<HashMap<Channel, Timestamp>>);

impl Published {
    fn is_due(&self, channel: Channel, now: Timestamp) -> bool {
        let mut times = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = times.get(&channel).is_none_or(|at| *at + PUBLISHED_EVERY <= now);
        if is_due {
            times.insert(channel, now);
        }
        is_due
    }
}

#[derive(Default)]
pub struct ChannelHealth {
    pub statuses: BTreeMap<Channel, ChannelStatus>,
    pub last_succeeded: BTreeMap<Channel, Timestamp>,
}

pub async fn channel_health(ctx: &Ctx) -> Result<ChannelHealth> {
    let keys = Channel::ALL.into_iter().flat_map(|channel| [key(channel).raw(), success_key(channel).raw()]);
    let (mut found, mut health) = (ctx.db().read(keys.collect()).await?, ChannelHealth::default());
    for channel in Channel::ALL {
        let failures = found.take_or_default(&key(channel))?;
        let failing = failures.count(Duration::from_mins(FAILING.minutes.into()), ctx.now) >= FAILING.count;
        health.statuses.insert(channel, if failing { ChannelStatus::Failing } else { ChannelStatus::Ok });
        health.last_succeeded.extend(found.take(&success_key(channel))?.map(|success| (channel, success.at)));
    }
    Ok(health)
}

pub async fn channel_statuses(ctx: &Ctx) -> Result<BTreeMap<Channel, ChannelStatus>> {
    Ok(channel_health(ctx).await?.statuses)
}

pub(crate) async fn publish_success(ctx: &Ctx, channel: Channel) {
    if ctx.app.part::<Published>().is_due(channel, ctx.now) {
        let mut tx = ctx.db().transaction();
        tx.overwrite(&success_key(channel), &LastSuccess { at: ctx.now });
        tx.commit().await.map(drop).unwrap_or_else(|error| error.log("a channel's success was not noted"));
    }
}

pub(crate) async fn note_failure(ctx: &Ctx, channel: Channel, stage: Stage) {
    ctx.app.part::<RecentFailures>().channels().insert((channel, stage));
    let step = || async {
        let mut failures = ctx.db().get_or_default(&key(channel)).await?;
        // A full window already says all there is to say.
        if failures.take(&[FAILING], "failures", ctx.now).is_ok() {
            ctx.db().save(&failures).await?;
        }
        Ok(())
    };
    retrying(step).await.unwrap_or_else(|error| error.log("a channel's failure was not noted"));
}

pub(crate) async fn note_success(ctx: &Ctx, channel: Channel, stage: Stage) {
    if ctx.app.part::<RecentFailures>().channels().remove(&(channel, stage)) {
        let mut tx = ctx.db().transaction();
        tx.discard(&key(channel));
        tx.commit().await.map(drop).unwrap_or_else(|error| error.log("a channel's recovery was not noted"));
    }
}
