//! A stamp from a vendor's own system. The card's rules hold as at the counter, so a visit that both the till and
//! the staff report counts once. There is no staff member, and so no hourly limit.

use super::{Book, CardRefusal, Holder, Identification, Obstacle, Stamped, Standing};
use crate::member::Member;
use crate::vendor::Vendor;
use crate::{Ctx, Error, Result};

/// The caller saves `member`.
pub(crate) fn stamp_from_till(
    ctx: &Ctx,
    vendor: &Vendor,
    member: &mut Member,
    stamps: u32,
) -> Result<Stamped> {
    vendor.counter.allow_stamps(stamps)?;
    member.settle(vendor, ctx.now)?;
    match member.loyalty.obstacle(vendor, &ctx.app.settings, ctx.now) {
        None => Book::open(member, vendor, Identification::Api, ctx.now).stamp(stamps),
        Some(Obstacle::NotActive) => Err(Error::conflict("program", "This business has no stamp card.")),
        Some(obstacle) => Err(Error::Card(Box::new(CardRefusal {
            obstacle,
            // A key that may only stamp is not told the name.
            member: Holder { member_id: member.member_id, name: None },
            standing: Standing::of(&member.loyalty, vendor),
            redeem: None,
            at: ctx.now,
        }))),
    }
}
