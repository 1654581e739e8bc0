//! Sending the same code again. It resets no attempts, extends no life, and counts toward every limit.

use super::send::{ApprovedSend, CHANNEL_CHANGE_WAIT, RESEND_WAIT};
use super::{CodeSent, MemberChallenge, Purpose, link_page};
use crate::access::vendor::VendorAddress;
use crate::base::channel::Channel;
use crate::base::ids::ChallengeId;
use crate::model::vendor::{Method, Vendor};
use crate::store::db::{Found, retrying};
use crate::{Ctx, Error, Result};

pub struct Resend {
    pub otp_id: ChallengeId,
    pub channel: Option<Channel>,
    /// Another page for the link to lead to.
    pub link_url: Option<String>,
}

pub async fn resend_code(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    channel: Option<Channel>,
) -> Result<CodeSent> {
    resend_with(ctx, address, &Resend { otp_id: id, channel, link_url: None }).await
}

pub async fn resend_with(ctx: &Ctx, address: &VendorAddress, request: &Resend) -> Result<CodeSent> {
    retrying(|| async {
        let keys = |vendor| vec![MemberChallenge::key_at(vendor, request.otp_id).raw()];
        let (vendor, found) = address.open_reading(ctx, keys).await?;
        resend(ctx, &vendor, found, request).await
    })
    .await
}

/// One try. `found` holds whatever was read ahead.
pub(crate) async fn resend(
    ctx: &Ctx,
    vendor: &Vendor,
    mut found: Found,
    request: &Resend,
) -> Result<CodeSent> {
    found.complete(ctx.db(), vec![MemberChallenge::key_at(vendor.vendor_id, request.otp_id).raw()]).await?;
    let mut challenge = MemberChallenge::take(&mut found, vendor.vendor_id, request.otp_id, |_| true)?;
    challenge.require_live_code(ctx.now)?;
    let asked = request.channel.or(Some(challenge.channel));
    let channel = vendor.choose_channel(ctx, &challenge.contact, asked, Method::Code)?;
    let page = link_page::requested(&vendor.sign_in, request.link_url.as_deref(), &challenge.contact)?;
    if page.is_some() && matches!(challenge.intent.purpose, Purpose::SignIn) {
        challenge.lead_to(page);
    }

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
        ApprovedSend::obtain(ctx, vendor, &mut found, &intent.purpose, &challenge.contact, intent.trust)
            .await?;
    (challenge.channel, challenge.sent_at) = (channel, ctx.now);
    approved.send(ctx, vendor, ctx.db().transaction(), challenge).await
}
