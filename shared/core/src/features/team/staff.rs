//! Managing staff. Only an owner touches ADMIN staff, and a PIN is shown once, in the reply that sets it.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{MOST_STAFF, Team, pins, staff};
use crate::access::scope::{AdminScope, InPerson};
use crate::base::ids::{BranchId, StaffId};
use crate::base::input::Pin;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::secrets::Secret;
use crate::model::staff::{PinClaim, Staff, StaffRole, StaffStatus, pin_digest};
use crate::store::db::{Item, Revision, Stored, Transaction, retrying, revision_of};
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Serialize, ToSchema)]
pub struct StaffRecord {
    pub staff_id: StaffId,
    pub revision: Revision,
    pub name: String,
    pub role: StaffRole,
    pub status: StaffStatus,
    pub branch_id: BranchId,
    pub created_at: Timestamp,
}

#[derive(Serialize, ToSchema)]
pub struct StaffWithPin {
    pub staff: StaffRecord,
    /// It is not stored, and cannot be shown again.
    pub pin: String,
}

fn record(staff: &Stored<Staff>) -> Result<StaffRecord> {
    let Staff { staff_id, name, role, status, branch_id, created_at, .. } = Staff::clone(staff);
    Ok(StaffRecord { staff_id, revision: revision_of(staff)?, name, role, status, branch_id, created_at })
}

pub async fn list(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<StaffRecord>> {
    staff(ctx, scope).await?.iter().map(record).collect()
}

#[derive(Deserialize, ToSchema)]
pub struct NewStaff {
    pub name: String,
    pub role: StaffRole,
    pub branch_id: BranchId,
    /// 6 to 10 digits. Leave it out to have one generated.
    pub pin: Option<String>,
}

pub async fn create(ctx: &Ctx, scope: &InPerson<AdminScope>, new: &NewStaff) -> Result<StaffWithPin> {
    require_authority_over(scope, new.role)?;
    let (vendor, pin) = (scope.vendor.vendor_id, pins::choose(ctx, scope, new.pin.as_deref()).await?);
    retrying(|| async {
        let team = Team::read(ctx, scope).await?;
        if team.staff.len() >= MOST_STAFF {
            return Err(Error::conflict("name", format!("A business has at most {MOST_STAFF} staff.")));
        }
        require_active_branch(&team, new.branch_id)?;
        let staff = Staff::new(ctx, vendor, new.branch_id, &new.name, new.role, &pin)?;
        let tx = audited(ctx, scope, "staff.create", &staff);
        save_with_pin(scope, &team, tx, Stored::new(Staff::key(vendor, staff.staff_id), staff), &pin).await
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct StaffEdit {
    pub revision: Revision,
    pub name: String,
    pub role: StaffRole,
    pub branch_id: BranchId,
}

pub async fn edit(ctx: &Ctx, scope: &AdminScope, id: StaffId, edit: &StaffEdit) -> Result<StaffRecord> {
    change(ctx, scope, id, "staff.edit", |team, staff| {
        require_authority_over(scope, edit.role)?;
        staff.require_revision(&edit.revision)?;
        // It would turn a PIN that the caller may know into a way into the console.
        if (staff.role, edit.role) == (StaffRole::Stamper, StaffRole::Admin) {
            scope.forbid_impersonation()?;
        }
        if staff.branch_id != edit.branch_id {
            require_active_branch(team, edit.branch_id)?;
        }
        // A session records its branch, and an admin's sign-in is audited.
        if (staff.role, staff.branch_id) != (edit.role, edit.branch_id) {
            staff.session_epoch += 1;
        }
        staff.name = text::line("name", &edit.name, LONGEST_NAME)?;
        (staff.role, staff.branch_id) = (edit.role, edit.branch_id);
        Ok(())
    })
    .await
}

pub async fn disable(ctx: &Ctx, scope: &AdminScope, id: StaffId) -> Result<StaffRecord> {
    change(ctx, scope, id, "staff.disable", |_, staff| {
        staff.status = StaffStatus::Disabled;
        staff.session_epoch += 1;
        Ok(())
    })
    .await
}

pub async fn enable(ctx: &Ctx, scope: &InPerson<AdminScope>, id: StaffId) -> Result<StaffRecord> {
    change(ctx, scope, id, "staff.enable", |team, staff| {
        staff.status = StaffStatus::Enabled;
        require_active_branch(team, staff.branch_id)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct PinReset {
    pub revision: Revision,
    /// 6 to 10 digits. Leave it out to have one generated.
    pub pin: Option<String>,
}

pub async fn reset_pin(
    ctx: &Ctx,
    scope: &InPerson<AdminScope>,
    id: StaffId,
    reset: &PinReset,
) -> Result<StaffWithPin> {
    let (vendor, pin) = (scope.vendor.vendor_id, pins::choose(ctx, scope, reset.pin.as_deref()).await?);
    retrying(|| async {
        let (team, mut staff) = open(ctx, scope, id).await?;
        staff.require_revision(&reset.revision)?;
        let mut tx = audited(ctx, scope, "staff.reset_pin", &staff);
        tx.discard(&PinClaim::key(vendor, &staff.pin_digest));
        staff.pin_digest = pin_digest(&ctx.secrets().get(Secret::PinPepper)?.current, vendor, &pin);
        staff.session_epoch += 1;
        save_with_pin(scope, &team, tx, staff, &pin).await
    })
    .await
}

/// The ledger keeps the person's name on their entries.
pub async fn delete(ctx: &Ctx, scope: &AdminScope, id: StaffId) -> Result<()> {
    retrying(|| async {
        let (_, staff) = open(ctx, scope, id).await?;
        let mut tx = audited(ctx, scope, "staff.delete", &staff);
        tx.discard(&PinClaim::key(scope.vendor.vendor_id, &staff.pin_digest));
        tx.delete(&staff);
        tx.commit().await.map(drop)
    })
    .await
}

async fn open(ctx: &Ctx, scope: &AdminScope, id: StaffId) -> Result<(Team, Stored<Staff>)> {
    let team = Team::read(ctx, scope).await?;
    let staff = team.person(id)?;
    require_authority_over(scope, staff.role)?;
    Ok((team, staff))
}

async fn change(
    ctx: &Ctx,
    scope: &AdminScope,
    id: StaffId,
    action: &str,
    apply: impl Fn(&Team, &mut Stored<Staff>) -> Result<()>,
) -> Result<StaffRecord> {
    retrying(|| async {
        let (team, mut staff) = open(ctx, scope, id).await?;
        apply(&team, &mut staff)?;
        team.commit_with(audited(ctx, scope, action, &staff), &mut staff).await?;
        record(&staff)
    })
    .await
}

async fn save_with_pin(
    scope: &AdminScope,
    team: &Team,
    mut tx: Transaction<'_>,
    mut staff: Stored<Staff>,
    pin: &Pin,
) -> Result<StaffWithPin> {
    let claim = PinClaim { staff_id: staff.staff_id };
    tx.create(&PinClaim::key(scope.vendor.vendor_id, &staff.pin_digest), &claim);
    match team.commit_with(tx, &mut staff).await {
        Err(Error::Stale(PinClaim::KIND)) => Err(pins::taken()),
        Err(error) => Err(error),
        Ok(()) => Ok(StaffWithPin { staff: record(&staff)?, pin: pin.expose().to_owned() }),
    }
}

fn audited<'a>(ctx: &'a Ctx, scope: &AdminScope, action: &str, staff: &Staff) -> Transaction<'a> {
    let payload = json!({"staff_id": staff.staff_id, "role": staff.role, "branch_id": staff.branch_id});
    scope.transaction(ctx, action, payload)
}

fn require_authority_over(scope: &AdminScope, role: StaffRole) -> Result<()> {
    match role {
        StaffRole::Admin => scope.require_owner(),
        StaffRole::Stamper => Ok(()),
    }
}

fn require_active_branch(team: &Team, id: BranchId) -> Result<()> {
    match team.branch(id) {
        Some(branch) if branch.active => Ok(()),
        _ => Err(Error::invalid("branch_id", "Choose one of this business's active branches.")),
    }
}
