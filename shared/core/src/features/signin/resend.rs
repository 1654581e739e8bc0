//! Sending the same code again. It resets no attempts, extends no life, and counts toward every limit.

use super::send::{ApprovedSend, CHANNEL_CHANGE_WAIT, RESEND_WAIT};
use super::{CodeSent, MemberChallenge};
use crate::access::vendor::VendorAddress;
use crate::base::channel::Channel;
use crate::base::ids::ChallengeId;
use crate::model::vendor::Method;
use crate::store::db::retrying;
use crate::{Ctx, Error, Result};

pub async fn resend_code(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    channel: Option<Channel>,
) -> Result<CodeSent> {
    retrying(|| async {
        let (vendor, mut found) =
            address.open_reading(ctx, |vendor| vec![MemberChallenge::key_at(vendor, id).raw()]).await?;
        let mut challenge = MemberChallenge::take(&mut found, vendor.vendor_id, id, |_| true)?;
        challenge.require_live_code(ctx.now)?;
        let asked = channel.or(Some(challenge.channel));
        let channel = vendor.choose_channel(ctx, &challenge.contact, asked, Method::Code)?;

        let ready_at =
            challenge.sent_at + if channel == challenge.channel { RESEND_WAIT } else { CHANNEL_CHANGE_WAIT };
        if ctx.now < ready_at {
            return Err(Error::RateLimited {
                reason: "resend_wait",
                retry_after_seconds: ctx.now.seconds_until(ready_at),
            });
        }
        let intent = &challenge.intent;
        let approved =
            ApprovedSend::obtain(ctx, &vendor, &mut found, &intent.purpose, &challenge.contact, intent.trust)
                .await?;
        (challenge.channel, challenge.sent_at) = (channel, ctx.now);
        approved.send(ctx, &vendor, ctx.db().transaction(), challenge).await
    })
    .await
}
