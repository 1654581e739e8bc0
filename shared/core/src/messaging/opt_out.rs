//! People who have replied STOP. The provider keeps that list and tells us only when a message meets it, so
//! nothing here blocks a later send: it would not learn of their START.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::base::channel::Channel;
use crate::base::ids::{MemberId, VendorId};
use crate::base::input::Contact;
use crate::model::member::{self, ContactClaim, Member, Source};
use crate::model::vendor::Vendor;
use crate::store::db::{Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result};

/// Withdraws the marketing consent of the member who has this address, if there is one. The worker does it, since
/// a function that sends codes may not change members.
pub(super) async fn note(
    ctx: &Ctx,
    vendor: Option<VendorId>,
    contact: &Contact,
    channel: Channel,
) -> Result<()> {
    let mut tx = ctx.db().transaction();
    queue(ctx, &mut tx, vendor, contact, channel).await?;
    tx.commit().await.map(drop)
}

/// [`note`], as part of `tx`.
pub(super) async fn queue(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: Option<VendorId>,
    contact: &Contact,
    channel: Channel,
) -> Result<()> {
    let Some(vendor_id) = vendor else { return Ok(()) };
    if let Some(claim) = ctx.db().get(&ContactClaim::key(vendor_id, contact)).await? {
        jobs::enqueue(
            tx,
            vendor,
            WithdrawConsent { vendor_id, member_id: claim.member_id, channel },
            ctx.now,
        );
    }
    Ok(())
}

#[derive(Serialize, Deserialize)]
pub(crate) struct WithdrawConsent {
    vendor_id: VendorId,
    member_id: MemberId,
    channel: Channel,
}

#[async_trait]
impl Task for WithdrawConsent {
    const KIND: &'static str = "withdraw_consent";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        retrying(|| self.withdraw(ctx)).await.map(|()| Progress::Done)
    }
}

impl WithdrawConsent {
    async fn withdraw(&self, ctx: &Ctx) -> Result<()> {
        let (vendor_key, key) = (Vendor::key(self.vendor_id), Member::key(self.vendor_id, self.member_id));
        let mut found = ctx.db().read(vec![vendor_key.raw(), key.raw()]).await?;
        let member = found.take(&key)?.filter(|member| member.erased_at.is_none());
        let (Some(vendor), Some(mut member)) = (found.take(&vendor_key)?, member) else { return Ok(()) };
        // STOP is the member's own word, which an import or an API key cannot overrule.
        member.set_consent(self.channel, false, Source::Member, ctx.now);
        let mut tx = ctx.db().transaction();
        member::save(&mut tx, &vendor, &mut member, ctx.now)?;
        tx.commit().await.map(drop)
    }
}
