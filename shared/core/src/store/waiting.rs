//! The index of waiting work. A list is in order of vendor and then of time, so a reader can step over one vendor's
//! backlog, however long it is.

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

use crate::base::ids::{JobId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Index, Listing, Query, RawKey};
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

pub(super) const JOB_SORT_KEY: &str = "JOB";
const READ_AT_ONCE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Work {
    /// With the vendor whose turn it takes. The platform's own jobs take turns as one vendor.
    Job(Option<VendorId>, JobId),
    /// Reading the vendor's event log.
    Events(VendorId),
}

impl Work {
    pub(super) fn vendor(self) -> Option<VendorId> {
        match self {
            Self::Job(vendor, _) => vendor,
            Self::Events(vendor) => Some(vendor),
        }
    }
}

/// `id` makes the position unique.
pub(super) fn listing(list: String, vendor: Option<VendorId>, due_at: Timestamp, id: &str) -> Listing {
    let vendor = vendor.map_or_else(|| "PLATFORM".to_owned(), |vendor| vendor.to_string());
    Listing { index: Index::First, list, position: format!("{vendor}#{due_at}#{id}") }
}

pub(super) fn job_at(key: &RawKey) -> Option<JobId> {
    key.partition_key().parse().ok().map(JobId).filter(|_| key.sort_key() == JOB_SORT_KEY)
}

/// Some of what is due for every vendor that has any, and since when, longest first.
pub(crate) async fn due(ctx: &Ctx, queue: Queue) -> Result<Vec<(Timestamp, Work)>> {
    let lists = (0..ctx.db().job_lists).map(|number| due_in(ctx, queue.list(number)));
    let mut due = try_join_all(lists).await?.concat();
    due.sort_by_key(|(since, _)| *since);
    Ok(due)
}

async fn due_in(ctx: &Ctx, list: String) -> Result<Vec<(Timestamp, Work)>> {
    let (mut due, mut from) = (Vec::new(), String::new());
    loop {
        let query = Query::<()>::listed(Table::Jobs, Index::First, vec![list.clone()]).between(&from, "");
        let rows = ctx.db().keys(query, READ_AT_ONCE).await?;
        due.extend(rows.iter().filter_map(read_row).filter(|(due_at, _)| *due_at <= ctx.now));
        match rows.get(READ_AT_ONCE - 1).and_then(|(position, _)| position.split_once('#')) {
            // `$` follows `#`, so this is just past that vendor's last row.
            Some((vendor, _)) => from = format!("{vendor}$"),
            None => return Ok(due),
        }
    }
}

fn read_row((position, key): &(String, RawKey)) -> Option<(Timestamp, Work)> {
    let mut parts = position.split('#');
    let (vendor, due_at) = (parts.next()?.parse().ok().map(VendorId), parts.next()?.parse().ok()?);
    Some((due_at, job_at(key).map(|job| Work::Job(vendor, job)).or(vendor.map(Work::Events))?))
}
