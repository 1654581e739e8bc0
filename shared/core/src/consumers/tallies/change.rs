//! The one place that says what a write of a member means for the figures.

use serde::{Deserialize, Serialize};

use super::{Activity, Holdings};
use crate::Timestamp;
use crate::base::ids::VendorId;
use crate::model::cards::{EntryType, Identification, LedgerEntry};
use crate::model::member::Member;
use crate::store::db::Transaction;
use crate::store::jobs;
use crate::workflows::jobs::Task;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(super) at: Timestamp,
    pub(super) activity: Activity,
    pub(super) holdings: Holdings,
    /// For a stamp or its undoing, the member's stamp before it. The worker knows the vendor's zone, and so the days.
    pub(super) previous_visit_at: Option<Timestamp>,
}

/// `entries` are those that `tx` adds to the member's ledger.
pub(crate) fn record(tx: &mut Transaction, before: Option<&Member>, after: &Member, entries: &[LedgerEntry]) {
    let mut activity = Activity { joins: before.is_none().into(), ..Activity::default() };
    let now = match (entries.last(), before) {
        (_, None) => after.joined_at,
        (Some(entry), _) => entry.at,
        (None, _) => after.erased_at.unwrap_or(after.last_activity_at),
    };
    let mut at = now;
    for entry in entries {
        // An undo comes off the day of what it undoes.
        let (entry_type, identified_by, redemptions) = match entry.undoes {
            Some(undone) => {
                at = undone.at;
                (undone.entry_type, undone.identified_by, -1)
            }
            None => (entry.entry_type, entry.identified_by, 1),
        };
        match entry_type {
            // An opening balance is owed, but was not earned here on that day.
            EntryType::Stamp if identified_by != Identification::Import => {
                activity.stamps += i64::from(entry.stamps)
            }
            EntryType::Redeem => activity.redemptions += redemptions,
            _ => {}
        }
    }
    let (was, is) = (before.and_then(|member| member.loyalty.last_stamp_at), after.loyalty.last_stamp_at);
    let previous_visit_at = match activity.stamps {
        1.. => was,
        ..=-1 if was != is => is,
        _ => None,
    };
    let holdings = held_by(after) - before.map(held_by).unwrap_or_default();
    enqueue(tx, after.vendor_id, Change { at, activity, holdings, previous_visit_at }, now);
}

/// What an import changes, gathered over one transaction. Its members did not join on that day.
#[derive(Default)]
pub(crate) struct Intake(Holdings);

impl Intake {
    /// Call it before saving `member`.
    pub fn count(&mut self, member: &mut Member) {
        member.unsaved.tallied_apart = true;
        self.0 =
            self.0 + held_by(member) - member.unsaved.as_stored.as_deref().map(held_by).unwrap_or_default();
    }

    pub fn record(self, tx: &mut Transaction, vendor: VendorId, at: Timestamp) {
        enqueue(
            tx,
            vendor,
            Change { at, activity: Activity::default(), holdings: self.0, previous_visit_at: None },
            at,
        );
    }
}

fn enqueue(tx: &mut Transaction, vendor_id: VendorId, change: Change, now: Timestamp) {
    if change.activity != Activity::default() || change.holdings != Holdings::default() {
        jobs::enqueue(tx, Some(vendor_id), Task::Tally { vendor_id, change }, now);
    }
}

fn held_by(member: &Member) -> Holdings {
    let (card, held) = (member.loyalty.card.as_ref(), member.loyalty.rewards.iter());
    Holdings {
        members: member.erased_at.is_none().into(),
        stamps_on_cards: card.map_or(0, |card| card.stamps_count.into()),
        rewards_owed: held.fold(card.is_some_and(|card| card.is_full()).into(), |owed, _| owed + 1),
    }
}
