//! A vendor's customer. The active card lives in the member's item, so there is never more than one.

mod card_editor;
mod consent;
mod contact;
mod dormancy;
mod due;
mod folder;
mod former;
mod imported;
mod keyed_request;
mod last_active;
mod merged;
mod name_backfill;
mod name_words;
mod names;
mod printed;
mod save;
mod undo;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use card_editor::{CardEditor, Origin};
pub use card_editor::{Redeemed, Stamped};
pub(crate) use consent::PastConsent;
pub use consent::{Consent, ConsentEnd, ConsentRecord};
pub(crate) use contact::ContactClaim;
pub use contact::ContactRecord;
use dormancy::PhoneCheck;
pub(crate) use due::save_if_due;
pub(crate) use folder::Folder;
pub(crate) use former::{Departure, Traces};
use imported::Imported;
pub(crate) use imported::RowMark;
pub(crate) use keyed_request::KeyedRequest;
use last_active::last_active_listing;
pub(crate) use last_active::{SHARDS, last_active_list, month};
pub(crate) use name_backfill::BackfillNames;
pub(crate) use name_words::{MOST_NAME_ENTRIES, folded};
pub(crate) use names::NameSearch;
use save::UnsavedChanges;
pub(crate) use save::save;
pub(crate) use undo::undo;

use crate::Timestamp;
use crate::base::cards::CardMember;
use crate::base::ids::{BranchId, MemberId, PassId, VendorId};
use crate::base::input::{Birthday, Email, Phone};
use crate::base::language::Language;
use crate::base::password::PasswordHash;
use crate::base::tables::Table;
use crate::model::cards::Loyalty;
use crate::model::pass::HeldPass;
use crate::store::db::{Index, Item, Key, Listing, Query, Stored};
use crate::store::keys::{member_partition, vendor_partition};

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

// What is empty is not stored, which keeps a new member within one write unit of 1 KB.
#[derive(Clone, Serialize, Deserialize)]
pub struct Member {
    pub vendor_id: VendorId,
    pub member_id: MemberId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phone: Option<ContactRecord<Phone>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<ContactRecord<Email>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub birthday: Option<Birthday>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) password: Option<PasswordHash>,
    /// Joined with an address at a throwaway mail service, under a policy that flags those.
    pub disposable_email: bool,
    /// Given by signing in for the first time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_consent_at: Option<Timestamp>,
    /// The latest word for each channel. No entry means no consent.
    pub marketing: Vec<Consent>,
    pub loyalty: Loyalty,
    /// Raising it ends every session at once.
    pub session_epoch: u32,
    pub joined_at: Timestamp,
    /// Where they joined, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch_id: Option<BranchId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_sign_in_at: Option<Timestamp>,
    pub last_activity_at: Timestamp,
    /// When the vendor last knew them in person, apart from the card: at an appointment, or by the owner's word.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) last_seen_at: Option<Timestamp>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) phone_check: Option<PhoneCheck>,
    /// An erased member is only an id for the ledger to refer to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub erased_at: Option<Timestamp>,
    /// The other records of this person. Their ledgers and points stay where they are, and are read with this one's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub merged: Vec<MemberId>,
    /// Of a record that was erased by a merge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub merged_into: Option<MemberId>,
    /// The ids of their printed cards. Only a merge leaves more than one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) printed_cards: Vec<uuid::Uuid>,
    /// They were enrolled with a printed card and have never had an address, so the card is all that proves who they are.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) only_on_paper: bool,
    /// Their wallet passes. Only a merge leaves more than one of a kind.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) passes: Vec<HeldPass>,
    #[serde(default, skip_serializing_if = "Imported::is_never")]
    pub(crate) imported: Imported,
    #[serde(skip)]
    pub(crate) unsaved: UnsavedChanges,
}

impl Item for Member {
    const KIND: &'static str = "member";
    const HAS_OWN_SAVE: bool = true;

    fn listings(&self) -> Vec<Listing> {
        if self.erased_at.is_some() {
            return Vec::new();
        }
        let by_joining =
            Listing { index: Index::First, list: list(self.vendor_id), position: self.position() };
        vec![by_joining, last_active_listing(self)]
    }

    fn note_as_stored(&mut self) {
        self.unsaved = UnsavedChanges::default();
        self.unsaved.as_stored = Some(Box::new(self.clone()));
    }
}

impl Member {
    pub(crate) fn key(vendor: VendorId, member: MemberId) -> Key<Self> {
        Key::new(Table::Data, member_partition(vendor, member), "MEMBER")
    }

    /// Newest first.
    pub(crate) fn of(vendor: VendorId) -> Query<Self> {
        Query::listed(Table::Data, Index::First, vec![list(vendor)]).descending()
    }

    /// In the list of [`Self::of`].
    pub(crate) fn position(&self) -> String {
        format!("{}#{}", self.joined_at, self.member_id)
    }

    /// Nothing is stored until [`save`], which opens the first card and records the joining.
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
            last_seen_at: None,
            phone_check: None,
            erased_at: None,
            merged: Vec::new(),
            merged_into: None,
            printed_cards: Vec::new(),
            only_on_paper: false,
            passes: Vec::new(),
            imported: Imported::default(),
            unsaved: UnsavedChanges::default(),
        };
        Stored::new(Self::key(vendor_id, member.member_id), member)
    }

    pub(crate) fn holds_pass(&self, id: PassId) -> bool {
        self.passes.iter().any(|held| held.pass_id == id)
    }

    pub fn has_password(&self) -> bool {
        self.password.is_some()
    }
}

fn list(vendor: VendorId) -> String {
    format!("{}#MEMBERS", vendor_partition(vendor))
}

impl CardMember {
    pub(crate) fn of(member: &Member) -> Self {
        Self { member_id: member.member_id, name: member.name.clone() }
    }
}

impl Stored<Member> {
    /// Built from a new member, so that a field added later is erased unless it is named here.
    pub(crate) fn blank(&mut self, now: Timestamp) {
        self.drop_unknown_attributes();
        let mut loyalty = std::mem::take(&mut self.loyalty);
        loyalty.forget();
        **self = Member {
            loyalty,
            session_epoch: self.session_epoch + 1,
            erased_at: Some(now),
            merged: std::mem::take(&mut self.merged),
            unsaved: std::mem::take(&mut self.unsaved),
            ..Member::with_id(self.vendor_id, self.member_id, self.joined_at).into_inner()
        };
    }
}
