//! What a scan came to.

use serde::{Deserialize, Serialize};

use crate::base::cards::{CardBalance, Obstacle};
use crate::base::ids::CardId;
use crate::model::member::{Redeemed, Stamped};

/// A scan's result without the member's name or any token, so that it can be kept for retries.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    Stamped(Stamped),
    Redeemed(Redeemed),
    Refused { obstacle: Obstacle, standing: CardBalance },
}

impl Outcome {
    /// The card to offer a redeem token for. One scan gives at most one reward.
    pub fn redeemable(&self) -> Option<CardId> {
        match self {
            Self::Stamped(Stamped { card, rewards, .. }) => {
                CardBalance { card: Some(card.clone()), rewards: rewards.clone() }.redeemable()
            }
            Self::Refused { obstacle: Obstacle::Full | Obstacle::CoolingDown { .. }, standing } => {
                standing.redeemable()
            }
            Self::Refused { .. } | Self::Redeemed(_) => None,
        }
    }
}
