//! What stands between an installation and its first message. Nothing here sends one.

mod number;
pub(super) mod ses;
pub(super) mod sns;

use std::error::Error;
use std::iter::successors;
use std::time::Duration;

use aws_config::SdkConfig;
use aws_config::retry::RetryConfig;
use aws_config::timeout::TimeoutConfig;
use aws_sdk_sns::error::ProvideErrorMetadata;

use super::setting::{EmailProvider, missing, time_limit};
use super::smtp::Smtp;
use super::{SmsProvider, WhatsappProvider, email, sms, whatsapp};
use crate::base::channel::Channel;
use crate::base::settings::{Env, SettingError};

pub enum Finding {
    Fine(String),
    /// Messages go out, but something deserves a look.
    Warning {
        what: String,
        fix: String,
    },
    /// Some or all messages will not arrive, or it could not be told.
    Problem {
        what: String,
        fix: String,
    },
}

impl Finding {
    pub fn warning(what: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::Warning { what: what.into(), fix: fix.into() }
    }

    fn problem(what: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::Problem { what: what.into(), fix: fix.into() }
    }

    fn unanswered(action: &str, error: &(impl ProvideErrorMetadata + Error + 'static)) -> Self {
        let cause = match error.code() {
            Some(code) => format!("{code}: {}", error.message().unwrap_or_default()),
            None => {
                let causes = successors(Some(error as &dyn Error), |&error| error.source());
                causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
            }
        };
        Self::unanswered_because(action, &cause)
    }

    fn unanswered_because(action: &str, cause: &str) -> Self {
        Self::problem(
            format!("AWS did not answer {action}: {cause}"),
            format!("Run this where AWS can be reached, with credentials that are allowed {action}."),
        )
    }
}

impl From<SettingError> for Finding {
    fn from(error: SettingError) -> Self {
        let fix = format!("Set {} in the environment, or as the stack's parameter, and restart.", error.name);
        Self::problem(error.to_string(), fix)
    }
}

/// Loads the channel's provider as a start would, and asks SNS or SES about the account.
pub async fn examine(channel: Channel, env: &Env, aws: &SdkConfig) -> Vec<Finding> {
    // SES answers one such question a second.
    let retries = RetryConfig::standard().with_max_attempts(4).with_initial_backoff(Duration::from_secs(1));
    let timeouts = TimeoutConfig::builder().operation_timeout(Duration::from_secs(20)).build();
    let aws = aws.to_builder().retry_config(retries).timeout_config(timeouts).build();
    findings(channel, env, &aws).await.unwrap_or_else(|error| vec![error.into()])
}

async fn findings(channel: Channel, env: &Env, aws: &SdkConfig) -> Result<Vec<Finding>, SettingError> {
    let region = aws.region().map(ToString::to_string).filter(|region| !region.is_empty());
    let region = || region.clone().ok_or_else(|| missing("AWS_REGION"));
    let settings_only = |provider: &str| {
        vec![Finding::Fine(format!("The settings for {provider} are complete. They were not tried."))]
    };
    time_limit(env)?;
    Ok(match channel {
        Channel::Sms => {
            sms(env, aws).await?;
            match SmsProvider::read(env)? {
                SmsProvider::Sns => sns::examine(env, aws, &region()?).await,
                SmsProvider::Twilio => settings_only("Twilio"),
            }
        }
        Channel::Email => {
            let (provider, from) = EmailProvider::read(env)?.ok_or_else(|| missing("EMAIL_FROM"))?;
            email(env, aws).await?;
            match provider {
                EmailProvider::Ses => ses::examine(&from, aws, &region()?).await,
                EmailProvider::Smtp => vec![try_smtp(&Smtp::load(env, aws, from).await?).await],
            }
        }
        Channel::Whatsapp => {
            whatsapp(env, aws).await?;
            match WhatsappProvider::read(env)? {
                Some(WhatsappProvider::MetaCloud) => settings_only("Meta"),
                Some(WhatsappProvider::Twilio) => settings_only("Twilio"),
                None => vec![Finding::Fine("It is switched off.".to_owned())],
            }
        }
    })
}

/// A failure is only a warning, since a stack may reach a server that the operator's machine cannot.
async fn try_smtp(smtp: &Smtp) -> Finding {
    let cause = match tokio::time::timeout(Duration::from_secs(10), smtp.try_connecting()).await {
        Ok(Ok(())) => {
            return Finding::Fine(
                "The settings for SMTP are complete, and the server accepts them.".to_owned(),
            );
        }
        Ok(Err(failure)) => failure.cause,
        Err(_) => "no answer in 10 seconds".to_owned(),
    };
    Finding::warning(
        format!("The settings for SMTP are complete, but they do not work from here ({cause})."),
        "Check SMTP_HOST, SMTP_PORT, SMTP_TLS, SMTP_USERNAME and SMTP_PASSWORD. Until they work, no email is sent.",
    )
}
