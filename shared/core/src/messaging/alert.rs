//! Emails to a vendor's owner about something that only they can mend. The platform pays for them, so one goes out
//! even when the vendor's own budget is spent.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::base::channel::Channel;
use crate::base::ids::{MessageId, VendorId};
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver_in_job;
use crate::messaging::message::{Alert, Brand, Content, Message};
use crate::model::owner::Owner;
use crate::model::vendor::{Pages, Vendor};
use crate::store::db::Transaction;
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

pub(crate) fn queue(tx: &mut Transaction, vendor_id: VendorId, alert: Alert, now: Timestamp) {
    jobs::enqueue(tx, Some(vendor_id), SendAlert { vendor_id, alert, message_id: MessageId::random() }, now);
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SendAlert {
    vendor_id: VendorId,
    alert: Alert,
    message_id: MessageId,
}

#[async_trait]
impl Task for SendAlert {
    const KIND: &'static str = "send_alert";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let vendor_key = Vendor::key(self.vendor_id);
        let (Some(vendor), Some(owner)) =
            futures::try_join!(ctx.db().get(&vendor_key), Owner::of(ctx, self.vendor_id))?
        else {
            return Ok(Progress::Done);
        };
        let page = match self.alert {
            Alert::WebhookOff => "admin/connections",
        };
        let url = Pages::of(ctx, &vendor, false).map(|pages| pages.address(page));
        let message = Message {
            id: self.message_id,
            brand: Brand::of_platform(ctx),
            channel: Channel::Email,
            to: owner.contact(),
            language: vendor.language,
            content: Content::Alert { alert: self.alert, business: vendor.trading_name.clone(), url },
        };
        let spending = Spending::new(ctx, None, &message.to, Audience::Known)?;
        deliver_in_job(ctx, message, &spending).await.map(|()| Progress::Done)
    }
}
