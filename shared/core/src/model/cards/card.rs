use serde::{Deserialize, Serialize};

use super::Reward;
use crate::Timestamp;
use crate::base::cards::{CardBalance, CardStatus, CardSummary, Milestone, RewardView};
use crate::base::ids::{self, CardId, MemberId};
use crate::model::vendor::{Program, Vendor};

/// A member's active card. Finished cards live on in the ledger.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Card {
    pub card_id: CardId,
    /// 1 for the member's first card.
    pub ordinal: u32,
    pub program_version: u32,
    pub stamps_required: u32,
    pub reward_title: String,
    pub stamps_count: u32,
    pub started_at: Timestamp,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) latest_day: Option<DayCount>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub milestone: Option<Milestone>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) milestone_earned: bool,
    /// The milestone was reached while the member could hold no more rewards.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) milestone_waiting: bool,
}

/// One of the vendor's calendar days, and a card's visits on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DayCount {
    pub day: String,
    pub visits: u32,
}

impl Card {
    /// Derived, so that a compact token need carry only the ordinal.
    pub(crate) fn id(member: MemberId, ordinal: u32) -> CardId {
        CardId(ids::derived(&[b"card", member.0.as_bytes(), &ordinal.to_be_bytes()]))
    }

    pub fn is_full(&self) -> bool {
        self.stamps_count >= self.stamps_required
    }

    /// For opening another like it, while the vendor has no program.
    pub(crate) fn terms(&self) -> Program {
        Program {
            version: self.program_version,
            stamps_required: self.stamps_required,
            reward_title: self.reward_title.clone(),
            milestone: self.milestone.clone(),
            ..Program::default()
        }
    }

    pub fn summary(&self) -> CardSummary {
        CardSummary {
            card_id: self.card_id,
            status: CardStatus::Active,
            stamps_count: self.stamps_count,
            stamps_required: self.stamps_required,
            reward_title: self.reward_title.clone(),
            milestone: self.milestone.clone(),
        }
    }
}

/// The part of a member's item that stamping changes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Loyalty {
    pub card: Option<Card>,
    /// Earned and not yet collected, oldest first. A full active card is not among them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewards: Vec<Reward>,
    pub cards_opened: u32,
    pub ledger_length: u32,
    /// Kept across cards, so that redeeming does not allow a second stamp for one visit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_stamp_at: Option<Timestamp>,
    /// Since the last stamp.
    pub cooldown_refusals: u32,
    /// The token that last changed the card.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) last_jti: Option<uuid::Uuid>,
    /// By when every token that has changed the card expires.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) spent_until: Option<Timestamp>,
    /// The latest entry that somebody made, from which expiry counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) used_at: Option<Timestamp>,
    /// The start of the latest birthday that brought a reward.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) birthday_rewarded: Option<Timestamp>,
    /// How many there have been.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) birthday_rewards: u32,
    /// Their number or inbox has been a member's before, so the first card brings no welcome stamps.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) welcomed_before: bool,
    /// They joined with another spelling of a member's inbox, and that member gets its birthday rewards.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) shares_inbox: bool,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl Loyalty {
    /// The card in play. While the vendor has no program there is none, though its stamps are kept.
    pub fn card_at(&self, vendor: &Vendor) -> Option<&Card> {
        self.card.as_ref().filter(|_| vendor.program.is_some())
    }

    pub fn reward_views(&self) -> Vec<RewardView> {
        self.rewards.iter().map(Reward::view).collect()
    }

    /// For an erased member. A birthday's reward would tell the date.
    pub(crate) fn forget(&mut self) {
        (self.card, self.rewards, self.birthday_rewarded) = (None, Vec::new(), None);
    }

    pub(crate) fn open_card(&mut self, member: MemberId, program: &Program, now: Timestamp) -> &mut Card {
        self.cards_opened += 1;
        self.card.insert(Card {
            card_id: Card::id(member, self.cards_opened),
            ordinal: self.cards_opened,
            program_version: program.version,
            stamps_required: program.stamps_required,
            reward_title: program.reward_title.clone(),
            stamps_count: 0,
            started_at: now,
            latest_day: None,
            milestone: program.milestone.clone(),
            milestone_earned: false,
            milestone_waiting: false,
        })
    }
}

impl CardBalance {
    pub(crate) fn of(loyalty: &Loyalty, vendor: &Vendor) -> Self {
        let card = loyalty.card_at(vendor).map(Card::summary);
        Self { rewards: if card.is_some() { loyalty.reward_views() } else { Vec::new() }, card }
    }

    /// The active card, if there is something to redeem.
    pub(crate) fn redeemable(&self) -> Option<CardId> {
        let has_reward =
            |card: &&CardSummary| card.stamps_count >= card.stamps_required || !self.rewards.is_empty();
        self.card.as_ref().filter(has_reward).map(|card| card.card_id)
    }
}
