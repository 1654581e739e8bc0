//! A member's phone and email. Each belongs to one member of a vendor, by a claim written with the member.

use serde::{Deserialize, Serialize};

use super::{Member, Source};
use crate::base::ids::{MemberId, VendorId};
use crate::base::input::Contact;
use crate::base::tables::Table;
use crate::features::signin;
use crate::messaging::message::Notice;
use crate::messaging::notice::queue_notice;
use crate::store::db::{Found, Item, Key, Stored, Transaction};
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
    /// The caller moves the [`ContactClaim`] in the same transaction.
    pub(crate) fn set_contact(&mut self, contact: &Contact, source: Source, verified_at: Option<Timestamp>) {
        match contact {
            Contact::Phone(phone) => ContactRecord::set(&mut self.phone, phone, source, verified_at),
            Contact::Email(email) => ContactRecord::set(&mut self.email, email, source, verified_at),
        }
    }

    /// Adds or replaces a phone or an email, and tells the old address. If another member holds the new one,
    /// `tx` fails as a stale [`ContactClaim`].
    pub(crate) async fn move_to(
        &mut self,
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        new: &Contact,
        source: Source,
        verified_at: Option<Timestamp>,
    ) -> Result<()> {
        if !self.contacts().any(|held| held == *new) {
            tx.create(&ContactClaim::key(self.vendor_id, new), &ContactClaim { member_id: self.member_id });
            let replaced = self.contacts().find(|held| held.field() == new.field());
            if let Some(old) = &replaced {
                ContactClaim::release(ctx, tx, self.vendor_id, old).await?;
            }
            // An added address opens the account as surely as a changed one, so the other address is told.
            if let Some(told) = replaced.or_else(|| self.contacts().next()) {
                let notice = if matches!(new, Contact::Phone(_)) {
                    Notice::PhoneChanged
                } else {
                    Notice::EmailChanged
                };
                queue_notice(tx, self, told, notice, ctx.now);
            }
        }
        self.set_contact(new, source, verified_at);
        Ok(())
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

    /// Frees `contact`, and withdraws the codes that were sent to it.
    pub async fn release(
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        vendor: VendorId,
        contact: &Contact,
    ) -> Result<()> {
        tx.discard(&Self::key(vendor, contact));
        signin::withdraw_challenges(ctx, tx, vendor, contact).await
    }

    /// The contact is not hashed: under a pepper, changing the pepper would lose every member.
    pub fn key(vendor: VendorId, contact: &Contact) -> Key<Self> {
        Key::new(Table::Data, format!("{}#CONTACT#{}", vendor_partition(vendor), contact.as_str()), "CLAIM")
    }
}
