//! People at the counter. A PIN alone names them, so it is unique among a vendor's staff.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::ids::{BranchId, StaffId, VendorId};
use crate::base::input::Pin;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::secrets::{Secret, SecretKey};
use crate::base::tables::Table;
use crate::store::db::{Item, Key};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum StaffRole {
    Stamper,
    Admin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum StaffStatus {
    Enabled,
    Disabled,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Staff {
    pub staff_id: StaffId,
    pub name: String,
    pub role: StaffRole,
    pub status: StaffStatus,
    pub branch_id: BranchId,
    /// Names this person's [`PinClaim`].
    pub(crate) pin_digest: String,
    /// Raising it ends every session at once.
    pub(crate) session_epoch: u32,
    pub created_at: Timestamp,
}

impl Item for Staff {
    const KIND: &'static str = "staff";
}

impl Staff {
    pub(crate) fn key(vendor: VendorId, staff: StaffId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), format!("STAFF#{staff}"))
    }

    pub(crate) fn new(
        ctx: &Ctx,
        vendor: VendorId,
        branch_id: BranchId,
        name: &str,
        role: StaffRole,
        pin: &Pin,
    ) -> Result<Self> {
        Ok(Self {
            staff_id: StaffId::random(),
            name: text::line("name", name, LONGEST_NAME)?,
            role,
            status: StaffStatus::Enabled,
            branch_id,
            pin_digest: pin_digest(&ctx.secrets().get(Secret::PinPepper)?.current, vendor, pin),
            session_epoch: 0,
            created_at: ctx.now,
        })
    }
}

/// Begins with the pepper's id, which shows who has yet to sign in under a newer pepper.
pub(crate) fn pin_digest(pepper: &SecretKey, vendor: VendorId, pin: &Pin) -> String {
    format!("{}#{}", pepper.id(), pepper.digest("staff pin", &[vendor.0.as_bytes(), pin.expose().as_bytes()]))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PinClaim {
    pub staff_id: StaffId,
}

impl Item for PinClaim {
    const KIND: &'static str = "pin_claim";
}

impl PinClaim {
    pub fn key(vendor: VendorId, digest: &str) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), format!("PIN#{digest}"))
    }
}
