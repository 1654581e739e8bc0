//! The services that carry messages.
//!
//! None of them takes an idempotency key, so nothing here retries: a second try could be a second message.
//! A failure's cause holds the provider's code and never its text, which may quote the recipient.

mod aws;
mod http;
mod meta;
mod readiness;
mod ses;
mod ses_identity;
mod setting;
mod smtp;
mod sns;
mod twilio;

use std::time::Duration;

use async_trait::async_trait;
use aws_config::SdkConfig;

use meta::Meta;
pub(crate) use meta::RECIPIENT_ERRORS;
pub use readiness::{Finding, examine};
pub(crate) use ses::MESSAGE_TAG;
use ses::Ses;
use setting::{EmailProvider, WHATSAPP_TOKEN};
pub(crate) use setting::{SmsProvider, WhatsappProvider, base_url, secret};
use smtp::Smtp;
use sns::Sns;
use twilio::Twilio;
pub(crate) use twilio::{AUTH_TOKEN, callback_url};

use crate::base::channel::Channel;
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::{CodeContent, Content, Message};
use crate::messaging::render::Rendered;
use crate::messaging::sender::{self, FailureKind, SendFailure, Sender};
use crate::model::vendor::Dkim;
use crate::{Error, Result};

type Provider = Option<Box<dyn Sender>>;

/// The provider that the settings choose for each channel.
pub struct Providers {
    sms: Provider,
    email: Provider,
    whatsapp: Provider,
    time_limit: Duration,
}

impl Providers {
    pub async fn load(env: &Env, aws: &SdkConfig) -> Result<Self, SettingError> {
        let time_limit = setting::time_limit(env)?;
        let (sms, email, whatsapp) = futures::try_join!(sms(env, aws), email(env, aws), whatsapp(env, aws))?;
        Ok(Self { sms, email, whatsapp, time_limit })
    }

    /// WhatsApp alone, or `None` until its provider has been given a token.
    pub async fn load_whatsapp(env: &Env, aws: &SdkConfig) -> Result<Option<Self>, SettingError> {
        let Some(provider) = WhatsappProvider::read(env)? else { return Ok(None) };
        if provider.token(env, aws).await?.is_none() {
            return Ok(None);
        }
        let (whatsapp, time_limit) = (whatsapp(env, aws).await?, setting::time_limit(env)?);
        Ok(Some(Self { sms: None, email: None, whatsapp, time_limit }))
    }

    fn email(&self) -> Result<&dyn Sender> {
        self.email.as_deref().ok_or_else(sender::needs_ses)
    }
}

async fn sms(env: &Env, aws: &SdkConfig) -> Result<Provider, SettingError> {
    Ok(Some(match SmsProvider::read(env)? {
        SmsProvider::Sns => Box::new(Sns::load(env, aws)?),
        SmsProvider::Twilio => {
            let token = setting::require_secret(AUTH_TOKEN, env, aws).await?;
            Box::new(Twilio::for_sms(env, token)?)
        }
    }))
}

async fn email(env: &Env, aws: &SdkConfig) -> Result<Provider, SettingError> {
    let Some((provider, from)) = EmailProvider::read(env)? else {
        tracing::warn!("EMAIL_FROM is not set, so no email can be sent");
        return Ok(None);
    };
    Ok(Some(match provider {
        EmailProvider::Ses => Box::new(Ses::load(env, aws, from)?),
        EmailProvider::Smtp => Box::new(Smtp::load(env, aws, from).await?),
    }))
}

async fn whatsapp(env: &Env, aws: &SdkConfig) -> Result<Provider, SettingError> {
    let Some(provider) = WhatsappProvider::read(env)? else { return Ok(None) };
    let token = provider.token(env, aws).await?.ok_or_else(|| setting::missing(WHATSAPP_TOKEN))?;
    Ok(Some(match provider {
        WhatsappProvider::MetaCloud => Box::new(Meta::load(env, token)?),
        WhatsappProvider::Twilio => Box::new(Twilio::for_whatsapp(env, token)?),
    }))
}

#[async_trait]
impl Sender for Providers {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let (provider, needs) = match message.channel {
            Channel::Sms => (&self.sms, "SMS_PROVIDER"),
            Channel::Email => (&self.email, "EMAIL_FROM"),
            Channel::Whatsapp => (&self.whatsapp, "WHATSAPP_PROVIDER"),
        };
        let provider = provider.as_ref().ok_or_else(|| SendFailure::provider(setting::missing(needs)))?;
        let too_slow =
            |_| FailureKind::NoAnswer.because(format!("no answer in {} ms", self.time_limit.as_millis()));
        tokio::time::timeout(self.time_limit, provider.send(message)).await.map_err(too_slow)?
    }

    fn sends_email(&self) -> bool {
        self.email.is_some()
    }

    async fn create_identity(&self, domain: &str) -> Result<Dkim> {
        self.email()?.create_identity(domain).await
    }

    async fn is_identity_verified(&self, domain: &str) -> Result<bool> {
        self.email()?.is_identity_verified(domain).await
    }
}

fn render(message: &Message) -> Result<Rendered, SendFailure> {
    message.render().map_err(|error: Error| SendFailure::provider(error.cause().unwrap_or("no wording")))
}

/// What fills a WhatsApp authentication template, whose other words are fixed.
fn template_code(message: &Message) -> Result<&CodeContent, SendFailure> {
    match &message.content {
        Content::Code(content) => Ok(content),
        _ => Err(SendFailure::provider("WhatsApp carries only codes")),
    }
}

/// Judges a refusal whose code says nothing that we know.
fn kind_by_status(status: u16) -> FailureKind {
    match status {
        // A server that broke, or a gateway that lost it, may have sent the message first.
        500..=502 | 504.. => FailureKind::NoAnswer,
        _ => FailureKind::Provider,
    }
}
