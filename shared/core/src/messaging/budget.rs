//! What messages may cost in one UTC day: by number prefix, by vendor, and for the whole installation.
//!
//! Many requests share these counters, so they are counted in place and never inside a sign-in's transaction.

use futures::future::join_all;

use crate::base::ids::{self, VendorId};
use crate::base::input::Contact;
use crate::base::metrics::Metric;
use crate::base::secrets::Secret;
use crate::base::settings::{BudgetKind, Budgets};
use crate::base::tables::Table;
use crate::messaging::message_count::{COUNTS_KEPT, MessageCount, Watch};
use crate::model::vendor::{SignUp, Vendor};
use crate::store::db::{Addition, Found, Increment, Key, RawKey};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const DAY_SECONDS: i64 = 24 * 60 * 60;
/// Twelve a second, on average.
const MESSAGES_IN_A_SLICE: u32 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Audience {
    /// Someone who already has an account at this address.
    Known,
    /// Held to the prefix cap and to four fifths of each budget, which keeps the rest for the known.
    Stranger,
}

impl Audience {
    pub fn share_of(self, budget: u32) -> u32 {
        match self {
            Self::Known => budget,
            Self::Stranger => budget - budget / 5,
        }
    }
}

/// The vendor's own budget, or its ceiling if that is lower.
pub(crate) fn budget_of(vendor: &Vendor, kind: BudgetKind) -> u32 {
    vendor.sign_in.budgets.of(kind).min(vendor.ceilings.budgets.of(kind))
}

/// How many messages a day the vendor can send before it begins to refuse people.
pub(crate) fn limit_of(ctx: &Ctx, vendor: &Vendor, kind: BudgetKind) -> u32 {
    let first_refused = match vendor.sign_in.sign_up {
        SignUp::Open => Audience::Stranger,
        SignUp::InviteOnly => Audience::Known,
    };
    first_refused.share_of(budget_of(vendor, kind).min(ctx.app.settings.budgets.of(kind)))
}

/// When the counts start again.
pub(crate) fn next_day(now: Timestamp) -> Timestamp {
    Timestamp::from_seconds((now.seconds().div_euclid(DAY_SECONDS) + 1) * DAY_SECONDS)
}

struct Cap {
    key: Key<MessageCount>,
    limit: u32,
    reason: &'static str,
    /// On the vendor's budget, whose owner is told when it runs low.
    watch: Option<Watch>,
}

/// The caps that one message must fit under.
pub(crate) struct Spending {
    caps: Vec<Cap>,
    pub(super) is_email_stopped: bool,
    /// An invite-only vendor writes to a stranger only when a member gives a new address. Refusing that address for an
    /// earlier bounce would show the member that it is another member's.
    pub(super) hides_bounces: bool,
}

impl Spending {
    /// `vendor` is `None` for the platform's own messages.
    pub fn new(ctx: &Ctx, vendor: Option<&Vendor>, to: &Contact, audience: Audience) -> Result<Self> {
        let (key, budget) = installation_slice(ctx, to);
        let mut caps =
            vec![Cap { key, limit: audience.share_of(budget), reason: "installation_budget", watch: None }];
        if let Some(vendor) = vendor {
            let (vendor_id, kind) = (vendor.vendor_id, to.into());
            caps.push(Cap {
                key: budget_key(vendor_id, kind, ctx.now),
                limit: audience.share_of(budget_of(vendor, kind)),
                reason: "vendor_budget",
                watch: Some(Watch { vendor_id, kind, limit: limit_of(ctx, vendor, kind) }),
            });
            if let Some(key) =
                prefix_key(ctx, vendor.vendor_id, to)?.filter(|_| audience == Audience::Stranger)
            {
                caps.push(Cap {
                    key,
                    limit: vendor.sign_in.messages_per_prefix_per_day,
                    reason: "number_prefix",
                    watch: None,
                });
            }
        }
        let is_invite_only = vendor.is_some_and(|vendor| vendor.sign_in.sign_up == SignUp::InviteOnly);
        Ok(Self {
            caps,
            is_email_stopped: vendor.is_some_and(|vendor| vendor.email_stop.is_some()),
            hides_bounces: is_invite_only && audience == Audience::Stranger,
        })
    }

    /// Every key that [`Self::check`] may need, known before the vendor is read.
    pub fn keys(ctx: &Ctx, vendor: VendorId, to: &Contact) -> Result<Vec<RawKey>> {
        let budgets = [installation_slice(ctx, to).0, budget_key(vendor, to.into(), ctx.now)];
        Ok(budgets.into_iter().chain(prefix_key(ctx, vendor, to)?).map(|key| key.raw()).collect())
    }

    /// Refuses early, and writes nothing but a warning that is due. Only [`Self::reserve`] is proof against a race.
    pub async fn check(&self, ctx: &Ctx, found: &mut Found) -> Result<()> {
        for cap in &self.caps {
            let count = found.take_or_default(&cap.key)?;
            if count.sent >= cap.limit {
                if let Some(watch) = cap.watch {
                    watch.warn_if_due(ctx, count).await;
                }
                return Err(cap.stop(ctx.now));
            }
        }
        Ok(())
    }

    /// Counts the message under every cap, or under none.
    pub(crate) async fn reserve(&self, ctx: &Ctx) -> Result<()> {
        let outcomes = join_all(self.caps.iter().map(|cap| cap.add(ctx))).await;
        if outcomes.iter().any(Result::is_err) {
            let counted = self.caps.iter().zip(&outcomes).filter(|(_, outcome)| outcome.is_ok());
            join_all(counted.map(|(cap, _)| cap.release(ctx))).await;
        }
        outcomes.into_iter().collect()
    }

    pub(crate) async fn release(&self, ctx: &Ctx) {
        join_all(self.caps.iter().map(|cap| cap.release(ctx))).await;
    }
}

impl Cap {
    async fn add(&self, ctx: &Ctx) -> Result<()> {
        let (while_below, create_until) = (Some(self.limit), Some(ctx.now + COUNTS_KEPT));
        let increment = Increment { field: "sent", by: 1, while_below, create_until };
        let counted = ctx.db().increment(&self.key, increment).await?;
        if let Some((watch, count)) = self.watch.zip(counted.item) {
            watch.warn_if_due(ctx, count).await;
        }
        if counted.applied { Ok(()) } else { Err(self.stop(ctx.now)) }
    }

    /// Counting a message twice only makes the cap stricter. Releasing it twice would let another through.
    async fn release(&self, ctx: &Ctx) {
        let mut tx = ctx.db().transaction().with_receipt(ctx.now);
        Addition::to(&self.key, vec![("sent", -1)]).into_iter().for_each(|addition| tx.add(addition));
        tx.commit().await.map(drop).unwrap_or_else(|error| error.log("a message's budget was not released"));
    }

    fn stop(&self, now: Timestamp) -> Error {
        Metric::BudgetStops.count();
        Error::RateLimited { reason: self.reason, retry_after_seconds: now.seconds_until(next_day(now)) }
    }
}

/// One item takes 1,000 writes a second, so a large budget is shared out among several, by recipient.
fn installation_slice(ctx: &Ctx, to: &Contact) -> (Key<MessageCount>, u32) {
    let budget = ctx.app.settings.budgets.of(to.into());
    let slices = (budget / MESSAGES_IN_A_SLICE).max(1);
    let slice = ids::derived(&[to.as_str().as_bytes()]).as_fields().0 % slices;
    (count_key(&format!("PLATFORM#{slice}"), to.into(), ctx.now), budget / slices)
}

fn budget_key(vendor: VendorId, kind: BudgetKind, now: Timestamp) -> Key<MessageCount> {
    count_key(&vendor_partition(vendor), kind, now)
}

fn count_key(owner: &str, kind: BudgetKind, time: Timestamp) -> Key<MessageCount> {
    let kind = match kind {
        BudgetKind::PhoneMessages => "PHONE",
        BudgetKind::Emails => "EMAIL",
    };
    Key::new(Table::Guards, format!("{owner}#SENT#{kind}"), time.utc_date())
}

/// What a vendor sent on the UTC day of each of `times`, which are on different days.
pub(crate) async fn sent_on(ctx: &Ctx, vendor: VendorId, times: &[Timestamp]) -> Result<Vec<Budgets>> {
    let keys_at = |time: &Timestamp| {
        [BudgetKind::PhoneMessages, BudgetKind::Emails].map(|kind| budget_key(vendor, kind, *time))
    };
    let mut found = ctx.db().read(times.iter().flat_map(keys_at).map(|key| key.raw()).collect()).await?;
    let mut sent = |key| found.take_or_default::<MessageCount>(&key).map(|count| count.sent);
    let days = times.iter().map(keys_at);
    days.map(|[phones, emails]| Ok(Budgets { phone_messages: sent(phones)?, emails: sent(emails)? }))
        .collect()
}

fn prefix_key(ctx: &Ctx, vendor: VendorId, to: &Contact) -> Result<Option<Key<MessageCount>>> {
    let Contact::Phone(phone) = to else { return Ok(None) };
    let prefix =
        ctx.secrets().get(Secret::OtpPepper)?.current.digest("number prefix", &[phone.prefix().as_bytes()]);
    Ok(Some(Key::new(
        Table::Guards,
        format!("{}#PREFIX#{prefix}", vendor_partition(vendor)),
        ctx.now.utc_date(),
    )))
}
