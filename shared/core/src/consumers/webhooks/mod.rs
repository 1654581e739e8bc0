//! Telling a vendor's own systems what happened, in the Standard Webhooks format. Each event in the log becomes a job
//! for each endpoint that wants it.

pub mod deliveries;
pub mod endpoints;
pub mod guard;
mod health;
mod post;

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

pub(crate) use deliveries::Dispatch;

use crate::base::cards::RewardKind;
use crate::base::ids::{BranchId, CardId, EventId, MemberId, RewardId};
use crate::model::cards::Identification;
use crate::model::doctype::Doctype;
use crate::model::events::{Event, MemberEvents};
use crate::model::vendor::{EventType, Vendor};
use crate::{Ctx, Result, Timestamp};

const QUEUED_AT_ONCE: usize = 25;

/// As it is sent. Ids and counts only, since these lie in jobs and logs, which erasing a member does not reach.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
enum Payload {
    #[serde(rename = "member.joined")]
    MemberJoined { branch_id: Option<BranchId> },
    #[serde(rename = "member.merged")]
    MemberMerged { other_member_id: MemberId },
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
    #[serde(rename = "reward.earned")]
    RewardEarned { card_id: CardId, program_version: u32, reward_id: RewardId, kind: RewardKind },
    #[serde(rename = "reward.redeemed")]
    RewardRedeemed {
        sequence: u32,
        card_id: CardId,
        program_version: u32,
        reward_id: RewardId,
        kind: RewardKind,
        branch_id: Option<BranchId>,
    },
    #[serde(rename = "entry.undone")]
    EntryUndone { sequence: u32 },
    #[serde(rename = "document.opened")]
    DocumentOpened { doctype: Doctype, doc_no: u32 },
}

impl Payload {
    fn of(event: Event) -> Option<Self> {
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
            Event::HoldingsChanged { .. }
            | Event::Erased
            | Event::ConsentChanged { .. }
            | Event::ContactChanged => return None,
        })
    }

    fn event_type(&self) -> EventType {
        match self {
            Self::MemberJoined { .. } => EventType::MemberJoined,
            Self::MemberMerged { .. } => EventType::MemberMerged,
            Self::CardStamped { .. } => EventType::CardStamped,
            Self::RewardEarned { .. } => EventType::RewardEarned,
            Self::RewardRedeemed { .. } => EventType::RewardRedeemed,
            Self::EntryUndone { .. } => EventType::EntryUndone,
            Self::DocumentOpened { .. } => EventType::DocumentOpened,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Notification {
    /// Ids sort by time.
    event_id: EventId,
    at: Timestamp,
    member_id: MemberId,
    #[serde(rename = "happening")]
    payload: Payload,
}

/// Safe to repeat: a job that still waits is not made again, and one that has run finds its try in the log.
pub(crate) async fn queue_deliveries(ctx: &Ctx, vendor: &Vendor, all: &[MemberEvents]) -> Result<()> {
    let mut dispatches = Vec::new();
    for events in all.iter().filter(|events| events.subscribed) {
        for (event_id, payload) in events.each().filter_map(|(id, event)| Some((id, Payload::of(*event)?))) {
            let notification = Notification { event_id, at: events.at, member_id: events.member_id, payload };
            let wanted = vendor.subscriptions.iter().filter(|it| it.events.contains(&payload.event_type()));
            dispatches
                .extend(wanted.map(|it| Dispatch::first(vendor.vendor_id, it.endpoint_id, notification)));
        }
    }
    for dispatches in dispatches.chunks(QUEUED_AT_ONCE) {
        try_join_all(dispatches.iter().map(|dispatch| dispatch.enqueue_first(ctx)).collect::<Vec<_>>())
            .await?;
    }
    Ok(())
}
