//! A member's phone and email. Each belongs to one member of a vendor, by a claim written with the member.

use serde::{Deserialize, Serialize};

use super::{Member, Source};
use crate::base::ids::{MemberId, VendorId};
use crate::base::input::Contact;
use crate::base::tables::Table;
use crate::store::db::{Found, Item, Key, Stored};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Clone, Serialize, Deserialize)]
pub struct ContactRecord<T> {
    pub address: T,
    pub source: Source,
    pub verified_at: Option<Timestamp>,
}

impl<T: Clone + PartialEq> ContactRecord<T> {
    /// An address that is already there keeps its source, and stays verified.
    fn set(record: &mut Option<Self>, address: &T, source: Source, verified_at: Option<Timestamp>) {
        match record {
            Some(same) if same.address == *address => same.verified_at = verified_at.or(same.verified_at),
            _ => *record = Some(Self { address: address.clone(), source, verified_at }),
        }
    }
}

impl Member {
    /// Saving the member claims a new address. The caller releases the one that it replaces.
    pub(crate) fn set_contact(&mut self, contact: &Contact, source: Source, verified_at: Option<Timestamp>) {
        self.only_on_paper = false;
        if !self.contacts().any(|held| held == *contact) {
            self.unsaved.new_contacts.push(contact.clone());
            self.end_consent_for(contact);
            self.phone_check = self.phone_check.filter(|_| matches!(contact, Contact::Email(_)));
        }
        match contact {
            Contact::Phone(phone) => ContactRecord::set(&mut self.phone, phone, source, verified_at),
            Contact::Email(email) => ContactRecord::set(&mut self.email, email, source, verified_at),
        }
    }

    /// The caller releases the number.
    pub(crate) fn remove_phone(&mut self) -> Option<Contact> {
        let phone = Contact::Phone(self.phone.take()?.address);
        self.end_consent_for(&phone);
        self.phone_check = None;
        Some(phone)
    }

    pub fn contacts(&self) -> impl Iterator<Item = Contact> + use<> {
        let phone = self.phone.clone().map(|record| Contact::Phone(record.address));
        phone.into_iter().chain(self.email.clone().map(|record| Contact::Email(record.address)))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ContactClaim {
    pub member_id: MemberId,
}

impl Item for ContactClaim {
    const KIND: &'static str = "contact_claim";
}

impl ContactClaim {
    /// The member who holds `contact`. Items already in `found` are not read again.
    pub async fn holder(
        ctx: &Ctx,
        vendor: VendorId,
        contact: &Contact,
        found: &mut Found,
    ) -> Result<Option<Stored<Member>>> {
        let claim_key = Self::key(vendor, contact);
        found.complete(ctx.db(), vec![claim_key.raw()]).await?;
        let Some(claim) = found.take(&claim_key)? else { return Ok(None) };
        let member_key = Member::key(vendor, claim.member_id);
        found.complete(ctx.db(), vec![member_key.raw()]).await?;
        // The contact may have moved between the two reads.
        let member = found.take(&member_key)?.filter(|member| member.contacts().any(|held| held == *contact));
        member.map(Some).ok_or(Error::Stale(Self::KIND))
    }

    /// The contact is not hashed: under a pepper, changing the pepper would lose every member.
    pub fn key(vendor: VendorId, contact: &Contact) -> Key<Self> {
        Key::new(Table::Data, format!("{}#CONTACT#{}", vendor_partition(vendor), contact.as_str()), "CLAIM")
    }
}
