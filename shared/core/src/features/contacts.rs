//! Adding or changing a phone or an email: a recent sign-in, a code to the new address, a notice to the old.
//! The member's id does not change, so the stamps stay.

use crate::access::scope::{MemberCredential, MemberScope};
use crate::base::error::OtpFailure;
use crate::base::ids::ChallengeId;
use crate::base::input::Code;
use crate::features::profile::MemberView;
use crate::features::sessions::require_recent_sign_in;
use crate::features::signin::{self, Ask, CodeRequest, CodeSent, MemberChallenge, Purpose};
use crate::model::member::{ContactClaim, Source};
use crate::store::db::{Found, Item, retrying};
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
        member.move_to(ctx, &mut tx, new, Source::Member, Some(ctx.now)).await?;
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
