//! What is remembered of an address for a year after a member gave it up, so that joining again brings no second
//! welcome and another system does not put back someone who left.
//!
//! A trace lies under an HMAC of the inbox or the external id. It holds no address and no member's id.

use std::collections::HashMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{ContactClaim, Member};
use crate::base::ids::VendorId;
use crate::base::input::Contact;
use crate::base::secrets::Secret;
use crate::base::tables::Table;
use crate::base::time::whole_millis;
use crate::model::vendor::Vendor;
use crate::store::db::{Found, Item, Key, RawKey, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

const KEPT_FOR: Duration = Duration::from_hours(365 * 24);
/// The time of a birthday's reward is rounded down to this, so that a trace does not tell the date.
const BIRTHDAY_GRAIN: Duration = Duration::from_hours(30 * 24);

/// Why a member is gone, where that should stop others from adding them again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Departure {
    Retention,
    OwnChoice,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Trace {
    until: Timestamp,
    departure: Option<Departure>,
    birthday_rewarded: Option<Timestamp>,
    /// A member has another spelling of this inbox, and gets its gifts.
    in_use: bool,
}

impl Item for Trace {
    const KIND: &'static str = "trace";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.until)
    }
}

impl Trace {
    fn and(self, other: Self) -> Self {
        Self {
            until: self.until.max(other.until),
            departure: self.departure.max(other.departure),
            birthday_rewarded: self.birthday_rewarded.max(other.birthday_rewarded),
            in_use: self.in_use || other.in_use,
        }
    }

    /// For a new member, before their card is opened.
    fn withhold_gifts(self, member: &mut Member) {
        let loyalty = &mut member.loyalty;
        (loyalty.welcomed_before, loyalty.shares_inbox) = (true, self.in_use);
        loyalty.birthday_rewarded = self.birthday_rewarded;
    }
}

/// Where one identity's trace would be.
struct Place {
    /// Under each pepper, the current one first.
    keys: Vec<Key<Trace>>,
    /// For an address that is not its inbox's plain spelling: the claim on that.
    plain_claim: Option<Key<ContactClaim>>,
    /// An external id brings no gifts.
    is_address: bool,
}

impl Place {
    fn take(&self, found: &mut Found, now: Timestamp) -> Result<Option<Trace>> {
        let traces = self.keys.iter().map(|key| found.take(key)).collect::<Result<Vec<_>>>()?;
        Ok(traces
            .into_iter()
            .flatten()
            .map(|trace| *trace)
            .filter(|trace| now < trace.until)
            .reduce(Trace::and))
    }

    fn write(&self, tx: &mut Transaction, trace: Trace, now: Timestamp) {
        if let Some(key) = self.keys.first() {
            tx.overwrite(key, &Trace { until: now + KEPT_FOR, ..trace });
        }
    }
}

/// The traces of one person's identities.
pub(crate) struct Traces(Vec<Place>);

impl Traces {
    pub fn of<'a>(
        ctx: &Ctx,
        vendor: VendorId,
        contacts: impl IntoIterator<Item = &'a Contact>,
        external_id: Option<&str>,
    ) -> Result<Self> {
        let peppers = ctx.secrets().get(Secret::OtpPepper)?;
        let keys = |purpose, identity: &str| -> Vec<_> {
            let digests =
                peppers.all().map(|it| it.digest(purpose, &[vendor.0.as_bytes(), identity.as_bytes()]));
            digests
                .map(|it| Key::new(Table::Data, format!("{}#TRACE#{it}", vendor_partition(vendor)), "TRACE"))
                .collect()
        };
        let by_address = contacts.into_iter().map(|contact| {
            let inbox = contact.inbox();
            let plain_claim = (inbox != *contact).then(|| ContactClaim::key(vendor, &inbox));
            Place { keys: keys("trace of an inbox", inbox.as_str()), plain_claim, is_address: true }
        });
        let by_id = external_id.map(|id| Place {
            keys: keys("trace of an id", id),
            plain_claim: None,
            is_address: false,
        });
        Ok(Self(by_address.chain(by_id).collect()))
    }

    pub fn keys(&self) -> Vec<RawKey> {
        let traces = self.trace_keys().map(Key::raw);
        traces.chain(self.0.iter().flat_map(|place| &place.plain_claim).map(Key::raw)).collect()
    }

    /// Withholds from a new member the gifts that their inbox or number has had, and says why they left, if they did.
    /// Items already in `found` are not read again.
    pub async fn recall(
        &self,
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        vendor: &Vendor,
        member: &mut Member,
        found: &mut Found,
    ) -> Result<Option<Departure>> {
        found.complete(ctx.db(), self.keys()).await?;
        let has_gifts = vendor.counter.birthday_reward.is_some()
            || vendor.program.as_ref().is_some_and(|program| program.welcome_stamps > 0);
        let (mut departure, mut earlier) = (None, Vec::new());
        for place in &self.0 {
            let trace = place.take(found, ctx.now)?;
            departure = departure.max(trace.and_then(|trace| trace.departure));
            earlier.extend(trace.filter(|_| place.is_address));
            let Some(plain_claim) = &place.plain_claim else { continue };
            let in_use = Trace { in_use: true, departure: None, ..trace.unwrap_or_default() };
            earlier.extend(found.take(plain_claim)?.map(|_| in_use));
            // The plain spelling is found by its claim. Any other needs a trace, where there is a gift to guard.
            if has_gifts {
                place.write(tx, in_use, ctx.now);
            }
        }
        if let Some(trace) = earlier.into_iter().reduce(Trace::and) {
            trace.withhold_gifts(member);
        }
        Ok(departure)
    }

    /// Why each of `people` left, if they did, in one read.
    pub async fn departures(ctx: &Ctx, people: &[Self]) -> Result<Vec<Option<Departure>>> {
        // Two people may have spellings of one inbox.
        let distinct: HashMap<_, _> =
            people.iter().flat_map(Self::trace_keys).map(|key| (key.raw(), key.clone())).collect();
        let keys: Vec<_> = distinct.into_values().collect();
        let traces =
            ctx.db().get_each(&keys).await?.into_iter().flatten().filter(|trace| ctx.now < trace.until);
        let left: HashMap<_, _> =
            traces.filter_map(|trace| Some((trace.key().raw(), trace.departure?))).collect();
        Ok(people
            .iter()
            .map(|it| it.trace_keys().filter_map(|key| left.get(&key.raw()).copied()).max())
            .collect())
    }

    fn trace_keys(&self) -> impl Iterator<Item = &Key<Trace>> {
        self.0.iter().flat_map(|place| &place.keys)
    }

    /// For identities that `member` is giving up.
    pub async fn leave(
        &self,
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        member: &Member,
        departure: Option<Departure>,
    ) -> Result<()> {
        let grain = whole_millis(BIRTHDAY_GRAIN);
        let rewarded =
            member.loyalty.birthday_rewarded.map(|at| Timestamp::from_millis(at.millis() / grain * grain));
        let mut found = ctx.db().read(self.keys()).await?;
        for place in &self.0 {
            let earlier = place.take(&mut found, ctx.now)?.unwrap_or_default();
            let birthday_rewarded = earlier.birthday_rewarded.max(rewarded).filter(|_| place.is_address);
            let in_use = earlier.in_use && member.loyalty.shares_inbox;
            place.write(tx, Trace { departure, birthday_rewarded, in_use, ..earlier }, ctx.now);
        }
        Ok(())
    }
}
