//! What happens to members. It is recorded in the transaction that makes it so, and consumers act on it afterwards.
//!
//! Events hold ids and counts only, since erasing a member does not reach the log.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::base::calendar::Day;
use crate::base::cards::RewardKind;
use crate::base::channel::Channel;
use crate::base::ids::{self, BranchId, CardId, EventId, MemberId, RewardId};
use crate::model::cards::{Identification, Undone};
use crate::model::doctype::Doctype;
use crate::model::vendor::{EventType, Vendor};
use crate::store::db::Transaction;
use crate::store::event_log;
use crate::{Result, Timestamp};

/// What a member proved themselves with.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SignInMethod {
    Code,
    Link,
    Password,
    Passkey,
}

/// A consumer matches on every kind, with no `_` arm, so that none overlooks a new one.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Event {
    Joined {
        branch_id: Option<BranchId>,
    },
    /// Stamps that span cards are an event for each card.
    Stamped {
        sequence: u32,
        card_id: CardId,
        stamps: i32,
        stamps_count: u32,
        stamps_required: u32,
        branch_id: Option<BranchId>,
        identified_by: Identification,
        /// It is the member's first stamp of the day, and not their first ever.
        returning: bool,
    },
    RewardEarned {
        card_id: CardId,
        program_version: u32,
        reward_id: RewardId,
        kind: RewardKind,
    },
    Redeemed {
        sequence: u32,
        card_id: CardId,
        program_version: u32,
        reward_id: RewardId,
        kind: RewardKind,
        branch_id: Option<BranchId>,
    },
    Undone {
        entry: Undone,
        /// The day on which that entry was counted.
        day: Day,
        /// Below zero.
        stamps: i32,
        /// The member no longer counts as having come back on that day.
        returning: bool,
    },
    /// The difference in what the vendor has and owes, whatever caused it.
    HoldingsChanged {
        members: i64,
        stamps_on_cards: i64,
        rewards_owed: i64,
    },
    /// The member holds wallet passes, and what those show may have changed.
    PassesOutdated,
    Merged {
        other_member_id: MemberId,
    },
    Erased,
    ConsentChanged {
        channel: Channel,
        granted: bool,
    },
    ContactChanged {
        #[serde(default)]
        phone: bool,
        #[serde(default)]
        email: bool,
    },
    SignedIn {
        method: SignInMethod,
        card_only: bool,
    },
    DocumentOpened {
        doctype: Doctype,
        doc_no: u32,
    },
}

impl Event {
    /// What an endpoint subscribes to for this.
    pub fn webhook_type(&self) -> Option<EventType> {
        match self {
            Self::Joined { .. } => Some(EventType::MemberJoined),
            Self::Stamped { .. } => Some(EventType::CardStamped),
            Self::RewardEarned { .. } => Some(EventType::RewardEarned),
            Self::Redeemed { .. } => Some(EventType::RewardRedeemed),
            Self::Undone { .. } => Some(EventType::EntryUndone),
            Self::Merged { .. } => Some(EventType::MemberMerged),
            Self::DocumentOpened { .. } => Some(EventType::DocumentOpened),
            Self::SignedIn { .. } => Some(EventType::MemberSignedIn),
            Self::ContactChanged { .. } => Some(EventType::MemberContactChanged),
            Self::ConsentChanged { .. } => Some(EventType::MemberConsentChanged),
            Self::Erased => Some(EventType::MemberErased),
            Self::HoldingsChanged { .. } | Self::PassesOutdated => None,
        }
    }

    fn is_wanted_by(&self, vendor: &Vendor) -> bool {
        self.webhook_type()
            .is_some_and(|kind| vendor.subscriptions.iter().any(|it| it.events.contains(&kind)))
    }
}

/// All that one transaction did to one member.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct MemberEvents {
    id: EventId,
    pub member_id: MemberId,
    pub at: Timestamp,
    /// In the vendor's time zone as it was then.
    pub day: Day,
    /// An import did this. Its members did not join on that day, and nobody is told.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_import: bool,
    /// An endpoint wanted one of them at the time. An endpoint that is added later is not sent the past.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub subscribed: bool,
    events: Vec<Event>,
}

impl MemberEvents {
    /// Each with an id that sorts by time, and is the same at every reading.
    pub fn each(&self) -> impl Iterator<Item = (EventId, &Event)> {
        (0..)
            .zip(&self.events)
            .map(|(place, event)| (EventId(Uuid::from_u128(self.id.0.as_u128() ^ place)), event))
    }
}

/// Saving a member calls this. Call it yourself only for what happens without a change to the member.
pub(crate) fn record(
    tx: &mut Transaction,
    vendor: &Vendor,
    member_id: MemberId,
    events: Vec<Event>,
    by_import: bool,
    at: Timestamp,
) -> Result<()> {
    if events.is_empty() {
        return Ok(());
    }
    let subscribed = !by_import && events.iter().any(|event| event.is_wanted_by(vendor));
    // Reading the log takes an erased member's id out of it.
    let is_prompt =
        subscribed || events.iter().any(|event| matches!(event, Event::Erased | Event::PassesOutdated));
    let (id, day) = (EventId(ids::timed(at)), Day::of(at, &vendor.time_zone)?);
    let events = MemberEvents { id, member_id, at, day, by_import, subscribed, events };
    event_log::append(tx, vendor.vendor_id, at, json!(events), is_prompt)
}

/// For an event that only webhooks act on, which then costs other vendors no write.
pub(crate) fn record_if_wanted(
    tx: &mut Transaction,
    vendor: &Vendor,
    member_id: MemberId,
    event: Event,
    at: Timestamp,
) -> Result<()> {
    record(tx, vendor, member_id, Vec::from_iter(event.is_wanted_by(vendor).then_some(event)), false, at)
}
