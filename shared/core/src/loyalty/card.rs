use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Timestamp;
use crate::ids::{self, CardId, MemberId};
use crate::vendor::{Program, Vendor};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum CardStatus {
    Active,
    Redeemed,
    Expired,
}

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
    /// The vendor's calendar day of the latest stamp, and this card's stamps on it.
    pub(super) latest_day: Option<(String, u32)>,
}

impl Card {
    /// Derived, so that a compact token need carry only the ordinal.
    pub(super) fn id(member: MemberId, ordinal: u32) -> CardId {
        CardId(ids::derived(&[b"card", member.0.as_bytes(), &ordinal.to_be_bytes()]))
    }

    pub fn is_full(&self) -> bool {
        self.stamps_count >= self.stamps_required
    }

    pub fn summary(&self) -> CardSummary {
        CardSummary {
            card_id: self.card_id,
            status: CardStatus::Active,
            stamps_count: self.stamps_count,
            stamps_required: self.stamps_required,
            reward_title: self.reward_title.clone(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Card)]
pub struct CardSummary {
    pub card_id: CardId,
    pub status: CardStatus,
    pub stamps_count: u32,
    pub stamps_required: u32,
    pub reward_title: String,
}

/// The part of a member's item that stamping changes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Loyalty {
    pub card: Option<Card>,
    pub cards_opened: u32,
    pub ledger_length: u32,
    /// Kept across cards, so that redeeming does not allow a second stamp for one visit.
    pub last_stamp_at: Option<Timestamp>,
    /// Since the last stamp.
    pub cooldown_refusals: u32,
    /// The token that last changed the card.
    pub(super) last_jti: Option<uuid::Uuid>,
}

impl Loyalty {
    /// The card in play. While the vendor has no program there is none, though its stamps are kept.
    pub fn card_at(&self, vendor: &Vendor) -> Option<&Card> {
        self.card.as_ref().filter(|_| vendor.program.is_some())
    }

    pub(crate) fn open_card(&mut self, member: MemberId, program: &Program, now: Timestamp) -> &Card {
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
        })
    }
}
