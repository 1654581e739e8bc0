//! The append-only record of what happened to each member's cards.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::Card;
use crate::db::{Index, Item, Key, Listing, Query, Table, Transaction};
use crate::ids::{BranchId, CardId, MemberId, StaffId, VendorId};
use crate::input::in_range;
use crate::member::{self, Member};
use crate::metrics::Metric;
use crate::{Result, Timestamp, vendor};

/// A vendor's entries are listed under this many keys, so that a busy vendor is not one hot partition.
const SHARDS: u128 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum EntryType {
    Stamp,
    Redeem,
}

/// How the member was identified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Identification {
    RotatingCode,
    LookUp,
    Import,
    Api,
}

/// A reason to look at an entry again. A flag never refuses anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Flag {
    HighStaffRate,
    RepeatedCooldownRefusals,
    ExcessiveSignInAttempts,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LedgerEntry {
    pub vendor_id: VendorId,
    pub member_id: MemberId,
    /// Counts from 1 for each member, without gaps.
    pub sequence: u32,
    pub entry_type: EntryType,
    pub at: Timestamp,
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

fn shard_list(vendor: VendorId, shard: u128) -> String {
    format!("{}#LEDGER#{shard}", vendor::partition(vendor))
}

fn flagged_list(vendor: VendorId) -> String {
    format!("{}#FLAGGED", vendor::partition(vendor))
}

impl LedgerEntry {
    /// The member's next entry, with nothing yet said about who made it.
    pub(crate) fn next(
        member: &Member,
        card: &Card,
        entry_type: EntryType,
        identified_by: Identification,
        now: Timestamp,
    ) -> Self {
        Self {
            vendor_id: member.vendor_id,
            member_id: member.member_id,
            sequence: member.loyalty.ledger_length + 1,
            entry_type,
            at: now,
            card_id: card.card_id,
            program_version: card.program_version,
            stamps: (entry_type == EntryType::Stamp).into(),
            identified_by,
            staff_id: None,
            staff_name: None,
            branch_id: None,
            jti: None,
            ip: None,
            device_fingerprint: None,
            flags: Vec::new(),
        }
    }

    /// For an entry that has been committed.
    pub(crate) fn count_in_metrics(&self) {
        match self.entry_type {
            EntryType::Stamp => Metric::Stamps.count(),
            EntryType::Redeem => Metric::Redemptions.count(),
        }
        if !self.flags.is_empty() {
            Metric::FraudFlags.count();
        }
    }

    /// The only way a card's count changes. The caller saves `member` in the same transaction.
    pub(crate) fn append(&self, tx: &mut Transaction, member: &mut Member) {
        member.loyalty.ledger_length = self.sequence;
        member.last_activity_at = member.last_activity_at.max(self.at);
        if let Some(card) = member.loyalty.card.as_mut().filter(|card| card.card_id == self.card_id) {
            card.stamps_count = card.stamps_count.saturating_add_signed(self.stamps);
        }
        member.trail.entries.push(self.clone());
        let partition = member::partition(self.vendor_id, self.member_id);
        tx.create(&Key::new(Table::Data, partition, format!("LEDGER#{:010}", self.sequence)), self);
    }

    /// Newest first.
    pub(crate) fn of_member(vendor: VendorId, member: MemberId) -> Query<Self> {
        Query::partition(Table::Data, member::partition(vendor, member), "LEDGER#").descending()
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

/// Stamps that a member brings along from before. They start no cooldown.
pub(crate) fn add_opening_balance(
    tx: &mut Transaction,
    member: &mut Member,
    stamps: u32,
    now: Timestamp,
) -> Result<()> {
    let card = member.loyalty.card.as_ref();
    in_range(
        "stamps",
        stamps,
        0..=card.map_or(0, |card| card.stamps_required.saturating_sub(card.stamps_count)),
    )?;
    if let Some(card) = card.filter(|_| stamps > 0) {
        let entry = LedgerEntry::next(member, card, EntryType::Stamp, Identification::Import, now);
        LedgerEntry { stamps: stamps.cast_signed(), ..entry }.append(tx, member);
    }
    Ok(())
}
