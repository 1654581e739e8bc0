//! Notices to members, sent by the worker so that a provider's bad minute does not lose one.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::base::channel::Channel;
use crate::base::ids::{MemberId, MessageId, VendorId};
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::base::tables::Table;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver_in_job;
use crate::messaging::message::{Content, Message, Notice};
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::member_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

const WORTH_SENDING_FOR: Duration = Duration::from_hours(24);

/// Kept under the member and not in the job, since it holds an address that erasure must find.
#[derive(Serialize, Deserialize)]
pub(crate) struct PendingNotice {
    to: Contact,
    notice: Notice,
    language: Option<Language>,
    expires_at: Timestamp,
}

impl Item for PendingNotice {
    const KIND: &'static str = "pending_notice";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl PendingNotice {
    fn key(vendor: VendorId, member: MemberId, message: MessageId) -> Key<Self> {
        Key::new(Table::Otps, member_partition(vendor, member), format!("NOTICE#{message}"))
    }

    pub fn of(vendor: VendorId, member: MemberId) -> Query<Self> {
        Query::partition(Table::Otps, member_partition(vendor, member), "NOTICE#")
    }
}

pub(crate) fn queue_notice(
    tx: &mut Transaction,
    member: &Member,
    to: Contact,
    notice: Notice,
    now: Timestamp,
) {
    let (vendor_id, member_id, message_id) = (member.vendor_id, member.member_id, MessageId::random());
    let pending =
        PendingNotice { to, notice, language: member.language, expires_at: now + WORTH_SENDING_FOR };
    tx.create(&PendingNotice::key(vendor_id, member_id, message_id), &pending);
    jobs::enqueue(tx, Some(vendor_id), SendNotice { vendor_id, member_id, message_id }, now);
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SendNotice {
    vendor_id: VendorId,
    member_id: MemberId,
    message_id: MessageId,
}

#[async_trait]
impl Task for SendNotice {
    const KIND: &'static str = "send_notice";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        send_notice(ctx, self.vendor_id, self.member_id, self.message_id).await.map(|()| Progress::Done)
    }
}

async fn send_notice(ctx: &Ctx, vendor: VendorId, member: MemberId, id: MessageId) -> Result<()> {
    let (key, vendor_key) = (PendingNotice::key(vendor, member, id), Vendor::key(vendor));
    let mut found = ctx.db().read(vec![key.raw(), vendor_key.raw()]).await?;
    let pending = found.take(&key)?.filter(|pending| ctx.now < pending.expires_at);
    if let (Some(pending), Some(vendor)) = (pending, found.take(&vendor_key)?)
        && vendor.may_message(&pending.to)
    {
        let message = Message {
            id,
            brand: (&*vendor).into(),
            // WhatsApp carries only approved templates.
            channel: if Channel::Email.reaches(&pending.to) { Channel::Email } else { Channel::Sms },
            to: pending.to.clone(),
            language: pending.language.unwrap_or(vendor.language),
            content: Content::Notice(pending.notice),
        };
        deliver_in_job(ctx, message, &Spending::new(ctx, Some(&vendor), &pending.to, Audience::Known)?)
            .await?;
    }
    let mut tx = ctx.db().transaction();
    tx.discard(&key);
    tx.commit().await.map(drop)
}
