//! The only way that cards and rewards change. Each change is made to the member and noted as a ledger entry, and
//! nothing is written until the member is saved.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Member;
use crate::base::cards::{CardStatus, CardSummary, Obstacle, RewardKind, RewardView};
use crate::base::ids::{BranchId, RewardId, StaffId};
use crate::model::cards::{
    Card, Counted, EntryType, Flag, Identification, LedgerEntry, Loyalty, MOST_HELD, Reward, Undone,
};
use crate::model::vendor::Vendor;
use crate::{Error, Result, Timestamp};

/// Who makes some entries, and why.
#[derive(Clone)]
pub(crate) struct Origin {
    pub identified_by: Identification,
    pub staff_id: Option<StaffId>,
    pub staff_name: Option<String>,
    pub branch_id: Option<BranchId>,
    pub jti: Option<Uuid>,
    pub ip: Option<IpAddr>,
    pub device_fingerprint: Option<String>,
    pub flags: Vec<Flag>,
    pub undoes: Option<(Undone, Counted)>,
    pub reason: Option<String>,
    pub received_at: Option<Timestamp>,
}

impl From<Identification> for Origin {
    fn from(identified_by: Identification) -> Self {
        Self {
            identified_by,
            staff_id: None,
            staff_name: None,
            branch_id: None,
            jti: None,
            ip: None,
            device_fingerprint: None,
            flags: Vec::new(),
            undoes: None,
            reason: None,
            received_at: None,
        }
    }
}

/// One action on one member.
pub(crate) struct CardEditor<'a> {
    pub(super) member: &'a mut Member,
    pub(super) vendor: &'a Vendor,
    pub(super) now: Timestamp,
    origin: Origin,
    /// Of the action's first entry.
    sequence: u32,
}

impl<'a> CardEditor<'a> {
    pub fn open(
        member: &'a mut Member,
        vendor: &'a Vendor,
        origin: impl Into<Origin>,
        now: Timestamp,
    ) -> Self {
        let sequence = member.loyalty.ledger_length + 1;
        Self { member, vendor, now, origin: origin.into(), sequence }
    }

    /// A visit. The caller has made sure that nothing stands in its way.
    pub(crate) fn stamp(mut self, stamps: u32) -> Result<Stamped> {
        let (vendor, now, held) = (self.vendor, self.now, self.loyalty().rewards.len());
        // A scan that arrives late must not put the card's count back to an earlier day.
        if self.origin.received_at.is_none() || !self.card()?.has_visit_after_day_of(vendor, now)? {
            self.card()?.take_daily_stamp(vendor, now)?;
        }
        self.add_stamps(EntryType::Stamp, stamps, true)?;
        let previous_stamp_at = self.loyalty().last_stamp_at;
        let later = previous_stamp_at.filter(|_| self.origin.received_at.is_some());
        self.loyalty().last_stamp_at = later.max(Some(now));
        self.loyalty().cooldown_refusals = 0;
        let sequence = self.sequence;
        let first = self.member.unsaved.entries.iter_mut().find(|entry| entry.sequence == sequence);
        first.into_iter().for_each(|entry| entry.previous_stamp_at = previous_stamp_at);

        let rewards = self.loyalty().reward_views();
        let rewards_earned = rewards.iter().skip(held).cloned().collect();
        Ok(Stamped { card: self.card()?.summary(), rewards, stamps_added: stamps, rewards_earned, sequence })
    }

    /// Without `wanted`: the full card, or else the reward that would expire first, or else the oldest.
    pub(crate) fn redeem(mut self, wanted: Option<RewardId>) -> Result<Result<Redeemed, Obstacle>> {
        let card = self.card()?.clone();
        let mut entry = self.entry(EntryType::Redeem, &card);
        let on_card = Some(Reward::for_card(&card, self.now))
            .filter(|reward| card.is_full() && wanted.is_none_or(|id| id == reward.reward_id));
        let soonest = self.loyalty().rewards.iter().min_by_key(|it| (it.expires_at.is_none(), it.expires_at));
        let reward = match (on_card, wanted.or(soonest.map(|reward| reward.reward_id))) {
            (Some(reward), _) => {
                self.open_next_card(&card);
                reward
            }
            (None, Some(id)) => match self.remove_reward(&mut entry, id) {
                Some(reward) => reward,
                None => return Ok(Err(Obstacle::RewardNotHeld)),
            },
            (None, None) => return Ok(Err(Obstacle::NotFull)),
        };
        let redeemed = |card: &Card| CardSummary { status: CardStatus::Redeemed, ..card.summary() };
        let (view, redeemed_card) = (reward.view(), reward.card.as_ref().map(redeemed));
        self.append(LedgerEntry { redeemed: Some(Reward { expires_at: None, ..reward }), ..entry });
        Ok(Ok(Redeemed {
            reward: view,
            redeemed_card,
            new_card: self.card()?.summary(),
            rewards: self.loyalty().reward_views(),
            sequence: self.sequence,
        }))
    }

    /// What a member brings along from before. It starts no cooldown and passes milestones by, since the earlier
    /// system may have given those. A reward has no title where there is no program to give it one.
    pub fn add_opening_balance(mut self, stamps: u32, rewards: &[String]) -> Result<()> {
        let no_card = || Error::conflict("stamps", "This business has no stamp card to put stamps on.");
        if rewards.iter().any(String::is_empty) {
            return Err(no_card());
        }
        if self.loyalty().card.is_none() {
            let (program, member_id) =
                (self.vendor.program.as_ref().ok_or_else(no_card)?, self.member.member_id);
            self.member.loyalty.open_card(member_id, program, self.now);
        }
        if stamps > 0 {
            self.add_stamps(EntryType::Stamp, stamps, false)?;
        }
        if !rewards.is_empty() {
            self.require_room(rewards.len())?;
            let card = self.card()?.clone();
            let mut entry = self.entry(EntryType::Reward, &card);
            for title in rewards {
                let reward = Reward::new(RewardId::random(), RewardKind::Card, title, self.now);
                self.add_reward(&mut entry, reward);
            }
            self.append(entry);
        }
        Ok(())
    }

    /// Moves all that `other` holds here, with an entry on each side.
    pub fn absorb(mut self, other: &mut Member) -> Result<()> {
        let Some(card) = other.loyalty.card.take() else { return Ok(()) };
        let mut giver = CardEditor::open(other, self.vendor, self.origin.clone(), self.now);
        let mut given = giver.entry(EntryType::Merge, &card);
        let mut rewards = std::mem::take(&mut giver.loyalty().rewards);
        given.stamps = -card.stamps_count.cast_signed();
        given.rewards_removed = rewards.iter().map(Reward::mention).collect();
        giver.append(given);

        if self.loyalty().card.is_none() {
            self.open_next_card(&card);
        }
        rewards.extend(card.is_full().then(|| Reward::for_card(&card, self.now)));
        self.require_room(rewards.len())?;
        let own = self.card()?.clone();
        let mut entry = self.entry(EntryType::Merge, &own);
        for reward in rewards {
            self.add_reward(&mut entry, reward.without_card());
        }
        self.append(entry);
        if !card.is_full() && card.stamps_count > 0 {
            self.add_stamps(EntryType::Merge, card.stamps_count, !card.milestone_earned)?;
        }
        let (own, theirs) = (self.loyalty(), &other.loyalty);
        own.last_stamp_at = own.last_stamp_at.max(theirs.last_stamp_at);
        own.birthday_rewarded = own.birthday_rewarded.max(theirs.birthday_rewarded);
        own.shares_inbox &= theirs.shares_inbox;
        Ok(())
    }

    /// A card that overflows is banked whatever the vendor's setting, so that no stamp is lost.
    pub(super) fn add_stamps(
        &mut self,
        entry_type: EntryType,
        stamps: u32,
        earns_milestones: bool,
    ) -> Result<()> {
        let mut left = stamps;
        loop {
            let mut card = self.card()?.clone();
            let (before, added) =
                (card.stamps_count, left.min(card.stamps_required.saturating_sub(card.stamps_count)));
            (card.stamps_count, left) = (before + added, left - added);
            let mut entry = LedgerEntry { stamps: added.cast_signed(), ..self.entry(entry_type, &card) };

            let is_passed =
                card.milestone.as_ref().is_some_and(|it| (before + 1..=before + added).contains(&it.stamps));
            if let Some(reward) =
                Reward::for_milestone(&card, self.now).filter(|_| is_passed && earns_milestones)
            {
                // A card that overflows needs a place too.
                card.milestone_earned = self.require_room(1 + usize::from(left > 0)).is_ok();
                card.milestone_waiting = !card.milestone_earned;
                if card.milestone_earned {
                    self.add_reward(&mut entry, reward);
                }
            }
            *self.card()? = card;
            if left > 0 || self.is_due_for_banking() {
                self.bank(&mut entry)?;
            }
            self.append(entry);
            if left == 0 {
                return Ok(());
            }
        }
    }

    /// A member who holds as many rewards as can be held keeps the full card instead.
    pub(super) fn is_due_for_banking(&self) -> bool {
        let is_full = self.member.loyalty.card.as_ref().is_some_and(Card::is_full);
        self.vendor.counter.bank_rewards && is_full && self.require_room(1).is_ok()
    }

    pub(super) fn bank(&mut self, entry: &mut LedgerEntry) -> Result<()> {
        self.require_room(1)?;
        let card = self.card()?.clone();
        self.add_reward(entry, Reward::for_card(&card, self.now));
        // Filling a card must not begin the day's limit anew.
        self.open_next_card(&card).latest_day = card.latest_day.clone();
        Ok(())
    }

    pub(super) fn require_room(&self, more: usize) -> Result<()> {
        if self.member.loyalty.rewards.len() + more > MOST_HELD {
            return Err(Error::conflict(
                "stamps",
                format!("A member can hold at most {MOST_HELD} rewards. Redeem one first."),
            ));
        }
        Ok(())
    }

    pub(super) fn open_next_card(&mut self, last: &Card) -> &mut Card {
        let terms = self.vendor.program.clone().unwrap_or_else(|| last.terms());
        self.member.loyalty.open_card(self.member.member_id, &terms, self.now)
    }

    pub(super) fn loyalty(&mut self) -> &mut Loyalty {
        &mut self.member.loyalty
    }

    pub(super) fn card(&mut self) -> Result<&mut Card> {
        self.loyalty()
            .card
            .as_mut()
            .ok_or_else(|| Error::conflict("program", "This member has no stamp card."))
    }

    pub(super) fn add_reward(&mut self, entry: &mut LedgerEntry, reward: Reward) {
        entry.rewards_added.push(reward.mention());
        self.loyalty().rewards.push(reward);
    }

    pub(super) fn remove_reward(&mut self, entry: &mut LedgerEntry, id: RewardId) -> Option<Reward> {
        let held = &mut self.loyalty().rewards;
        let reward = held.remove(held.iter().position(|reward| reward.reward_id == id)?);
        entry.rewards_removed.push(reward.mention());
        Some(reward)
    }

    /// The next entry, which changes nothing yet.
    pub(super) fn entry(&self, entry_type: EntryType, card: &Card) -> LedgerEntry {
        let (origin, sequence) = (self.origin.clone(), self.member.loyalty.ledger_length + 1);
        LedgerEntry {
            vendor_id: self.member.vendor_id,
            member_id: self.member.member_id,
            sequence,
            entry_type,
            at: self.now,
            received_at: origin.received_at,
            card_id: card.card_id,
            program_version: card.program_version,
            stamps: 0,
            identified_by: origin.identified_by,
            staff_id: origin.staff_id,
            staff_name: origin.staff_name,
            branch_id: origin.branch_id,
            jti: origin.jti,
            ip: origin.ip,
            device_fingerprint: origin.device_fingerprint,
            flags: origin.flags,
            continues: Some(self.sequence).filter(|first| *first != sequence),
            rewards_added: Vec::new(),
            rewards_removed: Vec::new(),
            redeemed: None,
            previous_stamp_at: None,
            undoes: origin.undoes.map(|(undone, _)| undone),
            counted: origin.undoes.filter(|_| sequence == self.sequence).map(|(_, counted)| counted),
            reason: origin.reason,
            card_after: Some(card.summary()),
        }
    }

    pub(super) fn append(&mut self, entry: LedgerEntry) {
        self.member.loyalty.ledger_length = entry.sequence;
        if entry.identified_by != Identification::Automatic {
            self.member.loyalty.used_at = self.member.loyalty.used_at.max(Some(self.now));
            self.member.last_activity_at = self.member.last_activity_at.max(self.now);
        }
        self.member.unsaved.entries.push(entry);
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Stamped {
    /// The active card, which is a new one if these stamps banked the last.
    pub card: CardSummary,
    pub rewards: Vec<RewardView>,
    pub stamps_added: u32,
    pub rewards_earned: Vec<RewardView>,
    pub sequence: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Redeemed {
    pub reward: RewardView,
    pub redeemed_card: Option<CardSummary>,
    pub new_card: CardSummary,
    pub rewards: Vec<RewardView>,
    pub sequence: u32,
}
