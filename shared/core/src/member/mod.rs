//! A vendor's customer. The active card lives in the member's item, so there is never more than one.

mod contact;
mod erase;
mod merge;
mod names;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use contact::ContactClaim;
pub use contact::{Contact, ContactRecord};
pub(crate) use erase::{erase, sweep, sweep_page};
pub(crate) use merge::{Handover, merge};
pub(crate) use names::{MOST_NAME_ENTRIES, NameSearch, folded};

use crate::db::{Index, Item, Key, Listing, Query, Stored, Table, Transaction};
use crate::delivery::{Channel, Language};
use crate::ids::{BranchId, MemberId, VendorId};
use crate::import::Imported;
use crate::input::{Birthday, Email, Phone};
use crate::loyalty::{LedgerEntry, Loyalty};
use crate::password::PasswordHash;
use crate::session::{Holder, Session};
use crate::{Timestamp, reports, retention, vendor};

/// Where a contact detail or a consent came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Source {
    SignIn,
    Member,
    Vendor,
    Import,
    Api,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Consent {
    pub channel: Channel,
    pub granted: bool,
    pub at: Timestamp,
    pub source: Source,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Member {
    pub vendor_id: VendorId,
    pub member_id: MemberId,
    pub name: Option<String>,
    pub phone: Option<ContactRecord<Phone>>,
    pub email: Option<ContactRecord<Email>>,
    pub language: Option<Language>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub birthday: Option<Birthday>,
    pub(crate) password: Option<PasswordHash>,
    /// Joined with an address at a throwaway mail service, under a policy that flags those.
    pub disposable_email: bool,
    /// Given by signing in for the first time.
    pub service_consent_at: Option<Timestamp>,
    /// The latest word for each channel. No entry means no consent.
    pub marketing: Vec<Consent>,
    pub loyalty: Loyalty,
    /// Raising it ends every session at once.
    pub session_epoch: u32,
    pub joined_at: Timestamp,
    /// Where they joined, if that is known.
    pub branch_id: Option<BranchId>,
    pub last_sign_in_at: Option<Timestamp>,
    pub last_activity_at: Timestamp,
    /// An erased member is only an id for the ledger to refer to.
    pub erased_at: Option<Timestamp>,
    /// The other records of this person. Their ledgers and points stay where they are, and are read with this one's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub merged: Vec<MemberId>,
    /// Of a record that was erased by a merge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub merged_into: Option<MemberId>,
    #[serde(default, skip_serializing_if = "Imported::is_never")]
    pub(crate) imported: Imported,
    #[serde(skip)]
    pub(crate) trail: Trail,
}

/// What a save is compared with, to keep the name search and the reports in step.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    pub as_stored: Option<Box<Member>>,
    /// Appended since then. Saving the member writes them.
    pub entries: Vec<LedgerEntry>,
    /// The writer tells the reports itself, of many members at once.
    pub tallied_apart: bool,
}

impl Item for Member {
    const KIND: &'static str = "member";

    fn listings(&self) -> Vec<Listing> {
        if self.erased_at.is_some() {
            return Vec::new();
        }
        let by_joining =
            Listing { index: Index::First, list: list(self.vendor_id), position: self.position() };
        vec![by_joining, retention::listing(self)]
    }

    fn note_as_stored(&mut self) {
        self.trail = Trail::default();
        self.trail.as_stored = Some(Box::new(self.clone()));
    }

    fn write_derived(&self, tx: &mut Transaction) {
        let before = self.trail.as_stored.as_deref();
        names::reindex(tx, before, self);
        for entry in &self.trail.entries {
            tx.create(&LedgerEntry::key(self.vendor_id, self.member_id, entry.sequence), entry);
        }
        if !self.trail.tallied_apart {
            reports::record(tx, before, self, &self.trail.entries);
        }
    }
}

impl Member {
    pub(crate) fn key(vendor: VendorId, member: MemberId) -> Key<Self> {
        Key::new(Table::Data, partition(vendor, member), "MEMBER")
    }

    /// Newest first.
    pub(crate) fn of(vendor: VendorId) -> Query<Self> {
        Query::listed(Table::Data, Index::First, vec![list(vendor)]).descending()
    }

    /// In the list of [`Self::of`].
    pub(crate) fn position(&self) -> String {
        format!("{}#{}", self.joined_at, self.member_id)
    }

    pub(crate) fn sessions(&self) -> Query<Session> {
        Session::of(Holder::member(self.vendor_id, self.member_id))
    }

    pub(crate) fn new(vendor_id: VendorId, now: Timestamp) -> Stored<Self> {
        Self::with_id(vendor_id, MemberId::random(), now)
    }

    pub(crate) fn with_id(vendor_id: VendorId, member_id: MemberId, now: Timestamp) -> Stored<Self> {
        let member = Self {
            vendor_id,
            member_id,
            name: None,
            phone: None,
            email: None,
            language: None,
            birthday: None,
            password: None,
            disposable_email: false,
            service_consent_at: None,
            marketing: Vec::new(),
            loyalty: Loyalty::default(),
            session_epoch: 0,
            joined_at: now,
            branch_id: None,
            last_sign_in_at: None,
            last_activity_at: now,
            erased_at: None,
            merged: Vec::new(),
            merged_into: None,
            imported: Imported::default(),
            trail: Trail::default(),
        };
        Stored::new(Self::key(vendor_id, member.member_id), member)
    }

    pub fn has_password(&self) -> bool {
        self.password.is_some()
    }

    pub fn consents_to(&self, channel: Channel) -> bool {
        self.marketing.iter().any(|consent| consent.channel == channel && consent.granted)
    }

    /// Saying the same again keeps the time and source of the first word. A member's own no is kept even where there
    /// was no yes, so that an import cannot overrule it.
    pub(crate) fn set_consent(&mut self, channel: Channel, granted: bool, source: Source, now: Timestamp) {
        let is_first_word = self.marketing.iter().all(|consent| consent.channel != channel);
        if self.consents_to(channel) != granted || (is_first_word && source == Source::Member) {
            self.marketing.retain(|consent| consent.channel != channel);
            self.marketing.push(Consent { channel, granted, at: now, source });
        }
    }
}

fn list(vendor: VendorId) -> String {
    format!("{}#MEMBERS", vendor::partition(vendor))
}

/// The partition of everything that is one member's, in every table.
pub(crate) fn partition(vendor: VendorId, member: MemberId) -> String {
    format!("{}#M#{member}", vendor::partition(vendor))
}
