//! Scans that waited on a scanner without a connection. Each is judged at the time it was scanned.
//!
//! That time is the scanner's word, so it is bounded: a scanner checks in whenever it has nothing waiting, and no scan
//! counts as earlier than that. The record of it outlives the shift, so that the next person on the device can send
//! what is left.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::access::scope::{StaffCredential, StaffScope};
use crate::base::ids::{BranchId, SessionId, StaffId, VendorId};
use crate::base::tables::Table;
use crate::model::staff::{Staff, StaffStatus};
use crate::store::db::{Item, Key};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

/// How long a scan may wait.
pub(super) const LONGEST_WAIT: Duration = Duration::from_hours(3 * 24);
/// A check-in can overtake a scan that is still trying to get through.
const OVERTAKING: Duration = Duration::from_mins(1);
/// How far a scanner's reckoning of the time may be out.
pub(super) const LEEWAY: Duration = Duration::from_secs(15);

const SHIFT_ENDED: Error = Error::Impossible {
    reason: "shift_ended",
    message: "The shift had ended before this scan, or its PIN has been changed or switched off since.",
};
const TOO_LATE: Error =
    Error::Impossible { reason: "waited_too_long", message: "This scan has waited for more than 3 days." };

/// A staff session's last contact.
#[derive(Serialize, Deserialize)]
struct LastContact {
    staff_id: StaffId,
    epoch: u32,
    branch_id: Option<BranchId>,
    at: Timestamp,
    shift_ends_at: Timestamp,
}

impl Item for LastContact {
    const KIND: &'static str = "last_contact";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.shift_ends_at + LONGEST_WAIT)
    }
}

impl LastContact {
    fn key(vendor: VendorId, shift: SessionId) -> Key<Self> {
        Key::new(Table::Guards, format!("{}#SHIFT#{shift}", vendor_partition(vendor)), "CONTACT")
    }
}

#[derive(Serialize, ToSchema)]
pub struct CheckedIn {
    /// Send it with each scan that is kept from now on.
    pub shift_id: SessionId,
    /// Keep its difference from the device's clock, which may be wrong.
    pub server_time: Timestamp,
}

pub async fn check_in(ctx: &Ctx, staff: &StaffScope) -> Result<CheckedIn> {
    let session = &staff.session;
    staff.vendor.counter.allow_offline_scans()?;
    let contact = LastContact {
        staff_id: staff.staff.staff_id,
        epoch: session.epoch,
        branch_id: session.branch_id,
        at: ctx.now,
        shift_ends_at: session.expires_at,
    };
    let mut tx = ctx.db().transaction();
    tx.overwrite(&LastContact::key(staff.vendor.vendor_id, session.session_id), &contact);
    tx.commit().await.map(|_| CheckedIn { shift_id: session.session_id, server_time: ctx.now })
}

/// Signs out. Scans that were made before can still be sent, and later ones cannot be put down to this shift.
pub async fn end_shift(ctx: &Ctx, staff: &StaffScope) -> Result<()> {
    let key = LastContact::key(staff.vendor.vendor_id, staff.session.session_id);
    let mut tx = ctx.db().transaction();
    if let Some(contact) = ctx.db().get(&key).await? {
        tx.overwrite(&key, &LastContact { shift_ends_at: ctx.now, ..contact.into_inner() });
    }
    tx.discard(staff.session.key());
    tx.commit().await.map(drop)
}

/// Who made a scan, and when.
pub(super) struct Queued {
    pub at: Timestamp,
    pub staff: Staff,
    pub branch_id: Option<BranchId>,
}

impl Queued {
    pub async fn of(
        ctx: &Ctx,
        caller: &StaffCredential,
        shift: SessionId,
        stated: Timestamp,
    ) -> Result<Self> {
        let key = LastContact::key(caller.vendor_id, shift);
        let (sender, mut found) = caller.authorize_reading(ctx, vec![key.raw()]).await?;
        sender.vendor.counter.allow_offline_scans()?;
        let Some(contact) = found.take(&key)? else {
            return Err(if stated + LONGEST_WAIT < ctx.now { TOO_LATE } else { SHIFT_ENDED });
        };
        let at = stated.max(contact.at - OVERTAKING).min(ctx.now);
        if at + LONGEST_WAIT < ctx.now {
            return Err(TOO_LATE);
        }
        let staff = ctx.db().get(&Staff::key(caller.vendor_id, contact.staff_id)).await?;
        let staff = staff.filter(|it| it.status == StaffStatus::Enabled && it.session_epoch == contact.epoch);
        let staff = staff.filter(|_| at < contact.shift_ends_at).ok_or(SHIFT_ENDED)?.into_inner();
        Ok(Self { at, staff, branch_id: contact.branch_id })
    }
}
