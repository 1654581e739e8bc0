//! What staff are told about a scan.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::CardSummary;
use crate::Timestamp;
use crate::ids::MemberId;

/// Whose card was scanned.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = CardHolder)]
pub struct Holder {
    pub member_id: MemberId,
    #[schema(required)]
    pub name: Option<String>,
}

/// Lets the staff session that scanned a full card redeem it without a second scan.
#[derive(Debug)]
pub struct RedeemOffer {
    pub token: String,
    pub expires_in_seconds: u64,
}

pub struct Stamped {
    pub member: Holder,
    pub card: CardSummary,
    pub redeem: Option<RedeemOffer>,
}

pub struct Redeemed {
    pub member: Holder,
    pub redeemed_card: CardSummary,
    pub new_card: CardSummary,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Obstacle {
    Full,
    NotFull,
    NotActive,
    CoolingDown { last_stamp_at: Timestamp, until: Timestamp },
}

/// A good token for a card that cannot take the action now.
#[derive(Debug)]
pub struct CardRefusal {
    pub obstacle: Obstacle,
    pub member: Holder,
    /// The member's active card, which is not the scanned one when that is [`Obstacle::NotActive`].
    pub card: Option<CardSummary>,
    pub redeem: Option<RedeemOffer>,
    pub at: Timestamp,
}

impl fmt::Display for CardRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.obstacle {
            Obstacle::Full => f.write_str("This card is full. Redeem it for its reward."),
            Obstacle::NotFull => f.write_str("This card is not full yet."),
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
    Stamped(CardSummary),
    Redeemed { redeemed_card: CardSummary, new_card: CardSummary },
    Refused { obstacle: Obstacle, card: Option<CardSummary> },
}

impl Outcome {
    pub fn leaves_card_full(&self) -> bool {
        match self {
            Self::Stamped(card) => card.stamps_count >= card.stamps_required,
            Self::Refused { obstacle, .. } => matches!(obstacle, Obstacle::Full),
            Self::Redeemed { .. } => false,
        }
    }
}
