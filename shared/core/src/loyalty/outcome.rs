//! What staff are told about a scan.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Card, CardSummary, Loyalty, RewardView};
use crate::Timestamp;
use crate::ids::{CardId, MemberId};
use crate::member::Member;
use crate::vendor::Vendor;

/// Whose card was scanned.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = CardHolder)]
pub struct Holder {
    pub member_id: MemberId,
    #[schema(required)]
    pub name: Option<String>,
}

impl Holder {
    pub(crate) fn of(member: &Member) -> Self {
        Self { member_id: member.member_id, name: member.name.clone() }
    }
}

/// Lets the staff session that scanned a card redeem a reward without a second scan.
#[derive(Debug)]
pub struct RedeemOffer {
    pub token: String,
    pub expires_in_seconds: u64,
}

/// What a member holds.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Standing {
    #[schema(required)]
    pub card: Option<CardSummary>,
    /// Held for later, oldest first. A full card is not among them.
    pub rewards: Vec<RewardView>,
}

impl Standing {
    pub(crate) fn of(loyalty: &Loyalty, vendor: &Vendor) -> Self {
        let card = loyalty.card_at(vendor).map(Card::summary);
        Self { rewards: if card.is_some() { loyalty.reward_views() } else { Vec::new() }, card }
    }

    /// The active card, if there is something to redeem.
    pub(super) fn redeemable(&self) -> Option<CardId> {
        let has_reward =
            |card: &&CardSummary| card.stamps_count >= card.stamps_required || !self.rewards.is_empty();
        self.card.as_ref().filter(has_reward).map(|card| card.card_id)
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

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Obstacle {
    Full,
    NotFull,
    RewardNotHeld,
    NotActive,
    CoolingDown { last_stamp_at: Timestamp, until: Timestamp },
}

/// A good token for a card that cannot take the action now.
#[derive(Debug)]
pub struct CardRefusal {
    pub obstacle: Obstacle,
    pub member: Holder,
    /// With the active card, which is not the scanned one when that is [`Obstacle::NotActive`].
    pub standing: Standing,
    pub redeem: Option<RedeemOffer>,
    pub at: Timestamp,
}

impl fmt::Display for CardRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.obstacle {
            Obstacle::Full => f.write_str("This card is full. Redeem it for its reward."),
            Obstacle::NotFull => f.write_str("This card is not full yet."),
            Obstacle::RewardNotHeld => f.write_str("The member does not hold this reward."),
            Obstacle::NotActive => {
                f.write_str("This card is no longer active. Scan the member's current card.")
            }
            Obstacle::CoolingDown { until, .. } => {
                let minutes = self.at.seconds_until(until).div_ceil(60);
                write!(f, "This card was stamped a short while ago. The next stamp is in {minutes} min.")
            }
        }
    }
}

/// A scan's result without the member's name or any token, so that it can be kept for retries.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    Stamped(Stamped),
    Redeemed(Redeemed),
    Refused { obstacle: Obstacle, standing: Standing },
}

impl Outcome {
    /// The card to offer a redeem token for. One scan gives at most one reward.
    pub fn redeemable(&self) -> Option<CardId> {
        match self {
            Self::Stamped(Stamped { card, rewards, .. }) => {
                Standing { card: Some(card.clone()), rewards: rewards.clone() }.redeemable()
            }
            Self::Refused { obstacle: Obstacle::Full | Obstacle::CoolingDown { .. }, standing } => {
                standing.redeemable()
            }
            Self::Refused { .. } | Self::Redeemed(_) => None,
        }
    }
}
