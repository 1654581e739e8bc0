//! Each feature's share of exporting, erasing and merging.

use crate::store::paging::sweep_page;
use async_trait::async_trait;

use super::export::{AccountExport, ExportedContact, ExportedEntry};
use super::{MemberData, Merging};
use crate::access::scope::MemberScope;
use crate::access::session::Session;
use crate::features::portal::details::ClientFile;
use crate::features::signin::PendingChange;
use crate::features::{contacts, portal, sessions};
use crate::messaging::notice::PendingNotice;
use crate::messaging::suppression::Suppression;
use crate::model::cards::{Card, LedgerEntry};
use crate::model::member::{CardEditor, ContactClaim, Folder, Member, PastConsent, Traces};
use crate::model::vendor::Vendor;
use crate::store::db::{Cursor, Transaction, retrying};
use crate::store::paging::SideBySide;
use crate::{Ctx, Result};

const ENTRIES_PER_PART: usize = 1000;
const MOVED_IN_A_STEP: usize = 20;

/// The card and rewards lie in the member's item. The ledger holds only the member's id, and stays where it is.
pub(super) struct Cards;

#[async_trait]
impl MemberData for Cards {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        lists: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        let member = &*scope.member;
        let ledger_of = |id| LedgerEntry::of_member(member.vendor_id, id);
        let read = |at: Option<Cursor>| async move {
            member.page_across(ctx, ledger_of, ENTRIES_PER_PART, at.as_ref()).await
        };
        into.history = lists.page("ledger", read).await?.iter().map(ExportedEntry::from).collect();
        let loyalty = member.loyalty_at(&scope.vendor, ctx.now)?;
        (into.card, into.rewards) = (loyalty.card.as_ref().map(Card::summary), loyalty.reward_views());
        Ok(())
    }

    async fn erase(&self, _: &Ctx, _: &mut Transaction<'_>, _: &Member) -> Result<()> {
        Ok(())
    }

    async fn finish_erasing(&self, _: &Ctx, _: Folder) -> Result<bool> {
        Ok(true)
    }

    async fn merge(&self, ctx: &Ctx, _: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        let Merging { vendor, kept, other, by } = merging;
        kept.apply_due(vendor, ctx.now)?;
        other.apply_due(vendor, ctx.now)?;
        CardEditor::open(kept, vendor, by.clone(), ctx.now).absorb(other)
    }

    async fn finish_merging(&self, _: &Ctx, _: &Vendor, _: Folder) -> Result<bool> {
        Ok(true)
    }
}

pub(super) struct Portal;

#[async_trait]
impl MemberData for Portal {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        lists: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        into.portal = portal::export(ctx, &scope.member, lists).await?;
        Ok(())
    }

    async fn erase(&self, ctx: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()> {
        ClientFile::erase(ctx, tx, Folder::of(member)).await
    }

    async fn finish_erasing(&self, ctx: &Ctx, erased: Folder) -> Result<bool> {
        portal::sweep(ctx, erased).await
    }

    async fn merge(&self, ctx: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        portal::merge_file_and_points(
            ctx,
            tx,
            merging.vendor,
            Folder::of(merging.other),
            Folder::of(merging.kept),
        )
        .await
    }

    async fn finish_merging(&self, ctx: &Ctx, vendor: &Vendor, from: Folder) -> Result<bool> {
        let move_one = || async {
            match Member::survivors(ctx, from.vendor_id, [from.member_id]).await?.remove(&from.member_id) {
                Some(survivor) => portal::move_one_item(ctx, vendor, from, survivor).await,
                // The survivor has been erased meanwhile, and that erasure sweeps up what is left here.
                None => Ok(false),
            }
        };
        for _ in 0..MOVED_IN_A_STEP {
            if !retrying(move_one).await? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The phone and email, their claims, and the codes and notices on their way to them.
pub(super) struct Addresses;

#[async_trait]
impl MemberData for Addresses {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        _: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        let phone = scope.member.phone.iter().map(|it| ExportedContact::new(it.address.as_str(), it));
        into.contacts = phone.collect();
        if let Some(email) = &scope.member.email {
            let listed = Suppression::of(ctx, Some(scope.member.vendor_id), &email.address).await?;
            let (bounced_at, complained_at) = (listed.bounced_at, listed.complained_at);
            into.contacts.push(ExportedContact {
                bounced_at,
                complained_at,
                ..ExportedContact::new(email.address.as_str(), email)
            });
        }
        Ok(())
    }

    async fn erase(&self, ctx: &Ctx, tx: &mut Transaction<'_>, member: &Member) -> Result<()> {
        for contact in member.contacts() {
            contacts::release(ctx, tx, member.vendor_id, &contact).await?;
        }
        Ok(())
    }

    async fn finish_erasing(&self, ctx: &Ctx, Folder { vendor_id, member_id }: Folder) -> Result<bool> {
        let changes = PendingChange::withdraw(ctx, vendor_id, member_id).await?;
        Ok(sweep_page(ctx, PendingNotice::of(vendor_id, member_id)).await? && changes)
    }

    async fn merge(&self, ctx: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        let Merging { kept, other, .. } = merging;
        for contact in other.contacts() {
            if kept.contacts().any(|held| held.field() == contact.field()) {
                contacts::release(ctx, tx, kept.vendor_id, &contact).await?;
                Traces::of(ctx, kept.vendor_id, [&contact], None)?.leave(ctx, tx, other, None).await?;
            } else {
                tx.overwrite(
                    &ContactClaim::key(kept.vendor_id, &contact),
                    &ContactClaim { member_id: kept.member_id },
                );
                kept.take_over(&contact, other);
            }
        }
        Ok(())
    }

    async fn finish_merging(&self, ctx: &Ctx, _: &Vendor, from: Folder) -> Result<bool> {
        self.finish_erasing(ctx, from).await
    }
}

/// The answers that stand lie in the member's item. Past ones stay under the record that gave them.
pub(super) struct Consents;

#[async_trait]
impl MemberData for Consents {
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        lists: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        let member = &*scope.member;
        let past_of = |id| PastConsent::of(Folder::of(member).of_record(id));
        let read = |at: Option<Cursor>| async move {
            member.page_across(ctx, past_of, ENTRIES_PER_PART, at.as_ref()).await
        };
        into.past_consents =
            lists.page("consents", read).await?.into_iter().map(|past| past.record).collect();
        Ok(())
    }

    async fn erase(&self, _: &Ctx, _: &mut Transaction<'_>, _: &Member) -> Result<()> {
        Ok(())
    }

    async fn finish_erasing(&self, ctx: &Ctx, erased: Folder) -> Result<bool> {
        sweep_page(ctx, PastConsent::of(erased)).await
    }

    /// It follows [`Addresses`], which has moved the answers for the addresses that are kept.
    async fn merge(&self, ctx: &Ctx, tx: &mut Transaction<'_>, merging: &mut Merging<'_>) -> Result<()> {
        PastConsent::keep_ended(tx, merging.other, merging.kept, ctx.now);
        Ok(())
    }

    async fn finish_merging(&self, _: &Ctx, _: &Vendor, _: Folder) -> Result<bool> {
        Ok(true)
    }
}

/// Erasing or merging a record ends its sessions at once, by its epoch. Their items hold addresses of devices.
pub(super) struct Sessions;

#[async_trait]
impl MemberData for Sessions {
    /// Sessions expire and sign-ins are rate-limited, so this list is short.
    async fn export(
        &self,
        ctx: &Ctx,
        scope: &MemberScope,
        _: &mut SideBySide,
        into: &mut AccountExport,
    ) -> Result<()> {
        let mut cursor = None;
        loop {
            let page;
            (page, cursor) = sessions::sessions(ctx, scope, cursor.as_ref()).await?;
            into.sessions.extend(page);
            if cursor.is_none() {
                return Ok(());
            }
        }
    }

    async fn erase(&self, _: &Ctx, _: &mut Transaction<'_>, _: &Member) -> Result<()> {
        Ok(())
    }

    async fn finish_erasing(&self, ctx: &Ctx, erased: Folder) -> Result<bool> {
        sweep_page(ctx, Session::of_member(erased)).await
    }

    async fn merge(&self, _: &Ctx, _: &mut Transaction<'_>, _: &mut Merging<'_>) -> Result<()> {
        Ok(())
    }

    async fn finish_merging(&self, ctx: &Ctx, _: &Vendor, from: Folder) -> Result<bool> {
        self.finish_erasing(ctx, from).await
    }
}
