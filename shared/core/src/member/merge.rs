//! Making one member of two records of a person.
//!
//! One transaction moves the addresses, stamps, rewards and points, and erases the other record. Its ledger and its
//! points' history stay where they are, and are read with the survivor's. A job moves appointments and documents.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::erase::sweep_access;
use super::{Contact, ContactClaim, Member};
use crate::db::{Cursor, Item, Page, Query, Stored, Transaction, retrying};
use crate::ids::{MemberId, VendorId};
use crate::jobs::{self, Task};
use crate::loyalty::{Book, Origin};
use crate::portal::{self, Folder};
use crate::vendor::Vendor;
use crate::webhooks::{self, Happening};
use crate::{Ctx, Error, Result};

/// Showing a card reads each one's ledger, and erasing a member takes two jobs for each.
const MOST_MERGED: usize = 10;
const MOVED_IN_A_STEP: usize = 20;

/// Where both records have something that a member has only one of, `kept`'s stands. The caller saves `kept`.
pub(crate) async fn merge(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &Vendor,
    kept: &mut Stored<Member>,
    mut other: Stored<Member>,
    by: Origin,
) -> Result<()> {
    kept.merged.extend(other.records());
    if kept.merged.len() > MOST_MERGED {
        return Err(Error::conflict(
            "other_member_id",
            format!("At most {MOST_MERGED} records can be merged into one."),
        ));
    }
    kept.settle(vendor, ctx.now)?;
    other.settle(vendor, ctx.now)?;
    Book::open(kept, vendor, by, ctx.now).absorb(&mut other)?;
    portal::hand_over_file_and_points(ctx, tx, vendor, Folder::of(&other), Folder::of(kept)).await?;
    for contact in other.contacts() {
        if kept.contacts().any(|held| held.field() == contact.field()) {
            ContactClaim::release(ctx, tx, vendor.vendor_id, &contact).await?;
        } else {
            tx.overwrite(
                &ContactClaim::key(vendor.vendor_id, &contact),
                &ContactClaim { member_id: kept.member_id },
            );
            kept.take_over(&contact, &other);
        }
    }
    kept.name = kept.name.take().or(other.name.clone());
    kept.language = kept.language.or(other.language);
    kept.birthday = kept.birthday.or(other.birthday);
    kept.branch_id = kept.branch_id.or(other.branch_id);
    kept.joined_at = kept.joined_at.min(other.joined_at);
    kept.service_consent_at = kept.service_consent_at.or(other.service_consent_at);
    kept.last_sign_in_at = kept.last_sign_in_at.max(other.last_sign_in_at);
    kept.imported.complete_from(&other.imported);

    // Settling may have given either of them a birthday's reward.
    webhooks::announce(tx, vendor, &other, ctx.now);
    webhooks::announce(tx, vendor, kept, ctx.now);
    let merged = Happening::MemberMerged { other_member_id: other.member_id };
    webhooks::queue(tx, vendor, kept.member_id, merged, ctx.now);

    other.blank(ctx.now);
    (other.merged, other.merged_into) = (Vec::new(), Some(kept.member_id));
    tx.save(&other);
    let handover = Handover { vendor_id: vendor.vendor_id, from: other.member_id };
    jobs::enqueue(tx, Some(vendor.vendor_id), Task::HandOver(handover), ctx.now);
    Ok(())
}

impl Member {
    /// Consent belongs to an address, and a password to the email, so they move with it.
    fn take_over(&mut self, contact: &Contact, other: &Self) {
        self.marketing.retain(|consent| !consent.channel.reaches(contact));
        self.marketing
            .extend(other.marketing.iter().filter(|consent| consent.channel.reaches(contact)).cloned());
        match contact {
            Contact::Phone(_) => self.phone.clone_from(&other.phone),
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

/// The rest of a merge.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Handover {
    vendor_id: VendorId,
    from: MemberId,
}

impl Handover {
    /// Says whether that was all.
    pub async fn step(&self, ctx: &Ctx) -> Result<bool> {
        for _ in 0..MOVED_IN_A_STEP {
            if !retrying(|| self.move_one(ctx)).await? {
                return sweep_access(ctx, self.vendor_id, self.from).await;
            }
        }
        Ok(false)
    }

    /// If the survivor has been erased meanwhile, that erasure sweeps up what is left here.
    async fn move_one(&self, ctx: &Ctx) -> Result<bool> {
        let Some(survivor) = Member::survivors(ctx, self.vendor_id, [self.from]).await?.remove(&self.from)
        else {
            return Ok(false);
        };
        portal::hand_over_one(ctx, Folder::of(&survivor).of_record(self.from), &survivor).await
    }
}
