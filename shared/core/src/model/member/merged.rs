//! Reading a member together with the records that were merged into them.

use std::collections::{HashMap, HashSet};

use super::Member;
use crate::base::ids::{MemberId, VendorId};
use crate::base::input::Contact;
use crate::store::db::{Cursor, Item, Page, Query, Stored};
use crate::store::paging::Paging;
use crate::{Ctx, Result};

impl Member {
    /// Consent belongs to an address, and a password to the email, so they move with it.
    pub(crate) fn take_over(&mut self, contact: &Contact, other: &Self) {
        self.end_consent_for(contact);
        for consent in other.marketing.iter().filter(|consent| consent.channel.reaches(contact)) {
            if !self.refuses(consent.channel) {
                self.marketing.push(consent.clone());
            }
        }
        match contact {
            Contact::Phone(_) => (self.phone, self.phone_check) = (other.phone.clone(), other.phone_check),
            Contact::Email(_) => {
                (self.email, self.password) = (other.email.clone(), other.password.clone());
                self.disposable_email = other.disposable_email;
            }
        }
    }

    /// This one's id, and those of the records merged into it.
    pub(crate) fn records(&self) -> impl Iterator<Item = MemberId> {
        std::iter::once(self.member_id).chain(self.merged.iter().copied())
    }

    /// A page of one list that runs through each of [`Self::records`] in turn.
    pub(crate) async fn page_across<T: Item>(
        &self,
        ctx: &Ctx,
        query: impl Fn(MemberId) -> Query<T>,
        size: usize,
        cursor: Option<&Cursor>,
    ) -> Result<Page<T>> {
        let (mut record, mut within): (usize, Option<Cursor>) = Cursor::place(cursor)?;
        let mut items = Vec::new();
        while let Some(id) = self.records().nth(record) {
            if items.len() >= size {
                return Ok(Page { items, next_cursor: Some(Cursor::holding(&(record, within))?) });
            }
            let page = ctx.db().page(query(id), size - items.len(), within.as_ref()).await?;
            items.extend(page.items);
            within = page.next_cursor;
            record += usize::from(within.is_none());
        }
        Ok(Page { items, next_cursor: None })
    }

    /// [`Self::page_across`], as a request asks for it.
    pub(crate) async fn paged<T: Item>(
        &self,
        ctx: &Ctx,
        paging: &Paging,
        query: impl Fn(MemberId) -> Query<T>,
    ) -> Result<Page<T>> {
        self.page_across(ctx, query, paging.size()?, paging.cursor()).await
    }

    /// Who each of `ids` is today: that member, or the one they were merged into. The erased are left out.
    pub(crate) async fn survivors(
        ctx: &Ctx,
        vendor: VendorId,
        ids: impl IntoIterator<Item = MemberId>,
    ) -> Result<HashMap<MemberId, Stored<Self>>> {
        let mut leads: HashMap<_, _> = ids.into_iter().map(|id| (id, id)).collect();
        let mut survivors = HashMap::new();
        while !leads.is_empty() {
            let distinct: HashSet<_> = leads.values().copied().collect();
            let keys: Vec<_> = distinct.into_iter().map(|id| Self::key(vendor, id)).collect();
            let read = ctx.db().get_each(&keys).await?.into_iter().flatten();
            let read: HashMap<_, _> = read.map(|member| (member.member_id, member)).collect();
            for (id, lead) in std::mem::take(&mut leads) {
                let Some(member) = read.get(&lead) else { continue };
                leads.extend(member.merged_into.map(|next| (id, next)));
                survivors.extend(member.erased_at.is_none().then(|| (id, member.clone())));
            }
        }
        Ok(survivors)
    }
}
