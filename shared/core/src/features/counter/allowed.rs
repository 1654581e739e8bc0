//! What each way of being recognised is good for, at this vendor and for this staff member.

use super::Action;
use crate::access::card_token::Form;
use crate::access::scope::StaffScope;
use crate::model::cards::Identification;
use crate::model::staff::StaffRole;
use crate::{Error, Result};

pub(super) const LOOK_UP_IS_OFF: Error =
    Error::RoleForbidden("This business has not switched on finding members by hand.");

pub(super) fn allow(staff: &StaffScope, form: Form, action: Action) -> Result<()> {
    allow_form(staff, form)?;
    match action {
        Action::Stamp { stamps } => staff.vendor.counter.allow_stamps(stamps),
        Action::Redeem { .. } if may_redeem(staff, form) => Ok(()),
        Action::Redeem { .. } => {
            Err(Error::RoleForbidden("Redeeming without the member's phone needs an admin."))
        }
    }
}

pub(super) fn allow_form(staff: &StaffScope, form: Form) -> Result<()> {
    let rules = &staff.vendor.counter;
    match form.identified_by {
        Identification::LookUp if !rules.look_up => Err(LOOK_UP_IS_OFF),
        Identification::OfflineCode => rules.allow_offline_codes(),
        Identification::PrintedCard => rules.allow_printed_cards(),
        Identification::ApplePass | Identification::GooglePass => rules.allow_passes(),
        _ => Ok(()),
    }
}

pub(super) fn may_redeem(staff: &StaffScope, form: Form) -> bool {
    let needs_admin = match form.identified_by {
        Identification::LookUp => true,
        Identification::PrintedCard => !staff.vendor.counter.any_staff_redeem_printed,
        Identification::ApplePass => !staff.vendor.counter.any_staff_redeem_apple,
        _ => false,
    };
    !needs_admin || staff.staff.role == StaffRole::Admin
}

/// Something that a member shows, and not a token that staff were given.
pub(super) fn is_members_own(form: Form) -> bool {
    !form.only_redeems && form.identified_by != Identification::LookUp
}
