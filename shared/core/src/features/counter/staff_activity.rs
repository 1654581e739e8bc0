//! What one staff member has done lately: for their hourly limits, and for undoing their last action.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::queued::LONGEST_WAIT;
use crate::access::card_token::Form;
use crate::access::scope::{StaffCredential, StaffScope};
use crate::base::cards::{CardBalance, CardMember};
use crate::base::ids::{MemberId, StaffId, VendorId};
use crate::base::tables::Table;
use crate::model::cards::{Flag, Identification, count_staff_action};
use crate::model::member::{self, Member, Origin, undo};
use crate::model::vendor::CounterRules;
use crate::store::db::{Item, Key, retrying};
use crate::store::keys::vendor_partition;
use crate::store::limits::Window;
use crate::{Ctx, Error, Result, Timestamp};

const UNDO_WITHIN: Duration = Duration::from_mins(5);
const HOUR: Duration = Duration::from_hours(1);

#[derive(Default, Serialize, Deserialize)]
pub(super) struct StaffActivity {
    stamps: Window,
    /// Stamps in each clock hour, for scans that arrive after the window has moved on. Only where scans may wait.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hours: Vec<(i64, u32)>,
    pub redemptions: Window,
    last: Option<LastAction>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct LastAction {
    member_id: MemberId,
    sequence: u32,
    at: Timestamp,
    /// All that version 0.1.0 knows of `identified_by`.
    looked_up: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    identified_by: Option<Identification>,
    undone: bool,
}

impl Item for StaffActivity {
    const KIND: &'static str = "staff_turns";

    fn discard_at(&self) -> Option<Timestamp> {
        let of_hours =
            self.hours.iter().map(|(hour, _)| Timestamp::from_seconds(hour * 3600) + HOUR + LONGEST_WAIT);
        self.stamps.discard_at().max(self.redemptions.discard_at()).max(of_hours.max())
    }
}

impl StaffActivity {
    pub fn key(vendor: VendorId, staff: StaffId) -> Key<Self> {
        Key::new(Table::Guards, format!("{}#STAFF#{staff}", vendor_partition(vendor)), "TURNS")
    }

    /// Counts a stamp that was scanned at `at` against the hourly limit.
    pub fn count_stamp(
        &mut self,
        rules: &CounterRules,
        at: Timestamp,
        now: Timestamp,
    ) -> Result<Option<Flag>> {
        let (limit, hour_of) =
            (rules.stamps_per_staff_per_hour, |time: Timestamp| time.seconds().div_euclid(3600));
        self.hours.retain(|(hour, _)| rules.offline_scans && *hour >= hour_of(now - LONGEST_WAIT));
        let this_hour = self.hours.iter_mut().find(|(hour, _)| *hour == hour_of(at));
        let so_far = this_hour.as_ref().map_or(0, |(_, count)| *count);
        if at < now && so_far >= limit {
            return Err(Error::RateLimited { reason: "staff_hourly", retry_after_seconds: 0 });
        }
        let flag = match now < at + HOUR {
            true => count_staff_action(&mut self.stamps, limit, at)?,
            false => Flag::for_staff_rate(so_far + 1, limit),
        };
        match this_hour {
            Some((_, count)) => *count += 1,
            None => self.hours.extend(rules.offline_scans.then_some((hour_of(at), 1))),
        }
        Ok(flag)
    }

    pub fn note(&mut self, member_id: MemberId, sequence: u32, form: Form, at: Timestamp) {
        let looked_up = form.identified_by == Identification::LookUp;
        let identified_by = Some(form.identified_by).filter(|by| *by != Identification::RotatingCode);
        self.last = Some(LastAction { member_id, sequence, at, looked_up, identified_by, undone: false });
    }
}

pub(super) fn origin_of(ctx: &Ctx, staff: &StaffScope, identified_by: Identification) -> Origin {
    Origin {
        staff_id: Some(staff.staff.staff_id),
        staff_name: Some(staff.staff.name.clone()),
        branch_id: staff.session.branch_id,
        ip: ctx.client.ip,
        ..identified_by.into()
    }
}

/// The caller names the entry, so that a late retry cannot undo the next customer's. Repeating it changes nothing.
pub async fn undo_own(
    ctx: &Ctx,
    caller: &StaffCredential,
    member_id: MemberId,
    sequence: u32,
) -> Result<(CardMember, CardBalance)> {
    let member_key = Member::key(caller.vendor_id, member_id);
    let activity_key = StaffActivity::key(caller.vendor_id, caller.staff_id);
    retrying(|| async {
        let (staff, mut found) =
            caller.authorize_reading(ctx, vec![member_key.raw(), activity_key.raw()]).await?;
        if !staff.vendor.counter.staff_undo {
            return Err(Error::RoleForbidden("At this business only an admin may undo, in the console."));
        }
        let mut activity = found.take_or_default(&activity_key)?;
        let Some(last) =
            activity.last.filter(|last| (last.member_id, last.sequence) == (member_id, sequence))
        else {
            let message = "This is not your last stamp or redemption. An admin can undo it in the console.";
            return Err(Error::Impossible { reason: "not_your_last", message });
        };
        if ctx.now >= last.at + UNDO_WITHIN {
            let message = "This was more than 5 minutes ago. An admin can undo it in the console.";
            return Err(Error::Impossible { reason: "too_late", message });
        }
        let member = found.take(&member_key)?.filter(|member| member.erased_at.is_none());
        let mut member = member.ok_or(Error::NotFound("member"))?;
        if !last.undone {
            let usual = if last.looked_up { Identification::LookUp } else { Identification::RotatingCode };
            let identified_by = last.identified_by.unwrap_or(usual);
            undo(ctx, &staff.vendor, &mut member, sequence, origin_of(ctx, &staff, identified_by)).await?;
            activity.last = Some(LastAction { undone: true, ..last });
            let mut tx = ctx.db().transaction();
            member::save(&mut tx, &staff.vendor, &mut member, ctx.now)?;
            tx.save(&activity);
            tx.commit().await?;
        }
        Ok((CardMember::of(&member), CardBalance::of(&member.loyalty, &staff.vendor)))
    })
    .await
}
