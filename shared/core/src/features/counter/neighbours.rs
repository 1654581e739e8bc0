//! What a member's ledger holds around the time of a queued scan. The member's item knows only the latest visit and
//! the latest token, and scans from two devices arrive in any order.

use std::collections::HashSet;
use std::time::Duration;

use uuid::Uuid;

use crate::base::cards::Obstacle;
use crate::model::cards::{EntryType, Identification, LedgerEntry};
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::{Ctx, Error, Result, Timestamp};

const READ_AT_ONCE: usize = 50;
/// Even when the clocks go back.
const LONGEST_DAY: Duration = Duration::from_hours(25);

pub(super) struct Neighbours {
    at: Timestamp,
    /// Those that stand, before and after.
    visits: Vec<Timestamp>,
    spent: HashSet<Uuid>,
}

impl Neighbours {
    /// Saving `member` fails if an entry has been added since it was read, so none is missed.
    pub async fn read(ctx: &Ctx, vendor: &Vendor, member: &Member, at: Timestamp) -> Result<Self> {
        let horizon = at - vendor.counter.cooldown(&ctx.app.settings).max(LONGEST_DAY);
        let mut entries = Vec::new();
        for record in member.records() {
            let mut cursor = None;
            loop {
                let ledger = LedgerEntry::of_member(vendor.vendor_id, record);
                let page = ctx.db().page(ledger, READ_AT_ONCE, cursor.as_ref()).await?;
                // Only what staff make is sure to be dated in the order that it was written.
                let is_past =
                    |it: &LedgerEntry| it.staff_id.is_some() && it.received_at.unwrap_or(it.at) < horizon;
                cursor = page.next_cursor.filter(|_| !page.items.iter().any(|it| is_past(it)));
                entries.extend(page.items);
                if cursor.is_none() {
                    break;
                }
            }
        }
        let undone: HashSet<_> =
            entries.iter().filter_map(|it| Some((it.member_id, it.undoes?.sequence))).collect();
        let visits = entries.iter().filter(|it| {
            (it.entry_type, it.continues) == (EntryType::Stamp, None)
                && it.identified_by != Identification::Import
                && !undone.contains(&(it.member_id, it.sequence))
        });
        let spent = entries.iter().filter_map(|it| it.jti).collect();
        Ok(Self { at, visits: visits.map(|it| it.at).collect(), spent })
    }

    pub fn have_spent(&self, jti: Uuid) -> bool {
        self.spent.contains(&jti)
    }

    /// A later visit that arrived first stands in the way as an earlier one does.
    pub fn cooling_down(&self, cooldown: Duration) -> Option<Obstacle> {
        let near =
            self.visits.iter().find(|visit| **visit < self.at + cooldown && self.at < **visit + cooldown)?;
        Some(Obstacle::CoolingDown { last_stamp_at: *near, until: *near + cooldown })
    }

    /// For a day that is over, which the card may no longer be counting.
    pub fn require_room_in_past_day(&self, vendor: &Vendor, now: Timestamp) -> Result<()> {
        let day_of = |at: &Timestamp| at.date_in(&vendor.time_zone);
        let (day, days) = (day_of(&self.at)?, self.visits.iter().map(day_of).collect::<Result<Vec<_>>>()?);
        let so_far = days.into_iter().filter(|other| *other == day).count();
        if day != day_of(&now)? && so_far >= vendor.counter.stamps_per_card_per_day as usize {
            return Err(Error::RateLimited { reason: "card_daily", retry_after_seconds: 0 });
        }
        Ok(())
    }
}
