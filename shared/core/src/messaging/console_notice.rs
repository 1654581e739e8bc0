//! Notices to owners and platform admins about their own accounts, by email in the platform's name.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::access::session::Principal;
use crate::base::channel::Channel;
use crate::base::ids::{MessageId, OwnerId, PlatformAdminId};
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver_in_job;
use crate::messaging::message::{Brand, Content, Message, Notice};
use crate::model::owner::Owner;
use crate::model::platform::PlatformAdmin;
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

#[derive(Serialize, Deserialize)]
pub(crate) struct SendConsoleNotice {
    to: Principal,
    notice: Notice,
    message_id: MessageId,
}

pub(crate) fn queue(tx: &mut Transaction, to: Principal, notice: Notice, now: Timestamp) {
    jobs::enqueue(tx, to.vendor_id, SendConsoleNotice { to, notice, message_id: MessageId::random() }, now);
}

#[async_trait]
impl Task for SendConsoleNotice {
    const KIND: &'static str = "send_console_notice";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let Some((to, language)) = recipient(ctx, self.to).await? else { return Ok(Progress::Done) };
        let spending = Spending::new(ctx, None, &to, Audience::Known)?;
        let message = Message {
            id: self.message_id,
            brand: Brand::of_platform(ctx),
            channel: Channel::Email,
            to,
            language,
            content: Content::Notice(self.notice),
        };
        deliver_in_job(ctx, message, &spending).await.map(|()| Progress::Done)
    }
}

async fn recipient(ctx: &Ctx, to: Principal) -> Result<Option<(Contact, Language)>> {
    let Some(vendor) = to.vendor_id else {
        let admin = ctx.db().get(&PlatformAdmin::key(PlatformAdminId(to.id))).await?;
        // The platform's console is in English only.
        return Ok(admin.map(|admin| (Contact::Email(admin.email.clone()), Language::En)));
    };
    let (owner, vendor) = (Owner::key(vendor, OwnerId(to.id)), Vendor::key(vendor));
    let (owner, vendor) = futures::try_join!(ctx.db().get(&owner), ctx.db().get(&vendor))?;
    Ok(owner.zip(vendor).map(|(owner, vendor)| (owner.contact(), vendor.language)))
}
