//! Rewards that a member holds for later.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Card;
use crate::Timestamp;
use crate::base::cards::{RewardKind, RewardView};
use crate::base::ids::{self, CardId, RewardId};

/// They lie in the member's item, which every stamp rewrites.
pub(crate) const MOST_HELD: usize = 50;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reward {
    pub reward_id: RewardId,
    pub kind: RewardKind,
    pub title: String,
    pub earned_at: Timestamp,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Timestamp>,
    /// The full card that it was, which an undo opens again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) card: Option<Card>,
}

/// A reward as the ledger names it.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct RewardMention {
    pub reward_id: RewardId,
    pub kind: RewardKind,
    pub title: String,
}

/// One occasion is one reward, however often it is worked out.
pub(crate) fn id_for(occasion: &[&[u8]]) -> RewardId {
    RewardId(ids::derived(occasion))
}

impl Reward {
    pub(crate) fn new(reward_id: RewardId, kind: RewardKind, title: &str, now: Timestamp) -> Self {
        Self { reward_id, kind, title: title.to_owned(), earned_at: now, expires_at: None, card: None }
    }

    pub(crate) fn id_for_card(card: CardId) -> RewardId {
        id_for(&[b"reward", card.0.as_bytes()])
    }

    pub(crate) fn for_card(card: &Card, now: Timestamp) -> Self {
        let reward = Self::new(Self::id_for_card(card.card_id), RewardKind::Card, &card.reward_title, now);
        Self { card: Some(Card { latest_day: None, ..card.clone() }), ..reward }
    }

    pub(crate) fn for_milestone(card: &Card, now: Timestamp) -> Option<Self> {
        let title = &card.milestone.as_ref()?.reward_title;
        Some(Self::new(id_for(&[b"milestone", card.card_id.0.as_bytes()]), RewardKind::Milestone, title, now))
    }

    /// For when it leaves the record among whose cards its own was numbered.
    pub(crate) fn without_card(self) -> Self {
        Self { card: None, ..self }
    }

    pub fn mention(&self) -> RewardMention {
        RewardMention { reward_id: self.reward_id, kind: self.kind, title: self.title.clone() }
    }

    pub fn view(&self) -> RewardView {
        RewardView {
            reward_id: self.reward_id,
            kind: self.kind,
            title: self.title.clone(),
            expires_at: self.expires_at,
        }
    }
}
