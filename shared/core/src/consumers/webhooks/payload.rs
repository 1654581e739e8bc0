//! What each kind of webhook says. The OpenAPI document describes them from this type and its comments.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::cards::RewardKind;
use crate::base::channel::Channel;
use crate::base::ids::{BranchId, CardId, MemberId, RewardId};
use crate::model::cards::Identification;
use crate::model::doctype::Doctype;
use crate::model::events::{Event, SignInMethod};
use crate::model::vendor::EventType;

/// As it is sent. Ids and counts only, since these lie in jobs and logs, which erasing a member does not reach.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", content = "data")]
#[non_exhaustive]
pub enum Payload {
    /// A member was created by sign-in, the console or a key
    #[serde(rename = "member.joined")]
    MemberJoined { branch_id: Option<BranchId> },
    /// Another record, whose id now names nobody, was merged into this member
    #[serde(rename = "member.merged")]
    MemberMerged { other_member_id: MemberId },
    /// A member signed in
    #[serde(rename = "member.signed_in")]
    MemberSignedIn {
        method: SignInMethod,
        /// The session opens only the stamp card, since the number had long been unused.
        card_only: bool,
    },
    /// A member's phone number or email address was added, changed or removed
    #[serde(rename = "member.contact_changed")]
    MemberContactChanged { phone_changed: bool, email_changed: bool },
    /// Consent to marketing on one channel began or ended
    #[serde(rename = "member.consent_changed")]
    MemberConsentChanged { channel: Channel, granted: bool },
    /// A member was erased, by themselves, the owner or retention
    #[serde(rename = "member.erased")]
    MemberErased {},
    /// A card was stamped
    #[serde(rename = "card.stamped")]
    CardStamped {
        sequence: u32,
        card_id: CardId,
        stamps: i32,
        stamps_count: u32,
        stamps_required: u32,
        branch_id: Option<BranchId>,
        identified_by: Identification,
    },
    /// A card was filled, or another reward was given
    #[serde(rename = "reward.earned")]
    RewardEarned { card_id: CardId, program_version: u32, reward_id: RewardId, kind: RewardKind },
    /// A reward was handed over
    #[serde(rename = "reward.redeemed")]
    RewardRedeemed {
        sequence: u32,
        card_id: CardId,
        program_version: u32,
        reward_id: RewardId,
        kind: RewardKind,
        branch_id: Option<BranchId>,
    },
    /// A stamp or a redemption was undone
    #[serde(rename = "entry.undone")]
    EntryUndone { sequence: u32 },
    /// A member first opened a document after it was sent
    #[serde(rename = "document.opened")]
    DocumentOpened { doctype: Doctype, doc_no: u32 },
}

impl Payload {
    pub(super) fn of(event: Event) -> Option<Self> {
        Some(match event {
            Event::Joined { branch_id } => Self::MemberJoined { branch_id },
            Event::Merged { other_member_id } => Self::MemberMerged { other_member_id },
            Event::Stamped {
                sequence,
                card_id,
                stamps,
                stamps_count,
                stamps_required,
                branch_id,
                identified_by,
                ..
            } => Self::CardStamped {
                sequence,
                card_id,
                stamps,
                stamps_count,
                stamps_required,
                branch_id,
                identified_by,
            },
            Event::RewardEarned { card_id, program_version, reward_id, kind } => {
                Self::RewardEarned { card_id, program_version, reward_id, kind }
            }
            Event::Redeemed { sequence, card_id, program_version, reward_id, kind, branch_id } => {
                Self::RewardRedeemed { sequence, card_id, program_version, reward_id, kind, branch_id }
            }
            Event::Undone { entry, .. } => Self::EntryUndone { sequence: entry.sequence },
            Event::DocumentOpened { doctype, doc_no } => Self::DocumentOpened { doctype, doc_no },
            Event::SignedIn { method, card_only } => Self::MemberSignedIn { method, card_only },
            Event::ContactChanged { phone, email } => {
                Self::MemberContactChanged { phone_changed: phone, email_changed: email }
            }
            Event::ConsentChanged { channel, granted } => Self::MemberConsentChanged { channel, granted },
            Event::Erased => Self::MemberErased {},
            Event::HoldingsChanged { .. } | Event::PassesOutdated => return None,
        })
    }

    pub(super) fn event_type(&self) -> EventType {
        match self {
            Self::MemberJoined { .. } => EventType::MemberJoined,
            Self::MemberMerged { .. } => EventType::MemberMerged,
            Self::MemberSignedIn { .. } => EventType::MemberSignedIn,
            Self::MemberContactChanged { .. } => EventType::MemberContactChanged,
            Self::MemberConsentChanged { .. } => EventType::MemberConsentChanged,
            Self::MemberErased {} => EventType::MemberErased,
            Self::CardStamped { .. } => EventType::CardStamped,
            Self::RewardEarned { .. } => EventType::RewardEarned,
            Self::RewardRedeemed { .. } => EventType::RewardRedeemed,
            Self::EntryUndone { .. } => EventType::EntryUndone,
            Self::DocumentOpened { .. } => EventType::DocumentOpened,
        }
    }
}
