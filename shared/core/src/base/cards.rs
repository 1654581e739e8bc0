//! Cards and rewards as replies and refusals describe them.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Timestamp;
use crate::base::ids::{CardId, MemberId, RewardId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum CardStatus {
    Active,
    Redeemed,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Card)]
pub struct CardSummary {
    pub card_id: CardId,
    pub status: CardStatus,
    pub stamps_count: u32,
    pub stamps_required: u32,
    pub reward_title: String,
    /// Only on a card that has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub milestone: Option<Milestone>,
}

/// Whose card was scanned.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = CardHolder)]
pub struct CardMember {
    pub member_id: MemberId,
    #[schema(required)]
    pub name: Option<String>,
}

/// Lets the staff session that scanned a card redeem a reward without a second scan.
#[derive(Debug)]
pub struct RedeemOffer {
    pub token: String,
    pub expires_in_seconds: u64,
}

/// What a member holds.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Standing)]
pub struct CardBalance {
    #[schema(required)]
    pub card: Option<CardSummary>,
    /// Held for later, oldest first. A full card is not among them.
    pub rewards: Vec<RewardView>,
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
    pub member: CardMember,
    /// With the active card, which is not the scanned one when that is [`Obstacle::NotActive`].
    pub standing: CardBalance,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum RewardKind {
    /// For a full card, here or in the system that the member was imported from.
    Card,
    /// Part-way along a card.
    Milestone,
    Birthday,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Reward)]
pub struct RewardView {
    pub reward_id: RewardId,
    pub kind: RewardKind,
    pub title: String,
    /// Only a birthday's reward expires.
    #[schema(required)]
    pub expires_at: Option<Timestamp>,
}

/// A reward part-way along the card. It takes no stamps off.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Milestone {
    pub stamps: u32,
    pub reward_title: String,
}
