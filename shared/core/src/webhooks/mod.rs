//! Telling a vendor's own systems what happened, in the Standard Webhooks format.
//!
//! An event is a job in the transaction that causes it, one for each endpoint that wants it. The vendor's item
//! lists who wants what, so that costs no read, and a vendor without endpoints writes nothing more.

pub mod deliveries;
pub mod endpoints;
pub mod guard;
mod post;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use deliveries::Dispatch;

use crate::Timestamp;
use crate::db::{Stored, Transaction};
use crate::ids::{BranchId, CardId, EndpointId, EventId, MemberId};
use crate::loyalty::{EntryType, Identification};
use crate::member::Member;
use crate::portal::documents::Doctype;
use crate::vendor::Vendor;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
pub enum EventType {
    #[serde(rename = "member.joined")]
    MemberJoined,
    #[serde(rename = "card.stamped")]
    CardStamped,
    #[serde(rename = "reward.earned")]
    RewardEarned,
    #[serde(rename = "reward.redeemed")]
    RewardRedeemed,
    #[serde(rename = "document.opened")]
    DocumentOpened,
}

/// A copy of what an active endpoint wants.
#[derive(Clone, Serialize, Deserialize)]
pub struct Subscription {
    endpoint_id: EndpointId,
    events: Vec<EventType>,
}

/// Ids and counts only: events lie in jobs and logs, which erasing a member does not reach.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
pub(crate) enum Happening {
    #[serde(rename = "member.joined")]
    MemberJoined { branch_id: Option<BranchId> },
    #[serde(rename = "card.stamped")]
    CardStamped {
        card_id: CardId,
        stamps: i32,
        stamps_count: u32,
        stamps_required: u32,
        branch_id: Option<BranchId>,
        identified_by: Identification,
    },
    #[serde(rename = "reward.earned")]
    RewardEarned { card_id: CardId, program_version: u32 },
    #[serde(rename = "reward.redeemed")]
    RewardRedeemed { card_id: CardId, program_version: u32, branch_id: Option<BranchId> },
    #[serde(rename = "document.opened")]
    DocumentOpened { doctype: Doctype, doc_no: u32 },
}

impl Happening {
    fn event_type(&self) -> EventType {
        match self {
            Self::MemberJoined { .. } => EventType::MemberJoined,
            Self::CardStamped { .. } => EventType::CardStamped,
            Self::RewardEarned { .. } => EventType::RewardEarned,
            Self::RewardRedeemed { .. } => EventType::RewardRedeemed,
            Self::DocumentOpened { .. } => EventType::DocumentOpened,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Event {
    /// Ids sort by time.
    event_id: EventId,
    at: Timestamp,
    member_id: MemberId,
    happening: Happening,
}

pub(crate) fn queue(
    tx: &mut Transaction,
    vendor: &Vendor,
    member_id: MemberId,
    happening: Happening,
    at: Timestamp,
) {
    let id = uuid::Builder::from_unix_timestamp_millis(at.millis().cast_unsigned(), &rand::random());
    let event = Event { event_id: EventId(id.into_uuid()), at, member_id, happening };
    for wanted in vendor.subscriptions.iter().filter(|it| it.events.contains(&happening.event_type())) {
        Dispatch::first(vendor.vendor_id, wanted.endpoint_id, event).enqueue(tx, at);
    }
}

/// Queues the events that saving `member` in `tx` amounts to. Imports do not call it.
pub(crate) fn announce(tx: &mut Transaction, vendor: &Vendor, member: &Stored<Member>, now: Timestamp) {
    let mut tell = |happening| queue(tx, vendor, member.member_id, happening, now);
    if member.revision().is_none() {
        tell(Happening::MemberJoined { branch_id: member.branch_id });
    }
    for entry in &member.trail.entries {
        let (card_id, program_version, branch_id) = (entry.card_id, entry.program_version, entry.branch_id);
        if entry.entry_type == EntryType::Redeem {
            tell(Happening::RewardRedeemed { card_id, program_version, branch_id });
        } else if entry.entry_type == EntryType::Stamp
            && let Some(card) = &member.loyalty.card
        {
            tell(Happening::CardStamped {
                card_id,
                stamps: entry.stamps,
                stamps_count: card.stamps_count,
                stamps_required: card.stamps_required,
                branch_id,
                identified_by: entry.identified_by,
            });
            if card.is_full() {
                tell(Happening::RewardEarned { card_id, program_version });
            }
        }
    }
}
