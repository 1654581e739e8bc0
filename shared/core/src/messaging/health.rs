//! Whether each channel is working. Only failures, and the success that follows one, cost a write.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use utoipa::ToSchema;

use crate::base::channel::Channel;
use crate::store::db::{Key, retrying};
use crate::store::limits::{Limit, Window};
use crate::{Ctx, Result};

/// A channel is failing after this many failures, until one of them ages out or a send succeeds.
const FAILING: Limit = Limit { count: 3, minutes: 10 };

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

pub async fn channel_statuses(ctx: &Ctx) -> Result<BTreeMap<Channel, ChannelStatus>> {
    let mut found = ctx.db().read(Channel::ALL.map(|channel| key(channel).raw()).into()).await?;
    let status = |channel| {
        let failures = found.take_or_default(&key(channel))?;
        let failing = failures.count(Duration::from_mins(FAILING.minutes.into()), ctx.now) >= FAILING.count;
        Ok((channel, if failing { ChannelStatus::Failing } else { ChannelStatus::Ok }))
    };
    Channel::ALL.into_iter().map(status).collect()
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
