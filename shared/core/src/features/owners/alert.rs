//! Telling the operator's chat, through a Slack-compatible webhook, of a sign-up from a throwaway address.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::base::ids::VendorId;
use crate::model::owner::Owner;
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::store::jobs::{Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result};

const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Serialize, Deserialize)]
pub(crate) struct ReportDisposableSignUp {
    pub vendor_id: VendorId,
}

#[async_trait]
impl Task for ReportDisposableSignUp {
    const KIND: &'static str = "report_disposable_sign_up";
    const QUEUE: Queue = Queue::Outbound;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        report(ctx, self.vendor_id).await.map(|()| Progress::Done)
    }
}

async fn report(ctx: &Ctx, vendor: VendorId) -> Result<()> {
    let Some(webhook) = ctx.app.settings.sign_up_alert_webhook.clone() else { return Ok(()) };
    let (Some(owner), Some(vendor)) =
        (Owner::of(ctx, vendor).await?, ctx.db().get(&Vendor::key(vendor)).await?)
    else {
        return Ok(());
    };
    let text = format!(
        "{} ({}) signed up to {} with an address at {}, a disposable email domain.",
        vendor.trading_name,
        vendor.slug,
        ctx.app.settings.platform_name,
        owner.email.domain()
    );
    let body = json!({"text": escape(&text), "mrkdwn": false, "unfurl_links": false});
    let post = async {
        let client = reqwest::Client::builder().timeout(PATIENCE).redirect(reqwest::redirect::Policy::none());
        client.build()?.post(webhook).json(&body).send().await
    };
    // The webhook's address is its secret.
    let cause = match post.await {
        Ok(reply) if reply.status().is_success() => return Ok(()),
        Ok(reply) => format!("the sign-up webhook answered {}", reply.status()),
        Err(error) => format!("the sign-up webhook was not reached: {}", error.without_url()),
    };
    Err(Error::Unavailable { cause })
}

/// Slack reads `<...>` as a link or a mention; Mattermost and Discord also read a bare `@name`.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('@', "@\u{200b}")
}
