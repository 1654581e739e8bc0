//! From a saved challenge to its message: during the request, or later in the worker.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::allowance::{AllowanceKeys, Allowances};
use super::compose::compose;
use super::own_parts::add_own_parts;
use super::{Challenge, MemberChallenge, Purpose, Realm};
use crate::access::device::DeviceTrust;
use crate::base::channel::Channel;
use crate::base::ids::{ChallengeId, MemberId, VendorId};
use crate::base::input::Contact;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::{deliver, deliver_discreetly};
use crate::messaging::message::Message;
use crate::messaging::report::DeliveryReport;
use crate::model::member::ContactClaim;
use crate::model::vendor::{EmailWordings, SignUp, Vendor};
use crate::store::db::{Found, RawKey, Stored, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::limits::Limit;
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result};

pub(super) const RESEND_WAIT: Duration = Duration::from_secs(60);
pub(super) const CHANNEL_CHANGE_WAIT: Duration = Duration::from_secs(10);

#[derive(Serialize, ToSchema)]
pub struct CodeSent {
    pub otp_id: ChallengeId,
    pub expires_in_seconds: u64,
    /// The channel that took the message, which is not always the one asked for.
    pub channel: Channel,
    pub masked_destination: String,
    pub resend_after_seconds: u64,
    /// How soon the code can be sent by another channel.
    pub change_channel_after_seconds: u64,
    #[schema(required)]
    pub link_expires_in_seconds: Option<u64>,
    /// Keep it, and send it with the link's token to show that this is the browser that asked.
    #[schema(required)]
    pub link_binding: Option<String>,
}

/// One send that has passed the limits and is ready to be written.
pub(super) struct ApprovedSend {
    pub allowances: Allowances,
    /// Who holds the address. Never looked up for a send that the worker decides on.
    pub member: Option<MemberId>,
    keys: AllowanceKeys,
    /// `None` for a send that the worker decides on.
    spending: Option<Spending>,
    /// Read only for an email.
    wordings: EmailWordings,
}

impl ApprovedSend {
    pub fn keys(ctx: &Ctx, vendor: VendorId, contact: &Contact, trust: DeviceTrust) -> Result<Vec<RawKey>> {
        let mut keys = AllowanceKeys::new(ctx, &Realm::members_of(vendor), contact, trust)?.raw();
        keys.extend(Spending::keys(ctx, vendor, contact)?);
        keys.push(ContactClaim::key(vendor, contact).raw());
        keys.extend(Channel::Email.reaches(contact).then(|| EmailWordings::key(vendor).raw()));
        Ok(keys)
    }

    pub async fn obtain(
        ctx: &Ctx,
        vendor: &Vendor,
        found: &mut Found,
        purpose: &Purpose,
        contact: &Contact,
        trust: DeviceTrust,
    ) -> Result<Self> {
        let (id, policy) = (vendor.vendor_id, &vendor.sign_in);
        // Strangers can bring a stop about by typing bad addresses. That must not lock out the members.
        if trust == DeviceTrust::Stranger {
            vendor.refuse_stopped_email(contact)?;
        }
        found.complete(ctx.db(), Self::keys(ctx, id, contact, trust)?).await?;
        let keys = AllowanceKeys::new(ctx, &Realm::members_of(id), contact, trust)?;
        let per_network = Limit::hourly(policy.sends_per_ip_per_hour);
        let allowances = keys.take(found, &policy.sends_per_recipient, per_network, ctx.now)?;
        let wordings = match contact {
            Contact::Email(_) => found.take_or_default(&EmailWordings::key(id))?.into_inner(),
            Contact::Phone(_) => EmailWordings::default(),
        };

        let member = match (purpose, policy.sign_up) {
            (Purpose::ResetPassword, _) | (Purpose::SignIn | Purpose::SetPassword(_), SignUp::InviteOnly) => {
                return Ok(Self { allowances, member: None, keys, spending: None, wordings });
            }
            // Whether another member holds the new address is told only to someone who has proven it.
            (Purpose::ChangeContact(_), _) => {
                if let Contact::Email(email) = contact {
                    policy.accept_email(email)?;
                }
                None
            }
            (Purpose::SignIn | Purpose::SetPassword(_), SignUp::Open) => {
                let member = found.take(&ContactClaim::key(id, contact))?.map(|claim| claim.member_id);
                if member.is_none() {
                    policy.admit(contact)?;
                }
                member
            }
        };
        let audience = if member.is_some() { Audience::Known } else { Audience::Stranger };
        let spending = Spending::new(ctx, Some(vendor), contact, audience)?;
        spending.check(ctx, found).await?;
        Ok(Self { allowances, member, keys, spending: Some(spending), wordings })
    }

    /// Commits `tx` with the challenge and the counts, then sends or queues the message.
    pub async fn send(
        self,
        ctx: &Ctx,
        vendor: &Vendor,
        mut tx: Transaction<'_>,
        mut challenge: Stored<MemberChallenge>,
    ) -> Result<CodeSent> {
        let Some(spending) = self.spending else {
            let (vendor_id, challenge_id, channel) =
                (vendor.vendor_id, challenge.challenge_id, challenge.channel);
            jobs::enqueue(
                &mut tx,
                Some(vendor_id),
                SendCodeIfMember { vendor_id, challenge_id, channel },
                ctx.now,
            );
            self.allowances.save(&mut tx, &challenge);
            tx.commit().await?;
            return Ok(receipt(ctx, &challenge));
        };
        let mut message = compose(ctx, vendor, &mut challenge, self.member.is_some())?;
        add_own_parts(ctx, &mut message, vendor, &challenge, &self.wordings, self.member).await?;
        self.allowances.save(&mut tx, &challenge);
        challenge.saved_as(tx.commit().await?);

        match deliver(ctx, message, fallback(challenge.channel), &spending).await {
            Ok(channel) if channel == challenge.channel => {}
            Ok(channel) => {
                challenge.channel = channel;
                // Only later resends read this, so a verify that got there first is no matter.
                ctx.db()
                    .save(&challenge)
                    .await
                    .map(drop)
                    .unwrap_or_else(|error| error.log("a fallback was not noted"));
            }
            Err(error) => {
                self.keys.give_back(ctx).await;
                return Err(error);
            }
        }
        Ok(receipt(ctx, &challenge))
    }
}

fn fallback(channel: Channel) -> Option<Channel> {
    (channel == Channel::Whatsapp).then_some(Channel::Sms)
}

pub(crate) fn receipt<P>(ctx: &Ctx, challenge: &Challenge<P>) -> CodeSent {
    CodeSent {
        otp_id: challenge.challenge_id,
        expires_in_seconds: ctx.now.seconds_until(challenge.code_expires_at),
        channel: challenge.channel,
        masked_destination: challenge.contact.masked(),
        resend_after_seconds: RESEND_WAIT.as_secs(),
        change_channel_after_seconds: CHANNEL_CHANGE_WAIT.as_secs(),
        link_expires_in_seconds: challenge
            .link
            .as_ref()
            .map(|link| ctx.now.seconds_until(link.expires_at))
            .filter(|left| *left > 0),
        link_binding: None,
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SendCodeIfMember {
    vendor_id: VendorId,
    challenge_id: ChallengeId,
    channel: Channel,
}

#[async_trait]
impl Task for SendCodeIfMember {
    const KIND: &'static str = "send_code_if_member";
    const QUEUE: Queue = Queue::Codes;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        send_if_member(ctx, self.vendor_id, self.challenge_id, self.channel).await.map(|()| Progress::Done)
    }
}

/// The worker's half of a queued send. What stops the message is reported to the owner and not retried:
/// by then the member will have asked again.
async fn send_if_member(ctx: &Ctx, vendor: VendorId, id: ChallengeId, channel: Channel) -> Result<()> {
    let Some((vendor, mut message)) = retrying(|| prepare_queued(ctx, vendor, id)).await? else {
        return Ok(());
    };
    message.channel = channel;
    let spending = Spending::new(ctx, Some(&vendor), &message.to, Audience::Known)?;
    deliver_queued(ctx, message, &spending).await
}

pub(crate) async fn deliver_queued(ctx: &Ctx, message: Message, spending: &Spending) -> Result<()> {
    match deliver_discreetly(ctx, message.clone(), fallback(message.channel), spending).await {
        Ok(_) | Err(Error::DeliveryFailed { .. } | Error::OptedOut | Error::AgainstPolicy { .. }) => Ok(()),
        Err(Error::RateLimited { reason, .. }) => {
            DeliveryReport::unsent(&message, reason, ctx.now).record(ctx).await
        }
        Err(error) => Err(error),
    }
}

async fn prepare_queued(ctx: &Ctx, vendor: VendorId, id: ChallengeId) -> Result<Option<(Vendor, Message)>> {
    let (vendor_key, key) = (Vendor::key(vendor), MemberChallenge::key_at(vendor, id));
    let mut found = ctx.db().read(vec![vendor_key.raw(), key.raw()]).await?;
    let challenge = found.take(&key)?.filter(|challenge| challenge.require_live_code(ctx.now).is_ok());
    let open_vendor = found.take(&vendor_key)?.filter(|vendor| vendor.require_open().is_ok());
    let (Some(open_vendor), Some(mut challenge)) = (open_vendor, challenge) else { return Ok(None) };
    // The challenge changes alike for members and strangers, so later requests find no difference in it.
    let mut message = compose(ctx, &open_vendor, &mut challenge, true)?;
    if challenge.link.is_some() {
        ctx.db().save(&challenge).await?;
    }
    let Some(claim) = ctx.db().get(&ContactClaim::key(vendor, &challenge.contact)).await? else {
        return Ok(None);
    };
    let wordings = match challenge.contact {
        Contact::Email(_) => ctx.db().get_or_default(&EmailWordings::key(vendor)).await?.into_inner(),
        Contact::Phone(_) => EmailWordings::default(),
    };
    add_own_parts(ctx, &mut message, &open_vendor, &challenge, &wordings, Some(claim.member_id)).await?;
    Ok(Some((open_vendor.into_inner(), message)))
}
