//! Adding or changing a phone or an email: a recent sign-in, a code to the new address, a notice to the old.
//! The member's id does not change, so the stamps stay.

use super::{MemberView, require_recent_sign_in};
use crate::db::{Found, Item, retrying};
use crate::delivery::{Notice, queue_notice};
use crate::error::OtpFailure;
use crate::ids::ChallengeId;
use crate::input::Code;
use crate::member::{Contact, ContactClaim, Source};
use crate::session::{MemberCredential, MemberScope};
use crate::signin::{self, Ask, CodeRequest, CodeSent, MemberChallenge, Purpose};
use crate::{Ctx, Error, Result};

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
        let mut member = caller.authorize(ctx).await?.member;
        let mut tx = ctx.db().transaction();
        tx.consume(&key);
        if !member.contacts().any(|held| held == *new) {
            tx.create(
                &ContactClaim::key(caller.vendor_id, new),
                &ContactClaim { member_id: caller.member_id },
            );
            let replaced = member.contacts().find(|held| held.field() == new.field());
            if let Some(old) = &replaced {
                tx.discard(&ContactClaim::key(caller.vendor_id, old));
                signin::withdraw_challenges(ctx, &mut tx, caller.vendor_id, old).await?;
            }
            // An added address opens the account as surely as a changed one, so the other address is told.
            if let Some(told) = replaced.or_else(|| member.contacts().next()) {
                let notice = if matches!(new, Contact::Phone(_)) {
                    Notice::PhoneChanged
                } else {
                    Notice::EmailChanged
                };
                queue_notice(&mut tx, &member, told, notice, ctx.now);
            }
        }
        member.set_contact(new, Source::Member, Some(ctx.now));
        member.last_activity_at = ctx.now;
        tx.save(&member);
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
