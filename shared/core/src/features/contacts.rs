//! Adding or changing a phone or an email: a recent sign-in, a code to the new address, a notice to the old.
//! The member's id does not change, so the stamps stay.

use crate::access::scope::{MemberCredential, MemberFields, MemberScope};
use crate::base::error::OtpFailure;
use crate::base::ids::{ChallengeId, VendorId};
use crate::base::input::{Code, Contact};
use crate::features::profile::MemberView;
use crate::features::sessions::require_recent_sign_in;
use crate::features::signin::{self, Ask, CodeRequest, CodeSent, MemberChallenge, Purpose};
use crate::messaging::message::Notice;
use crate::messaging::notice::queue_notice;
use crate::model::member::{self, ContactClaim, Member, Source, Traces};
use crate::store::db::{Found, Item, Transaction, retrying};
use crate::{Ctx, Error, Result, Timestamp};

pub async fn request_contact_change(
    ctx: &Ctx,
    scope: &MemberScope,
    request: &CodeRequest,
) -> Result<CodeSent> {
    require_recent_sign_in(ctx, scope)?;
    let purpose = Purpose::ChangeContact(scope.member.member_id);
    retrying(|| signin::begin(ctx, &scope.vendor, Found::default(), Ask { request, purpose: &purpose })).await
}

pub async fn confirm_contact_change(
    ctx: &Ctx,
    caller: &MemberCredential,
    id: ChallengeId,
    code: &Code,
) -> Result<MemberView> {
    let key = MemberChallenge::key_at(caller.vendor_id, id);
    let (_, mut found) = futures::try_join!(caller.authorize(ctx), ctx.db().read(vec![key.raw()]))?;
    let is_mine =
        |purpose: &Purpose| matches!(purpose, Purpose::ChangeContact(member) if *member == caller.member_id);
    let challenge =
        MemberChallenge::take(&mut found, caller.vendor_id, id, is_mine)?.prove(ctx, code).await?;
    let new = &challenge.contact;

    retrying(|| async {
        let MemberFields { vendor, mut member, .. } = caller.authorize(ctx).await?.into_fields();
        let mut tx = ctx.db().transaction();
        tx.consume(&key);
        move_to(ctx, &mut tx, &mut member, new, Source::Member, Some(ctx.now)).await?;
        member.last_activity_at = ctx.now;
        member::save(&mut tx, &vendor, &mut member, ctx.now)?;
        match tx.commit().await {
            Err(Error::Stale(MemberChallenge::KIND)) => Err(OtpFailure::Expired.into()),
            Err(Error::Stale(ContactClaim::KIND)) => Err(Error::conflict(
                new.field(),
                "Another account at this business already uses this address.",
            )),
            outcome => outcome.map(|_| MemberView::from(&*member)),
        }
    })
    .await
}

/// Adds or replaces a phone or an email, and tells the old address. The caller saves `member`.
pub(crate) async fn move_to(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    member: &mut Member,
    new: &Contact,
    source: Source,
    verified_at: Option<Timestamp>,
) -> Result<()> {
    if !member.contacts().any(|held| held == *new) {
        let replaced = member.contacts().find(|held| held.field() == new.field());
        if let Some(old) = &replaced {
            release(ctx, tx, member.vendor_id, old).await?;
            // A number in doubt is more likely someone else's by now, who has had no gifts.
            if member.card_only_since().is_none() || matches!(old, Contact::Email(_)) {
                Traces::of(ctx, member.vendor_id, [old], None)?.leave(ctx, tx, member, None).await?;
            }
        }
        // An added address opens the account as surely as a changed one, so the other address is told.
        if let Some(told) = replaced.or_else(|| member.contacts().next()) {
            let notice =
                if matches!(new, Contact::Phone(_)) { Notice::PhoneChanged } else { Notice::EmailChanged };
            queue_notice(tx, member, told, notice, ctx.now);
        }
    }
    member.set_contact(new, source, verified_at);
    Ok(())
}

/// Frees `contact`, and withdraws the codes that were sent to it.
pub(crate) async fn release(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: VendorId,
    contact: &Contact,
) -> Result<()> {
    tx.discard(&ContactClaim::key(vendor, contact));
    signin::withdraw_challenges(ctx, tx, vendor, contact).await
}
