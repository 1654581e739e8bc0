//! A stamp from a vendor's own system. The card's rules hold as at the counter, so a visit that both that system and
//! the staff report counts once. There is no staff member, and so no hourly limit.

use crate::base::cards::{CardBalance, CardMember, CardRefusal, Obstacle};
use crate::model::cards::Identification;
use crate::model::member::{CardEditor, Member, Stamped};
use crate::model::vendor::Vendor;
use crate::{Ctx, Error, Result};

/// The caller saves `member`.
pub(crate) fn stamp_by_api(ctx: &Ctx, vendor: &Vendor, member: &mut Member, stamps: u32) -> Result<Stamped> {
    vendor.counter.allow_stamps(stamps)?;
    member.apply_due(vendor, ctx.now)?;
    match member.loyalty.obstacle(vendor, &ctx.app.settings, ctx.now) {
        None => CardEditor::open(member, vendor, Identification::Api, ctx.now).stamp(stamps),
        Some(Obstacle::NotActive) => Err(Error::conflict("program", "This business has no stamp card.")),
        Some(obstacle) => Err(Error::Card(Box::new(CardRefusal {
            obstacle,
            // A key that may only stamp is not told the name.
            member: CardMember { member_id: member.member_id, name: None },
            standing: CardBalance::of(&member.loyalty, vendor),
            redeem: None,
            at: ctx.now,
        }))),
    }
}
