//! A member's card in Apple Wallet or Google Wallet. The member lists their passes and each names the member, in one
//! transaction. A pass lies outside its vendor's keys, since Apple's devices name no vendor and a void pass outlives one.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::Timestamp;
use crate::base::ids::{MemberId, PassId, VendorId};
use crate::base::language::Language;
use crate::base::secrets::random_secret;
use crate::base::settings::Settings;
use crate::base::tables::Table;
use crate::model::cards::PrintedQr;
use crate::model::vendor::Vendor;
use crate::store::db::{Index, Item, Key, Listing, Query, Stored};
use crate::store::keys::vendor_partition;

/// For a phone that was switched off to learn that its pass is void.
const VOID_KEPT: Duration = Duration::from_hours(90 * 24);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum PassKind {
    Apple,
    Google,
}

impl PassKind {
    /// Those that the operator has credentials for.
    pub(crate) fn available(settings: &Settings) -> Vec<Self> {
        let all = [(Self::Apple, &settings.apple_pass_type), (Self::Google, &settings.google_wallet_issuer)];
        all.into_iter().filter(|(_, setting)| setting.is_some()).map(|(kind, _)| kind).collect()
    }

    /// Those that this vendor's members can add.
    pub(crate) fn offered(settings: &Settings, vendor: &Vendor) -> Vec<Self> {
        if vendor.has_passes_on() { Self::available(settings) } else { Vec::new() }
    }
}

impl Vendor {
    pub(crate) fn has_passes_on(&self) -> bool {
        self.counter.wallet_passes && self.program.is_some()
    }
}

/// A pass that works, as its member lists it.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct HeldPass {
    pub pass_id: PassId,
    pub kind: PassKind,
    pub added_at: Timestamp,
}

/// An Apple device that wants to hear of changes.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Device {
    /// A hash of the name that it gives itself.
    pub id: Uuid,
    pub push_token: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Pass {
    pub pass_id: PassId,
    pub wallet: PassKind,
    /// `None` once the vendor has been deleted.
    pub vendor_id: Option<VendorId>,
    /// `None` once it is void.
    pub member_id: Option<MemberId>,
    pub voided_at: Option<Timestamp>,
    /// The text of an Apple pass's QR, or the seed of a Google pass's keys. Every update repeats it, so it is stored.
    pub code: Option<String>,
    /// What Apple's devices prove themselves with.
    pub token: String,
    /// Names the vendor's class at Google.
    pub class: Uuid,
    /// The vendor's, for when there is no vendor to ask.
    pub language: Language,
    pub on_own_domain: bool,
    pub devices: Vec<Device>,
    /// A digest of what it shows, and since when.
    pub version: Uuid,
    pub changed_at: Timestamp,
    /// The version that Google has, or that Apple's devices have been told of.
    pub told: Option<Uuid>,
    /// When a refresh was asked for that has not yet begun.
    pub queued_at: Option<Timestamp>,
    /// When a refresh is due, because something expires then or a birthday comes.
    pub wakes_at: Option<Timestamp>,
}

impl Item for Pass {
    const KIND: &'static str = "pass";

    fn discard_at(&self) -> Option<Timestamp> {
        self.voided_at.map(|at| at + VOID_KEPT)
    }

    fn listings(&self) -> Vec<Listing> {
        let position = self.pass_id.to_string();
        Vec::from_iter(self.vendor_id.map(|id| Listing { index: Index::First, list: list(id), position }))
    }
}

fn list(vendor: VendorId) -> String {
    format!("{}#PASSES", vendor_partition(vendor))
}

impl Pass {
    pub fn key(id: PassId) -> Key<Self> {
        Key::new(Table::Data, format!("PASS#{id}"), "PASS")
    }

    pub fn of(vendor: VendorId) -> Query<Self> {
        Query::listed(Table::Data, Index::First, vec![list(vendor)])
    }

    pub fn class_of(vendor: VendorId) -> Uuid {
        crate::base::ids::derived(&[b"pass class", vendor.0.as_bytes()])
    }

    /// An Apple pass has a printed card's kind of code, and takes its id from that code as a printed card does.
    pub fn new(wallet: PassKind, vendor: &Vendor, member: MemberId, on_own_domain: bool) -> Stored<Self> {
        let (pass_id, code) = match wallet {
            PassKind::Apple => {
                let qr = PrintedQr::random();
                (PassId(qr.card_id()), qr.text())
            }
            PassKind::Google => (PassId::random(), random_secret()),
        };
        let pass = Self {
            pass_id,
            wallet,
            vendor_id: Some(vendor.vendor_id),
            member_id: Some(member),
            voided_at: None,
            code: Some(code),
            token: random_secret(),
            class: Self::class_of(vendor.vendor_id),
            language: vendor.language,
            on_own_domain,
            devices: Vec::new(),
            version: Uuid::nil(),
            changed_at: Timestamp::default(),
            told: None,
            queued_at: None,
            wakes_at: None,
        };
        Stored::new(Self::key(pass_id), pass)
    }

    pub fn void(&mut self, now: Timestamp) {
        (self.member_id, self.code, self.wakes_at) = (None, None, None);
        self.voided_at.get_or_insert(now);
    }

    /// Says whether that is a change. `Last-Modified` counts whole seconds, so each version gets a later one.
    pub fn show(&mut self, version: Uuid, now: Timestamp) -> bool {
        let is_change = self.version != version;
        if is_change {
            let second = now.seconds().max(self.changed_at.seconds() + 1);
            (self.version, self.changed_at) = (version, Timestamp::from_seconds(second));
        }
        is_change
    }
}
