//! A vendor's running totals and daily counts, which cost the same to read however long the history is.

mod earlier_job;

use std::collections::{BTreeMap, HashMap};
use std::ops::{Add, Sub};

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use earlier_job::Tally;

use crate::base::calendar::Day;
use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::model::cards::{EntryType, Identification};
use crate::model::events::{Event, MemberEvents};
use crate::store::db::{Addition, Item, Key, Query, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result};

/// Format 1 spread each tally over this many items. They are all read, and the first is added to.
const SHARDS: u32 = 4;

/// A stored set of counts, with its arithmetic.
macro_rules! counts {
    ($(#[$doc:meta])* $name:ident, $kind:literal, { $($(#[$field_doc:meta])* $field:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(default)]
        pub struct $name {
            $($(#[$field_doc])* #[schema(required)] pub $field: i64),+
        }

        impl Item for $name {
            const KIND: &'static str = $kind;
        }

        impl Add for $name {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                Self { $($field: self.$field + other.$field),+ }
            }
        }

        impl Sub for $name {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self { $($field: self.$field - other.$field),+ }
            }
        }

        impl $name {
            fn amounts(self) -> Vec<(&'static str, i64)> {
                vec![$((stringify!($field), self.$field)),+]
            }
        }
    };
}

counts!(
    /// What happened in a day, or in several.
    Activity, "activity_tally", {
        joins,
        /// Without opening balances, welcome stamps, and what was undone.
        stamps,
        redemptions,
        /// Members stamped on the day who had been stamped on an earlier one. Each counts once a day.
        returning_members,
    }
);

counts!(
    /// What stands now.
    Holdings, "holdings_tally", {
        members,
        stamps_on_cards,
        /// Full cards and held rewards.
        rewards_owed,
    }
);

fn partition(vendor: VendorId, shard: u32) -> String {
    format!("{}#TALLY#{shard}", vendor_partition(vendor))
}

fn holdings_key(vendor: VendorId, shard: u32) -> Key<Holdings> {
    Key::new(Table::Data, partition(vendor, shard), "HOLDINGS")
}

fn day_position(day: Day) -> String {
    format!("DAY#{day}")
}

/// What some events add to the tallies.
#[derive(Default)]
pub(crate) struct Sums {
    days: BTreeMap<Day, Activity>,
    holdings: Holdings,
}

impl Sums {
    pub fn count(&mut self, events: &MemberEvents) {
        for (_, event) in events.each() {
            let (day, activity) = self.count_one(events, event);
            self.add(day, activity);
        }
    }

    fn count_one(&mut self, events: &MemberEvents, event: &Event) -> (Day, Activity) {
        let nothing = Activity::default();
        // An opening balance is owed, but was not earned here on that day.
        let visit = |by, stamps: i32, returning: bool| match by {
            Identification::Import => nothing,
            _ => Activity {
                stamps: stamps.into(),
                returning_members: i64::from(returning) * i64::from(stamps.signum()),
                ..nothing
            },
        };
        let activity = match *event {
            Event::Joined { .. } => Activity { joins: (!events.by_import).into(), ..nothing },
            Event::Stamped { identified_by, stamps, returning, .. } => {
                visit(identified_by, stamps, returning)
            }
            Event::Redeemed { .. } => Activity { redemptions: 1, ..nothing },
            // An undo comes off the day of what it undoes.
            Event::Undone { entry, day, .. } if entry.entry_type == EntryType::Redeem => {
                return (day, Activity { redemptions: -1, ..nothing });
            }
            Event::Undone { entry, day, stamps, returning } => {
                return (day, visit(entry.identified_by, stamps, returning));
            }
            Event::HoldingsChanged { members, stamps_on_cards, rewards_owed } => {
                self.holdings = self.holdings + Holdings { members, stamps_on_cards, rewards_owed };
                nothing
            }
            Event::RewardEarned { .. }
            | Event::Merged { .. }
            | Event::PassesOutdated
            | Event::Erased
            | Event::ConsentChanged { .. }
            | Event::ContactChanged { .. }
            | Event::SignedIn { .. }
            | Event::DocumentOpened { .. } => nothing,
        };
        (events.day, activity)
    }

    fn add(&mut self, day: Day, activity: Activity) {
        let sum = self.days.entry(day).or_default();
        *sum = *sum + activity;
    }

    /// Something else in `tx` must stop it from being committed twice.
    pub fn write(self, tx: &mut Transaction, vendor: VendorId) {
        let day_key = |day| Key::<Activity>::new(Table::Data, partition(vendor, 0), day_position(day));
        let daily = self
            .days
            .into_iter()
            .filter_map(|(day, activity)| Addition::to(&day_key(day), activity.amounts()));
        daily
            .chain(Addition::to(&holdings_key(vendor, 0), self.holdings.amounts()))
            .for_each(|it| tx.add(it));
    }
}

pub(crate) async fn holdings(ctx: &Ctx, vendor: VendorId) -> Result<Holdings> {
    let keys: Vec<_> = (0..SHARDS).map(|shard| holdings_key(vendor, shard)).collect();
    let mut found = ctx.db().read(keys.iter().map(Key::raw).collect()).await?;
    keys.iter().try_fold(Holdings::default(), |sum, key| Ok(sum + *found.take_or_default(key)?))
}

/// One for each of `days`, which follow one another.
pub(crate) async fn daily_activity(ctx: &Ctx, vendor: VendorId, days: &[Day]) -> Result<Vec<Activity>> {
    let (Some(first), Some(last)) = (days.first(), days.last()) else { return Ok(Vec::new()) };
    let read = |shard| {
        let tallies = Query::<Activity>::partition(Table::Data, partition(vendor, shard), "");
        ctx.db().page(tallies.between(&day_position(*first), &day_position(*last)), days.len(), None)
    };
    let mut sums: HashMap<String, Activity> = HashMap::new();
    for tally in try_join_all((0..SHARDS).map(read)).await?.into_iter().flat_map(|page| page.items) {
        let sum = sums.entry(tally.key().sort_key().to_owned()).or_default();
        *sum = *sum + *tally;
    }
    Ok(days.iter().map(|day| sums.remove(&day_position(*day)).unwrap_or_default()).collect())
}
