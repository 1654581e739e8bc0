//! What one staff member has done lately: for their hourly limits, and for undoing their last action.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::access::card_token::Form;
use crate::access::scope::{StaffCredential, StaffScope};
use crate::base::cards::{CardBalance, CardMember};
use crate::base::ids::MemberId;
use crate::base::tables::Table;
use crate::model::cards::Identification;
use crate::model::member::{self, Member, Origin, undo};
use crate::store::db::{Item, Key, retrying};
use crate::store::keys::vendor_partition;
use crate::store::limits::Window;
use crate::{Ctx, Error, Result, Timestamp};

const UNDO_WITHIN: Duration = Duration::from_mins(5);

#[derive(Default, Serialize, Deserialize)]
pub(super) struct StaffActivity {
    pub stamps: Window,
    pub redemptions: Window,
    last: Option<LastAction>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct LastAction {
    member_id: MemberId,
    sequence: u32,
    at: Timestamp,
    looked_up: bool,
    undone: bool,
}

impl Item for StaffActivity {
    const KIND: &'static str = "staff_turns";

    fn discard_at(&self) -> Option<Timestamp> {
        self.stamps.discard_at().max(self.redemptions.discard_at())
    }
}

impl StaffActivity {
    pub fn key(staff: &StaffCredential) -> Key<Self> {
        Key::new(
            Table::Guards,
            format!("{}#STAFF#{}", vendor_partition(staff.vendor_id), staff.staff_id),
            "TURNS",
        )
    }

    pub fn note(&mut self, member_id: MemberId, sequence: u32, form: Form, at: Timestamp) {
        self.last = Some(LastAction { member_id, sequence, at, looked_up: form.looked_up, undone: false });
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
    let (member_key, activity_key) = (Member::key(caller.vendor_id, member_id), StaffActivity::key(caller));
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
            let identified_by =
                if last.looked_up { Identification::LookUp } else { Identification::RotatingCode };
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
