//! Reversing a stamp, an opening balance or a redemption, by new entries.
//!
//! Stamps come off the active card, and then off banked cards, latest first. Whatever they earned must still be
//! held: a reward that has been handed over cannot be taken back.

use super::{CardEditor, Member, Origin};
use crate::model::cards::{Card, Counted, EntryType, Identification, LedgerEntry, Reward, Undone};
use crate::model::vendor::Vendor;
use crate::store::db::Stored;
use crate::{Ctx, Error, Result};

/// An undo reads every later entry, for one that has undone or expired the same stamps.
const MOST_ENTRIES_SINCE: u32 = 500;
/// With room for the earlier entries of the same action.
const MOST_READ: usize = MOST_ENTRIES_SINCE as usize + 100;
const NO_SUCH_ENTRY: Error = Error::NotFound("ledger entry");

fn refuse<T>(reason: &'static str, message: &'static str) -> Result<T> {
    Err(Error::Impossible { reason, message })
}

fn already_collected<T>() -> Result<T> {
    refuse("reward_collected", "A reward that these stamps earned has been redeemed. Undo that first.")
}

/// The caller saves `member`, which fails if an entry has been added since it was read.
pub(crate) async fn undo(
    ctx: &Ctx,
    vendor: &Vendor,
    member: &mut Member,
    sequence: u32,
    by: Origin,
) -> Result<()> {
    if member.loyalty.ledger_length.saturating_sub(sequence) > MOST_ENTRIES_SINCE {
        return refuse("too_old", "More than 500 entries have followed this one. Undo a later one instead.");
    }
    let (vendor_id, member_id) = (member.vendor_id, member.member_id);
    let since = |first| async move {
        let page = ctx.db().page(LedgerEntry::since(vendor_id, member_id, first), MOST_READ, None).await?;
        Ok::<Vec<_>, Error>(page.items.into_iter().map(Stored::into_inner).collect())
    };
    let mut entries = since(sequence).await?;
    if let Some(first) = entries.first().and_then(|entry| entry.continues) {
        entries = since(first).await?;
    }
    let named = entries.iter().any(|entry| entry.sequence == sequence);
    let (mistake, later) = entries.split_first().filter(|_| named).ok_or(NO_SUCH_ENTRY)?;
    let LedgerEntry { sequence, entry_type, at, identified_by, .. } = *mistake;
    if later.iter().any(|entry| entry.undoes.is_some_and(|undone| undone.sequence == sequence)) {
        return refuse("already_undone", "This has already been undone.");
    }

    member.apply_due(vendor, ctx.now)?;
    let has_expired = (later.iter().chain(&member.unsaved.entries))
        .any(|entry| entry.entry_type == EntryType::Expire && entry.stamps < 0);
    let parts: Vec<_> =
        later.iter().filter(|entry| entry.continues == Some(sequence)).chain([mistake]).collect();
    let mut counted = mistake.counted.map_or_else(|| Counted::of(mistake, &vendor.time_zone), Ok)?;
    // After a later stamp, the member has come back all the same.
    counted.returning &= member.loyalty.last_stamp_at == Some(at);
    let undoes = Some((Undone { sequence, entry_type, at, identified_by }, counted));
    let mut editor = CardEditor::open(member, vendor, Origin { undoes, ..by }, ctx.now);
    match (entry_type, &mistake.redeemed) {
        (EntryType::Redeem, Some(reward)) => {
            editor.give_back(reward.clone(), mistake.rewards_removed.is_empty())
        }
        (EntryType::Stamp, _) if has_expired => {
            refuse("expired", "The card has expired since, with its stamps.")
        }
        (EntryType::Stamp | EntryType::Reward, _) if identified_by == Identification::Import => {
            editor.take_opening_balance(&parts)
        }
        (EntryType::Stamp, _) => editor.take_stamps(&parts).and_then(|()| editor.forget_visit(mistake)),
        _ => refuse("not_undoable", "Only a stamp, an opening balance or a redemption can be undone."),
    }
}

impl CardEditor<'_> {
    /// A corrected list may then be imported.
    fn take_opening_balance(&mut self, parts: &[&LedgerEntry]) -> Result<()> {
        self.take_stamps(parts)?;
        for given in parts.iter().filter(|part| part.entry_type == EntryType::Reward) {
            let card = self.card()?.clone();
            let mut entry = self.entry(EntryType::Undo, &card);
            for reward in &given.rewards_added {
                if self.remove_reward(&mut entry, reward.reward_id).is_none() {
                    return already_collected();
                }
            }
            self.append(entry);
        }
        self.member.imported.forget_stamps();
        Ok(())
    }

    fn take_stamps(&mut self, parts: &[&LedgerEntry]) -> Result<()> {
        let mut left: u32 = parts.iter().map(|part| part.stamps.unsigned_abs()).sum();
        while left > 0 {
            let mut card = self.card()?.clone();
            let mut entry = self.entry(EntryType::Undo, &card);
            if card.stamps_count == 0 {
                let banked =
                    self.loyalty().rewards.iter().rev().find_map(|it| Some((it.reward_id, it.card.clone()?)));
                let Some((reward, full)) = banked else { return already_collected() };
                card = Card { latest_day: card.latest_day, ..full };
                entry = self.entry(EntryType::Undo, &card);
                self.remove_reward(&mut entry, reward);
            }
            let taken = left.min(card.stamps_count);
            (card.stamps_count, left) = (card.stamps_count - taken, left - taken);

            let is_below =
                card.milestone.as_ref().is_some_and(|milestone| card.stamps_count < milestone.stamps);
            if let Some(reward) =
                Reward::for_milestone(&card, self.now).filter(|_| is_below && card.milestone_earned)
            {
                if self.remove_reward(&mut entry, reward.reward_id).is_none() {
                    return already_collected();
                }
                card.milestone_earned = false;
            }
            card.milestone_waiting &= !is_below;
            *self.card()? = card;
            self.append(LedgerEntry { stamps: -taken.cast_signed(), ..entry });
        }
        Ok(())
    }

    /// Lifts the cooldown that the visit began, unless a later one has begun its own.
    fn forget_visit(&mut self, visit: &LedgerEntry) -> Result<()> {
        if self.loyalty().last_stamp_at == Some(visit.at) {
            self.loyalty().last_stamp_at = visit.previous_stamp_at;
            self.loyalty().cooldown_refusals = 0;
        }
        let vendor = self.vendor;
        self.card()?.give_back_daily_stamp(vendor, visit.at)
    }

    /// A full card comes back as it was, unless its successor has stamps: then it is held as a reward.
    fn give_back(&mut self, reward: Reward, was_active_card: bool) -> Result<()> {
        let active = self.card()?.clone();
        let mut entry = self.entry(EntryType::Undo, &active);
        match reward.card.clone().filter(|_| was_active_card && active.stamps_count == 0) {
            Some(full) => {
                entry = self.entry(EntryType::Undo, &full);
                *self.card()? = full;
            }
            None => {
                self.require_room(1)?;
                let expires_at = self.member.loyalty.expiry_of(&reward);
                self.add_reward(&mut entry, Reward { expires_at, ..reward });
            }
        }
        self.append(entry);
        Ok(())
    }
}
