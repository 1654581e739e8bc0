//! The append-only record of what happened to each member's cards.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Reward, RewardMention};
use crate::base::calendar::{Day, TimeZone};
use crate::base::cards::CardSummary;
use crate::base::ids::{BranchId, CardId, MemberId, StaffId, VendorId};
use crate::base::metrics::Metric;
use crate::base::tables::Table;
use crate::store::db::{Index, Item, Key, Listing, Query};
use crate::store::keys::{member_partition, vendor_partition};
use crate::{Result, Timestamp};

/// A vendor's entries are listed under this many keys, so that a busy vendor is not one hot partition.
const SHARDS: u128 = 4;
const PREFIX: &str = "LEDGER#";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum EntryType {
    /// A visit, or an opening balance.
    Stamp,
    Redeem,
    /// Reverses an earlier stamp or redemption.
    Undo,
    /// The stamps that a member's first card begins with.
    Welcome,
    /// A reward that no stamp earned: a birthday's, or one brought along in an import.
    Reward,
    /// A card that was already full became a held reward.
    Bank,
    Expire,
    /// What one record of a person handed to another.
    Merge,
}

/// How the member was identified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Identification {
    RotatingCode,
    /// By phone number or email, at the counter: a manual entry.
    LookUp,
    Import,
    Api,
    Console,
    /// Nobody made the entry: one of the vendor's rules did.
    Automatic,
    /// By a code that the member's phone worked out without a connection.
    OfflineCode,
    PrintedCard,
    ApplePass,
    GooglePass,
}

/// A reason to look at an entry again. A flag never refuses anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Flag {
    HighStaffRate,
    RepeatedCooldownRefusals,
    ExcessiveSignInAttempts,
}

/// The entry that an `UNDO` reverses.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
pub struct Undone {
    pub sequence: u32,
    #[serde(rename = "type")]
    pub entry_type: EntryType,
    pub at: Timestamp,
    pub identified_by: Identification,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LedgerEntry {
    pub vendor_id: VendorId,
    pub member_id: MemberId,
    /// Counts from 1 for each member, without gaps.
    pub sequence: u32,
    pub entry_type: EntryType,
    pub at: Timestamp,
    /// Of a scan that waited on the scanner: when it arrived. `at` is when it was scanned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub received_at: Option<Timestamp>,
    pub card_id: CardId,
    pub program_version: u32,
    /// What this entry added to the card's count.
    pub stamps: i32,
    pub identified_by: Identification,
    pub staff_id: Option<StaffId>,
    /// As it was then, so that the ledger still reads after the person is deleted.
    pub staff_name: Option<String>,
    pub branch_id: Option<BranchId>,
    pub jti: Option<Uuid>,
    /// The staff device's address, not the member's.
    pub ip: Option<IpAddr>,
    pub device_fingerprint: Option<String>,
    pub flags: Vec<Flag>,
    /// Stamps that span cards take an entry for each. All but the first name the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub continues: Option<u32>,
    /// What it added to the rewards held.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewards_added: Vec<RewardMention>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewards_removed: Vec<RewardMention>,
    /// What a redemption handed over, so that it can be given back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub redeemed: Option<Reward>,
    /// Of a visit: the stamp before it, whose cooldown applies again if this one is undone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_stamp_at: Option<Timestamp>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undoes: Option<Undone>,
    /// An admin's, for an undo.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Of an action's first entry: how reports count it, or for an undo, what they take off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) counted: Option<Counted>,
    /// The card as this entry left it, for its event. It is not stored.
    #[serde(skip)]
    pub(crate) card_after: Option<CardSummary>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Counted {
    pub day: Day,
    /// A member's first stamp of the day, after one on an earlier day.
    pub returning: bool,
}

impl Counted {
    pub fn of(entry: &LedgerEntry, zone: &TimeZone) -> Result<Self> {
        let (day, previous) = (Day::of(entry.at, zone)?, entry.previous_stamp_at.map(|at| Day::of(at, zone)));
        Ok(Self { day, returning: previous.transpose()?.is_some_and(|previous| previous < day) })
    }
}

impl Item for LedgerEntry {
    const KIND: &'static str = "ledger_entry";

    fn listings(&self) -> Vec<Listing> {
        let position = || format!("{}#{}#{:010}", self.at, self.member_id, self.sequence);
        let listing = |index, list| Listing { index, list, position: position() };
        let all = listing(Index::First, shard_list(self.vendor_id, self.member_id.0.as_u128() % SHARDS));
        let flagged = (!self.flags.is_empty()).then(|| listing(Index::Second, flagged_list(self.vendor_id)));
        [all].into_iter().chain(flagged).collect()
    }
}

fn position(sequence: u32) -> String {
    format!("{PREFIX}{sequence:010}")
}

fn shard_list(vendor: VendorId, shard: u128) -> String {
    format!("{}#LEDGER#{shard}", vendor_partition(vendor))
}

fn flagged_list(vendor: VendorId) -> String {
    format!("{}#FLAGGED", vendor_partition(vendor))
}

impl LedgerEntry {
    pub(crate) fn key(vendor: VendorId, member: MemberId, sequence: u32) -> Key<Self> {
        Key::new(Table::Data, member_partition(vendor, member), position(sequence))
    }

    /// For an entry that has been committed.
    pub(crate) fn count_in_metrics(&self) {
        match self.entry_type {
            EntryType::Stamp if self.continues.is_none() => Metric::Stamps.count(),
            EntryType::Redeem => Metric::Redemptions.count(),
            _ => return,
        }
        if !self.flags.is_empty() {
            Metric::FraudFlags.count();
        }
    }

    /// Oldest first, from `sequence` on.
    pub(crate) fn since(vendor: VendorId, member: MemberId, sequence: u32) -> Query<Self> {
        Query::partition(Table::Data, member_partition(vendor, member), PREFIX)
            .between(&position(sequence), PREFIX)
    }

    /// Newest first.
    pub(crate) fn of_member(vendor: VendorId, member: MemberId) -> Query<Self> {
        Query::partition(Table::Data, member_partition(vendor, member), PREFIX).descending()
    }

    /// Newest first. Positions begin with the time.
    pub(crate) fn of_vendor(vendor: VendorId) -> Query<Self> {
        let lists = (0..SHARDS).map(|shard| shard_list(vendor, shard)).collect();
        Query::listed(Table::Data, Index::First, lists).descending()
    }

    /// Those of [`Self::of_vendor`] that have a flag.
    pub(crate) fn flagged_at(vendor: VendorId) -> Query<Self> {
        Query::listed(Table::Data, Index::Second, vec![flagged_list(vendor)]).descending()
    }
}
