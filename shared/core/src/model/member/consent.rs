//! Consent to marketing. It is given for an address and ends with it, and only the member lifts their own refusal.
//!
//! The member's item holds the latest answer for each channel. One that it replaces becomes an item of its own, so the
//! history costs a join and a stamp nothing.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Folder, Member, Source};
use crate::Timestamp;
use crate::base::channel::Channel;
use crate::base::ids;
use crate::base::input::Contact;
use crate::store::db::{Item, Query, Transaction};

const PREFIX: &str = "CONSENT#";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Consent {
    pub channel: Channel,
    pub granted: bool,
    pub at: Timestamp,
    pub source: Source,
}

impl Consent {
    pub(super) fn is_own_refusal(&self) -> bool {
        !self.granted && self.source == Source::Member
    }
}

#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ConsentEnd {
    /// A later answer took its place.
    Replaced,
    /// The member no longer has the address that it was given for.
    AddressChanged,
}

/// One answer in a member's history of consent.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ConsentRecord {
    #[serde(flatten)]
    pub consent: Consent,
    /// The phone or email that it is for, if the member had one. It is masked if a merge dropped it. A member's own no
    /// has none, since it holds for any address.
    #[schema(required)]
    pub address: Option<String>,
    /// `null` while it stands.
    #[schema(required)]
    pub ended_at: Option<Timestamp>,
    #[schema(required)]
    pub ended_by: Option<ConsentEnd>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PastConsent {
    pub record: ConsentRecord,
}

impl Item for PastConsent {
    const KIND: &'static str = "past_consent";
}

impl PastConsent {
    /// The one that ended last comes first.
    pub fn of(folder: Folder) -> Query<Self> {
        folder.query(PREFIX).descending()
    }

    /// Keeps, under `before`, each of its answers that `after` does not have.
    pub fn keep_ended(tx: &mut Transaction, before: &Member, after: &Member, now: Timestamp) {
        for consent in before.marketing.iter().filter(|consent| !after.marketing.contains(consent)) {
            let standing = before.consent_record(consent);
            let has_moved =
                standing.address.is_some() && standing.address != after.address_for(consent.channel);
            let ended_by = if has_moved { ConsentEnd::AddressChanged } else { ConsentEnd::Replaced };
            // A merge frees the address that it does not keep, and nothing may still hold it.
            let is_merge = before.member_id != after.member_id;
            let masked = before
                .contact_for(consent.channel)
                .filter(|_| is_merge && standing.address.is_some())
                .map(|held| held.masked());
            let standing = ConsentRecord { address: masked.or(standing.address), ..standing };
            let record = ConsentRecord { ended_at: Some(now), ended_by: Some(ended_by), ..standing };
            tx.create(&Folder::of(before).key(format!("{PREFIX}{}", ids::timed(now))), &Self { record });
        }
    }
}

impl Member {
    pub fn consents_to(&self, channel: Channel) -> bool {
        self.marketing.iter().any(|consent| consent.channel == channel && consent.granted)
    }

    /// Whether the member has said no themselves.
    pub(crate) fn refuses(&self, channel: Channel) -> bool {
        self.marketing.iter().any(|consent| consent.channel == channel && consent.is_own_refusal())
    }

    /// Saying the same again keeps the time and source of the first answer. The member's own no is recorded even
    /// where consent is off already, and nobody else's answer replaces it.
    pub(crate) fn set_consent(&mut self, channel: Channel, granted: bool, source: Source, now: Timestamp) {
        let consent = Consent { channel, granted, at: now, source };
        let is_news = match self.refuses(channel) {
            true => granted && matches!(source, Source::Member | Source::SignIn),
            false => consent.is_own_refusal() || self.consents_to(channel) != granted,
        };
        if is_news {
            self.marketing.retain(|earlier| earlier.channel != channel);
            self.marketing.push(consent);
        }
    }

    /// For when the member's address of this kind changes. A refusal is about the person, and stays.
    pub(super) fn end_consent_for(&mut self, kind: &Contact) {
        self.marketing.retain(|consent| !consent.channel.reaches(kind) || consent.is_own_refusal());
    }

    /// How many answers the next save will move to the history.
    pub(crate) fn ended_consents(&self) -> usize {
        let before = self.unsaved.as_stored.iter().flat_map(|before| &before.marketing);
        before.filter(|consent| !self.marketing.contains(consent)).count()
    }

    /// The answers that stand, latest first.
    pub(crate) fn standing_consents(&self) -> Vec<ConsentRecord> {
        self.marketing.iter().rev().map(|consent| self.consent_record(consent)).collect()
    }

    fn consent_record(&self, consent: &Consent) -> ConsentRecord {
        let address = self.address_for(consent.channel).filter(|_| !consent.is_own_refusal());
        ConsentRecord { consent: consent.clone(), address, ended_at: None, ended_by: None }
    }

    fn address_for(&self, channel: Channel) -> Option<String> {
        self.contact_for(channel).map(|held| held.as_str().to_owned())
    }

    fn contact_for(&self, channel: Channel) -> Option<Contact> {
        self.contacts().find(|held| channel.reaches(held))
    }
}
