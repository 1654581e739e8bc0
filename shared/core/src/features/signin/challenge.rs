//! One attempt to prove an address. `P` says what the proof is for.
//!
//! The code is never stored. It is derived from the pepper and a random seed, so it can be sent again.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Link;
use crate::base::channel::Channel;
use crate::base::ids::{ChallengeId, VendorId};
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::base::secrets::{Secret, random_secret};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Stored};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

pub(crate) const CHALLENGE_KIND: &str = "challenge";

/// Whose challenges and allowances these are: the start of their keys, and part of what a code is bound to.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Realm(pub String);

impl From<VendorId> for Realm {
    fn from(vendor: VendorId) -> Self {
        Self::members_of(vendor)
    }
}

impl Realm {
    pub fn owners() -> Self {
        Self("OWNERS".to_owned())
    }

    pub fn platform_admins() -> Self {
        Self("PLATFORM_ADMINS".to_owned())
    }

    pub fn members_of(vendor: VendorId) -> Self {
        Self(vendor_partition(vendor))
    }
}

pub(crate) trait Intent: Clone + Serialize + DeserializeOwned {
    /// Bound into the code, so that a code for one purpose proves nothing for another.
    fn label(&self) -> &'static str;
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Challenge<P> {
    pub challenge_id: ChallengeId,
    pub realm: Realm,
    pub intent: P,
    pub contact: Contact,
    pub channel: Channel,
    pub language: Language,
    pub attempts: u32,
    pub sent_at: Timestamp,
    pub code_expires_at: Timestamp,
    pub link: Option<Link>,
    pub(super) seed: String,
    pub(super) pepper_id: String,
}

impl<P: Intent> Item for Challenge<P> {
    const KIND: &'static str = CHALLENGE_KIND;

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.usable_until())
    }
}

/// Where a challenge's messages go.
pub(crate) struct Destination {
    pub contact: Contact,
    pub channel: Channel,
    pub language: Language,
}

impl<P: Intent> Challenge<P> {
    pub fn key(realm: &Realm, id: ChallengeId) -> Key<Self> {
        Key::new(Table::Otps, format!("{}#CHALLENGE#{id}", realm.0), "CHALLENGE")
    }

    pub fn new(
        ctx: &Ctx,
        realm: Realm,
        intent: P,
        to: Destination,
        code_life: Duration,
    ) -> Result<Stored<Self>> {
        let challenge_id = ChallengeId::random();
        let key = Self::key(&realm, challenge_id);
        let challenge = Self {
            challenge_id,
            realm,
            intent,
            contact: to.contact,
            channel: to.channel,
            language: to.language,
            attempts: 0,
            sent_at: ctx.now,
            code_expires_at: ctx.now + code_life,
            link: None,
            seed: random_secret(),
            pepper_id: ctx.secrets().get(Secret::OtpPepper)?.current.id(),
        };
        Ok(Stored::new(key, challenge))
    }

    pub fn usable_until(&self) -> Timestamp {
        self.link.as_ref().map_or(self.code_expires_at, |link| link.expires_at.max(self.code_expires_at))
    }
}
