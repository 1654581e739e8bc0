//! Sending the alerts that were queued.

use async_trait::async_trait;

use crate::base::channel::Channel;
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::messaging::alert::SendAlert;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver_in_job;
use crate::messaging::message::{Alert, Brand, Content, Message};
use crate::model::owner::Owner;
use crate::model::platform::PlatformAdmin;
use crate::model::vendor::{Pages, Vendor};
use crate::store::db::Transaction;
use crate::store::jobs::{Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result};

#[async_trait]
impl Task for SendAlert {
    const KIND: &'static str = "send_alert";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let vendor_key = Vendor::key(self.vendor_id);
        let (Some(vendor), Some(to)) = futures::try_join!(ctx.db().get(&vendor_key), recipient(ctx, self))?
        else {
            return Ok(Progress::Done);
        };
        let url = page(ctx, &vendor, self.alert);
        let message = Message {
            id: self.message_id,
            brand: Brand::of_platform(ctx),
            channel: Channel::Email,
            to,
            // The platform's console is in English only.
            language: if self.admin_id.is_some() { Language::En } else { vendor.language },
            content: Content::Alert { alert: self.alert, business: vendor.trading_name.clone(), url },
        };
        let spending = Spending::new(ctx, None, &message.to, Audience::Known)?;
        deliver_in_job(ctx, message, &spending).await.map(|()| Progress::Done)
    }
}

async fn recipient(ctx: &Ctx, task: &SendAlert) -> Result<Option<Contact>> {
    Ok(match task.admin_id {
        Some(id) => {
            ctx.db().get(&PlatformAdmin::key(id)).await?.map(|admin| Contact::Email(admin.email.clone()))
        }
        None => Owner::of(ctx, task.vendor_id).await?.map(|owner| owner.contact()),
    })
}

/// Where the reader can act on it.
fn page(ctx: &Ctx, vendor: &Vendor, alert: Alert) -> Option<String> {
    let in_console = |page: &str| Pages::of(ctx, vendor, false).map(|pages| pages.address(page));
    match alert {
        Alert::WebhookOff => in_console("admin/connections"),
        Alert::NumberInDoubt(member) => in_console(&format!("admin/members/{member}")),
        Alert::TextsLow | Alert::TextsSpent | Alert::EmailsLow | Alert::EmailsSpent | Alert::EmailStopped => {
            in_console("admin/messages")
        }
        Alert::DomainDown => in_console("admin/settings/domains"),
        Alert::CeilingRequest | Alert::VendorEmailStopped => {
            let root = ctx.app.settings.public_url.as_ref()?;
            Some(format!("{root}platform-admin/vendors/{}", vendor.vendor_id))
        }
    }
}
