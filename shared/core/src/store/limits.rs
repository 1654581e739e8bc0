//! Sliding-window rate limits. No span of the limit's length ever holds more than its count, so there is
//! no double burst at a window's edge.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::tables::Table;
use crate::base::time::{minutes, whole_millis};
use crate::store::db::{Item, Key, retrying};
use crate::{Ctx, Error, Result, Timestamp};

/// At most `count` in any `minutes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Limit {
    pub count: u32,
    pub minutes: u32,
}

impl Limit {
    pub const fn hourly(count: u32) -> Self {
        Self { count, minutes: 60 }
    }

    pub const fn daily(count: u32) -> Self {
        Self { count, minutes: 24 * 60 }
    }

    fn span(self) -> Duration {
        minutes(self.minutes)
    }
}

/// Recent hits on one thing. It is read, checked, added to and saved on the condition that it is unchanged.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Window {
    /// `(milliseconds of the latest hit, hits)`, oldest first. Near hits share a pair to bound the size,
    /// and count until the latest of them leaves the window.
    hits: Vec<(i64, u32)>,
    blocked_until: Option<Timestamp>,
    /// Until then the thing has earned a higher limit, which its caller chooses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    raised_until: Option<Timestamp>,
    keep_until: Timestamp,
}

impl Item for Window {
    const KIND: &'static str = "window";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.keep_until)
    }
}

impl Window {
    /// `name` holds ids or HMACs only, never an address or a contact.
    pub fn key(name: String) -> Key<Self> {
        Key::new(Table::Guards, name, "WINDOW")
    }

    pub fn count(&self, span: Duration, now: Timestamp) -> u32 {
        self.hits.iter().filter(|(at, _)| *at > (now - span).millis()).map(|(_, hits)| hits).sum()
    }

    /// Refuses if one more hit would pass any limit.
    pub fn check(&self, limits: &[Limit], reason: &'static str, now: Timestamp) -> Result<()> {
        let free_at = limits.iter().filter_map(|limit| self.frees_at(*limit)).chain(self.blocked_until).max();
        match free_at {
            Some(free_at) if free_at > now => {
                Err(Error::RateLimited { reason, retry_after_seconds: now.seconds_until(free_at) })
            }
            _ => Ok(()),
        }
    }

    /// Counts a hit, unless it would pass a limit.
    pub fn take(&mut self, limits: &[Limit], reason: &'static str, now: Timestamp) -> Result<()> {
        self.check(limits, reason, now)?;
        let spans = || limits.iter().map(|limit| limit.span());
        let longest = spans().max().unwrap_or_default();
        let grain = (whole_millis(spans().min().unwrap_or_default()) / 60).max(1);

        self.hits.retain(|(at, _)| *at > (now - longest).millis());
        match self.hits.last_mut() {
            Some((at, hits)) if *at / grain >= now.millis() / grain => {
                *at = now.millis().max(*at);
                *hits += 1;
            }
            _ => self.hits.push((now.millis(), 1)),
        }
        self.keep_until = self.keep_until.max(now + longest);
        Ok(())
    }

    /// Forgets the hit taken at `taken_at`.
    fn give_back(&mut self, taken_at: Timestamp) {
        if let Some((_, hits)) = self.hits.iter_mut().find(|(at, _)| *at >= taken_at.millis()) {
            *hits = hits.saturating_sub(1);
        }
        self.hits.retain(|(_, hits)| *hits > 0);
    }

    pub fn block_until(&mut self, until: Timestamp) {
        self.blocked_until = Some(until);
        self.keep_until = self.keep_until.max(until);
    }

    pub fn raise_until(&mut self, until: Timestamp) {
        self.raised_until = Some(until);
        self.keep_until = self.keep_until.max(until);
    }

    pub fn is_raised(&self, now: Timestamp) -> bool {
        self.raised_until.is_some_and(|until| now < until)
    }

    /// When the oldest of the newest `limit.count` hits leaves the window.
    fn frees_at(&self, limit: Limit) -> Option<Timestamp> {
        let mut seen = 0;
        let (at, _) = self.hits.iter().rev().find(|(_, hits)| {
            seen += hits;
            seen >= limit.count
        })?;
        Some(Timestamp::from_millis(*at) + limit.span())
    }
}

/// Counts one try at something, whether or not it then succeeds.
pub(crate) async fn take(ctx: &Ctx, key: &Key<Window>, limit: Limit, reason: &'static str) -> Result<()> {
    retrying(|| async {
        let mut tries = ctx.db().get_or_default(key).await?;
        tries.take(&[limit], reason, ctx.now)?;
        ctx.db().save(&tries).await.map(drop)
    })
    .await
}

/// Forgets the hit that this request took.
pub(crate) async fn give_back(ctx: &Ctx, key: &Key<Window>) {
    give_back_within(ctx, key, |window| window).await;
}

/// Failing to only leaves the limit stricter, so it is just logged. Doing it twice would forget someone else's hit.
pub(crate) async fn give_back_within<T: Item>(ctx: &Ctx, key: &Key<T>, window_of: fn(&mut T) -> &mut Window) {
    let step = || async {
        let Some(mut item) = ctx.db().get(key).await? else { return Ok(()) };
        window_of(&mut item).give_back(ctx.now);
        let mut tx = ctx.db().transaction().with_receipt(ctx.now);
        tx.save(&item);
        tx.commit().await.map(drop)
    };
    retrying(step).await.unwrap_or_else(|error| error.log("a rate limit hit was not given back"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_span_ever_holds_more_than_the_limit_and_the_item_stays_small() {
        let limit = Limit::hourly(500);
        let mut window = Window::default();
        let allowed: Vec<i64> = (0..4 * 3600)
            .step_by(3)
            .filter(|second| window.take(&[limit], "test", Timestamp::from_seconds(*second)).is_ok())
            .collect();

        assert_eq!(allowed.len(), 2000);
        assert!(allowed.windows(501).all(|run| run[500] - run[0] >= 3600));
        assert!(window.hits.len() <= 61);
    }
}
