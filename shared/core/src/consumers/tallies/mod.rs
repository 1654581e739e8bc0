//! A vendor's running totals and daily counts, each spread over a few items.

mod change;

use std::collections::{BTreeMap, HashMap};
use std::ops::{Add, Sub};

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use change::{Change, Intake, record};

use crate::base::calendar::Day;
use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Addition, Item, Key, Query};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result};

/// It may be raised, never lowered.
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

/// What `changes` add to the tallies. Nothing, if the vendor is gone.
pub(crate) async fn additions(ctx: &Ctx, vendor: VendorId, changes: &[&Change]) -> Result<Vec<Addition>> {
    let Some(found) = ctx.db().get(&Vendor::key(vendor)).await? else { return Ok(Vec::new()) };
    let (mut days, mut holdings) = (BTreeMap::<Day, Activity>::new(), Holdings::default());
    for change in changes {
        let day = Day::of(change.at, &found.time_zone)?;
        let previous_visit = change.previous_visit_at.map(|at| Day::of(at, &found.time_zone)).transpose()?;
        let activity = days.entry(day).or_default();
        (*activity, holdings) = (*activity + change.activity, holdings + change.holdings);
        if previous_visit.is_some_and(|previous| previous < day) {
            activity.returning_members += change.activity.stamps.signum();
        }
    }
    let shard = rand::random_range(0..SHARDS);
    let day_key = |day| Key::<Activity>::new(Table::Data, partition(vendor, shard), day_position(day));
    let daily =
        days.into_iter().filter_map(|(day, activity)| Addition::to(&day_key(day), activity.amounts()));
    Ok(daily.chain(Addition::to(&holdings_key(vendor, shard), holdings.amounts())).collect())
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
