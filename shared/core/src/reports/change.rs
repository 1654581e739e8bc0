//! The one place that says what a write of a member means for the figures.

use serde::{Deserialize, Serialize};

use super::{Activity, Holdings};
use crate::Timestamp;
use crate::db::Transaction;
use crate::jobs::{self, Task};
use crate::loyalty::{EntryType, Identification, LedgerEntry};
use crate::member::Member;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(super) at: Timestamp,
    pub(super) activity: Activity,
    pub(super) holdings: Holdings,
    /// For a stamp, the member's stamp before it. The worker knows the vendor's zone, and so the days.
    pub(super) previous_visit_at: Option<Timestamp>,
}

/// `entries` are those that `tx` adds to the member's ledger.
pub(crate) fn record(tx: &mut Transaction, before: Option<&Member>, after: &Member, entries: &[LedgerEntry]) {
    let mut activity = Activity { joins: before.is_none().into(), ..Activity::default() };
    // An opening balance is owed, but was not earned here on that day.
    for entry in entries.iter().filter(|entry| entry.identified_by != Identification::Import) {
        match entry.entry_type {
            EntryType::Stamp => activity.stamps += i64::from(entry.stamps),
            EntryType::Redeem => activity.redemptions += 1,
        }
    }
    let holdings = held_by(after) - before.map(held_by).unwrap_or_default();
    if activity == Activity::default() && holdings == Holdings::default() {
        return;
    }
    let at = match (entries.last(), before) {
        (_, None) => after.joined_at,
        (Some(entry), _) => entry.at,
        (None, _) => after.erased_at.unwrap_or(after.last_activity_at),
    };
    let previous_visit_at =
        before.and_then(|member| member.loyalty.last_stamp_at).filter(|_| activity.stamps > 0);
    let (vendor_id, change) = (after.vendor_id, Change { at, activity, holdings, previous_visit_at });
    jobs::enqueue(tx, Some(vendor_id), Task::Tally { vendor_id, change }, at);
}

fn held_by(member: &Member) -> Holdings {
    let card = member.loyalty.card.as_ref();
    Holdings {
        members: member.erased_at.is_none().into(),
        stamps_on_cards: card.map_or(0, |card| card.stamps_count.into()),
        rewards_owed: card.is_some_and(|card| card.is_full()).into(),
    }
}
