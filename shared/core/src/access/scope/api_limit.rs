//! The rate limit of a vendor's API keys.
//!
//! A write for every request would cost more than most requests do. So a process adds to the shared count in lots, and
//! each further process may let one lot too many through.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::store::db::{Increment, Item, Key};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

/// For all of a vendor's keys together, in each minute of the clock.
const REQUESTS_A_MINUTE: u32 = 6000;
const LOT: u32 = 20;

#[derive(Serialize, Deserialize)]
struct RequestCount {
    requests: u32,
}

impl Item for RequestCount {
    const KIND: &'static str = "api_request_count";
}

#[derive(Clone, Copy, Default)]
struct SeenHere {
    requests: u32,
    limit_reached: bool,
}

/// The current minute, and what this process has seen in it.
#[derive(Default)]
struct ThisMinute(Mutex<(i64, HashMap<VendorId, SeenHere>)>);

fn note(ctx: &Ctx, vendor: VendorId, minute: i64, change: impl FnOnce(&mut SeenHere)) -> SeenHere {
    let part = ctx.app.part::<ThisMinute>();
    let mut guard = part.0.lock().unwrap_or_else(PoisonError::into_inner);
    let (current, vendors) = &mut *guard;
    if minute < *current {
        return SeenHere { requests: 1, limit_reached: false };
    }
    if minute > std::mem::replace(current, minute) {
        vendors.clear();
    }
    let seen = vendors.entry(vendor).or_default();
    change(seen);
    *seen
}

pub(super) async fn count_request(ctx: &Ctx, vendor: VendorId) -> Result<()> {
    let minute = ctx.now.seconds().div_euclid(60);
    let next_minute = Timestamp::from_seconds((minute + 1) * 60);
    let refusal =
        Error::RateLimited { reason: "api_key", retry_after_seconds: ctx.now.seconds_until(next_minute) };
    let seen = note(ctx, vendor, minute, |seen| seen.requests = seen.requests.saturating_add(1));
    if seen.limit_reached {
        return Err(refusal);
    }
    if !seen.requests.is_multiple_of(LOT) {
        return Ok(());
    }

    let partition = format!("{}#API_REQUESTS", vendor_partition(vendor));
    let key = Key::<RequestCount>::new(Table::Guards, partition, minute.to_string());
    let lot = Increment {
        field: "requests",
        by: LOT.into(),
        while_below: Some(REQUESTS_A_MINUTE),
        create_until: Some(next_minute),
    };
    let counted = ctx.db().increment(&key, lot).await?;
    if counted.item.is_some_and(|count| count.requests >= REQUESTS_A_MINUTE) {
        note(ctx, vendor, minute, |seen| seen.limit_reached = true);
    }
    if counted.applied { Ok(()) } else { Err(refusal) }
}
