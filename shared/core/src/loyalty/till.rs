//! A stamp from a vendor's own system. The card's rules hold as at the counter, so a visit that both the till and
//! the staff report counts once. There is no staff member, and so no hourly limit.

use super::{CardRefusal, CardSummary, EntryType, Holder, Identification, LedgerEntry, Obstacle};
use crate::db::Transaction;
use crate::member::Member;
use crate::vendor::Vendor;
use crate::{Ctx, Error, Result};

/// The caller saves `member` in `tx`.
pub(crate) fn stamp_from_till(
    ctx: &Ctx,
    tx: &mut Transaction,
    vendor: &Vendor,
    member: &mut Member,
) -> Result<CardSummary> {
    member.ensure_card(vendor, ctx.now);
    let card = member.loyalty.card_at(vendor).cloned();
    let mut card = card.ok_or_else(|| Error::conflict("program", "This business has no stamp card."))?;
    let cooling = member.loyalty.cooling_down(vendor.counter.cooldown(&ctx.app.settings), ctx.now);
    let cooling = cooling.map(|(last_stamp_at, until)| Obstacle::CoolingDown { last_stamp_at, until });
    if let Some(obstacle) = card.is_full().then_some(Obstacle::Full).or(cooling) {
        // A key that may only stamp is not told the name.
        let member = Holder { member_id: member.member_id, name: None };
        let refusal = CardRefusal { obstacle, member, card: Some(card.summary()), redeem: None, at: ctx.now };
        return Err(Error::Card(Box::new(refusal)));
    }
    card.take_daily_stamp(vendor, ctx.now)?;

    let entry = LedgerEntry::next(member, &card, EntryType::Stamp, Identification::Api, ctx.now);
    let stamped = CardSummary { stamps_count: card.stamps_count + 1, ..card.summary() };
    member.loyalty.card = Some(card);
    member.loyalty.last_stamp_at = Some(ctx.now);
    member.loyalty.cooldown_refusals = 0;
    entry.append(tx, member);
    Ok(stamped)
}
