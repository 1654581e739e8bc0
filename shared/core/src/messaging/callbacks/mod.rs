//! Providers' later reports on messages that they accepted. One that comes over HTTP is not read until its signature holds.

mod meta;
mod ses;
mod twilio;

use aws_config::SdkConfig;

pub use meta::{confirm_meta_subscription, receive_meta_callback};
pub use ses::receive_ses_event;
pub use twilio::receive_twilio_callback;

use crate::base::channel::Channel;
use crate::base::metrics::Metric;
use crate::base::settings::{Env, SettingError};
use crate::messaging::health::{self, Stage};
use crate::messaging::providers::{AUTH_TOKEN, SmsProvider, WhatsappProvider, secret};
use crate::messaging::report::{DeliveryReport, DeliveryStatus, MessageRef};
use crate::messaging::sender::{FailureKind, SendFailure};
use crate::{App, Ctx, Error, Result};

const NOT_SET_UP: Error = Error::NotFound("callback");
const BAD_SIGNATURE: Error = Error::Unauthenticated("The signature is missing or wrong.");

/// The secrets that callbacks are checked with. A callback that has none is switched off.
#[derive(Default)]
pub struct CallbackKeys {
    meta_app_secret: Option<String>,
    meta_verify_token: Option<String>,
    twilio_sms: Option<String>,
    twilio_whatsapp: Option<String>,
}

impl App {
    pub fn with_callback_keys(self, callback_keys: CallbackKeys) -> Self {
        self.with_part(callback_keys)
    }
}

impl CallbackKeys {
    pub async fn load(env: &Env, aws: &SdkConfig) -> Result<Self, SettingError> {
        let mut keys = Self::default();
        if SmsProvider::read(env)? == SmsProvider::Twilio {
            keys.twilio_sms = secret(AUTH_TOKEN, env, aws).await?;
        }
        match WhatsappProvider::read(env)? {
            Some(WhatsappProvider::MetaCloud) => {
                keys.meta_app_secret = secret("WHATSAPP_APP_SECRET", env, aws).await?;
                keys.meta_verify_token = secret("WHATSAPP_VERIFY_TOKEN", env, aws).await?;
            }
            Some(twilio) => keys.twilio_whatsapp = twilio.token(env, aws).await?,
            None => {}
        }
        Ok(keys)
    }
}

/// Records how a message ended: delivered, or else with a `failure`. Says whether that was news.
async fn record_outcome(
    ctx: &Ctx,
    message: MessageRef,
    channel: Channel,
    failure: Option<SendFailure>,
) -> Result<bool> {
    let kind = failure.as_ref().map(|failure| failure.kind);
    let report = DeliveryReport {
        vendor_id: message.vendor_id,
        message_id: message.message_id,
        channel,
        status: if failure.is_some() { DeliveryStatus::Failed } else { DeliveryStatus::Delivered },
        cause: failure.map(|failure| failure.cause),
        at: ctx.now,
    };
    let is_news = report.record_if_news(ctx).await?;
    if is_news {
        if kind.is_some() {
            Metric::DeliveryFailures.count_for(channel);
        }
        match kind {
            None => health::note_success(ctx, channel, Stage::Delivery).await,
            Some(FailureKind::Recipient) => {}
            Some(_) => health::note_failure(ctx, channel, Stage::Delivery).await,
        }
    }
    Ok(is_news)
}

fn late_failure(provider: &str, code: Option<u64>, is_provider_wide: impl Fn(u64) -> bool) -> SendFailure {
    let kind =
        if code.is_some_and(is_provider_wide) { FailureKind::Provider } else { FailureKind::Recipient };
    kind.because(format!(
        "{provider}: {}",
        code.map_or_else(|| "undelivered".to_owned(), |code| code.to_string())
    ))
}
