//! Telling a vendor's own systems what happened, in the Standard Webhooks format.
//!
//! An event is a job in the transaction that causes it, one for each endpoint that wants it. The vendor's item
//! lists who wants what, so that costs no read, and a vendor without endpoints writes nothing more.

pub mod deliveries;
pub mod endpoints;
pub mod guard;
mod post;

use serde::{Deserialize, Serialize};

use deliveries::Dispatch;

use crate::Timestamp;
use crate::base::cards::{CardSummary, RewardKind};
use crate::base::ids::{self, BranchId, CardId, EventId, MemberId, RewardId};
use crate::model::cards::{EntryType, Identification, LedgerEntry, Reward};
use crate::model::doctype::Doctype;
use crate::model::member::Member;
use crate::model::vendor::{EventType, Vendor};
use crate::store::db::{Stored, Transaction};

/// Ids and counts only: events lie in jobs and logs, which erasing a member does not reach.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
pub(crate) enum Happening {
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

impl Happening {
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
    let event = Event { event_id: EventId(ids::timed(at)), at, member_id, happening };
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
    member.unsaved.entries.iter().flat_map(happenings).for_each(tell);
}

fn happenings(entry: &LedgerEntry) -> Vec<Happening> {
    let LedgerEntry { sequence, card_id, program_version, branch_id, stamps, identified_by, .. } = *entry;
    let mut earned: Vec<_> =
        entry.rewards_added.iter().map(|reward| (reward.reward_id, reward.kind)).collect();
    let first = match (entry.entry_type, &entry.card_after, &entry.redeemed) {
        (EntryType::Stamp, Some(CardSummary { stamps_count, stamps_required, .. }), _) => {
            let (stamps_count, stamps_required) = (*stamps_count, *stamps_required);
            let for_card = (Reward::id_for_card(card_id), RewardKind::Card);
            earned
                .extend(Some(for_card).filter(|it| stamps_count >= stamps_required && !earned.contains(it)));
            Some(Happening::CardStamped {
                sequence,
                card_id,
                stamps,
                stamps_count,
                stamps_required,
                branch_id,
                identified_by,
            })
        }
        (EntryType::Redeem, _, Some(Reward { reward_id, kind, .. })) => {
            let (reward_id, kind) = (*reward_id, *kind);
            Some(Happening::RewardRedeemed { sequence, card_id, program_version, reward_id, kind, branch_id })
        }
        (EntryType::Welcome | EntryType::Reward, ..) => None,
        _ => {
            let undone = entry.undoes.filter(|_| entry.continues.is_none());
            return undone.map(|it| Happening::EntryUndone { sequence: it.sequence }).into_iter().collect();
        }
    };
    let earn = |(reward_id, kind)| Happening::RewardEarned { card_id, program_version, reward_id, kind };
    first.into_iter().chain(earned.into_iter().map(earn)).collect()
}
