//! The installation's settings, read once at start. A bad value stops the start and names itself.

use std::fmt::Display;
use std::net::IpAddr;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use crate::base::channel::Channel;
use crate::base::input::{Contact, in_range, text};
use crate::base::tables::TableNames;

#[derive(Debug, thiserror::Error)]
#[error("{name}: {problem}")]
pub struct SettingError {
    pub name: String,
    pub problem: String,
}

impl SettingError {
    pub fn new(name: &str, problem: impl Display) -> Self {
        Self { name: name.to_owned(), problem: problem.to_string() }
    }
}

type Lookup = dyn Fn(&str) -> Option<String> + Send + Sync;

/// Where settings come from: the process environment, or anything else that maps names to values.
#[derive(Clone)]
pub struct Env(Arc<Lookup>);

impl Env {
    pub fn new(lookup: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self(Arc::new(lookup))
    }

    pub fn process() -> Self {
        Self::new(|name| std::env::var(name).ok())
    }

    /// The same settings, with a value for one that is not set.
    pub fn or(self, name: &'static str, value: String) -> Self {
        Self::new(move |asked| self.get(asked).or_else(|| (asked == name).then(|| value.clone())))
    }

    /// An empty value counts as unset, which is how a stack passes a parameter left blank.
    pub fn get(&self, name: &str) -> Option<String> {
        tracing::debug!(setting = name, "reading a setting");
        (self.0)(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
    }

    pub fn require(&self, name: &str) -> Result<String, SettingError> {
        self.get(name).ok_or_else(|| SettingError::new(name, "is not set"))
    }

    pub fn parse<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, SettingError> {
        let parse = |value: String| {
            value.parse().map_err(|error| SettingError::new(name, format!("cannot read {value:?}: {error}")))
        };
        self.get(name).map(parse).transpose()
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let value = self.get(name).unwrap_or_default();
        value.split(',').map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect()
    }
}

/// The address is a secret, so a refusal does not quote it.
fn webhook(env: &Env, name: &str) -> Result<Option<Url>, SettingError> {
    let parse = |value: String| {
        let url = Url::parse(&value).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        url.ok_or_else(|| SettingError::new(name, "expected an address that begins with https://"))
    };
    env.get(name).map(parse).transpose()
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub tables: TableNames,
    /// What owners and admins know the installation as.
    pub platform_name: String,
    /// A Slack-compatible webhook that hears of sign-ups from throwaway addresses.
    pub sign_up_alert_webhook: Option<Url>,
    pub cooldown_minutes_default: u32,
    /// The installation's own address. Links in messages are built from it.
    pub public_url: Option<Url>,
    /// What a vendor's domain must point to, where that is not the host of `public_url`.
    pub(crate) vendor_domain_target: Option<String>,
    /// Origins whose pages may call the API for any vendor.
    pub cors_allowed_origins: Vec<String>,
    pub whatsapp_configured: bool,
    /// True until the app is given a sender that has no email provider. A stack cannot be deployed without one.
    pub(crate) email_configured: bool,
    /// Each is set where the operator has credentials for that wallet.
    pub(crate) apple_pass_type: Option<String>,
    pub(crate) google_wallet_issuer: Option<String>,
    /// Lets webhooks and the checks of domains reach this machine, to try them while developing.
    pub webhooks_allow_loopback: bool,
    /// For all vendors together.
    pub budgets: Budgets,
    /// How many keys the waiting jobs are listed under. It may be raised, never lowered.
    pub job_lists: u32,
}

impl Settings {
    pub fn read(env: &Env) -> Result<Self, SettingError> {
        let public_url: Option<Url> = env.parse("PUBLIC_URL")?;
        if public_url
            .as_ref()
            .is_some_and(|url| !matches!(url.scheme(), "http" | "https") || url.path() != "/")
        {
            return Err(SettingError::new(
                "PUBLIC_URL",
                "expected an address like https://cards.example.com",
            ));
        }
        Ok(Self {
            tables: TableNames::read(env),
            platform_name: text::optional_line("PLATFORM_NAME", env.get("PLATFORM_NAME").as_deref(), 60)
                .map_err(|problem| SettingError::new("PLATFORM_NAME", problem))?
                .unwrap_or_else(|| "Regulars".to_owned()),
            sign_up_alert_webhook: webhook(env, "SIGN_UP_ALERT_WEBHOOK_URL")?,
            cooldown_minutes_default: env.parse("COOLDOWN_MINUTES_DEFAULT")?.unwrap_or(30),
            public_url,
            vendor_domain_target: env.get("VENDOR_DOMAIN_TARGET"),
            cors_allowed_origins: env.list("CORS_ALLOWED_ORIGIN"),
            whatsapp_configured: env.get("WHATSAPP_PROVIDER").is_some(),
            email_configured: true,
            apple_pass_type: env.get("APPLE_PASS_TYPE_ID"),
            google_wallet_issuer: env.get("GOOGLE_WALLET_ISSUER_ID"),
            webhooks_allow_loopback: env.parse("WEBHOOKS_ALLOW_LOOPBACK")?.unwrap_or(false),
            budgets: Budgets {
                phone_messages: env.parse("DAILY_PHONE_MESSAGE_BUDGET")?.unwrap_or(5_000),
                emails: env.parse("DAILY_EMAIL_BUDGET")?.unwrap_or(50_000),
            },
            job_lists: in_range("JOB_LISTS", env.parse("JOB_LISTS")?.unwrap_or(4), 4..=256)
                .map_err(|problem| SettingError::new("JOB_LISTS", problem))?,
        })
    }

    pub(crate) fn has_provider(&self, channel: Channel) -> bool {
        match channel {
            Channel::Sms => true,
            Channel::Whatsapp => self.whatsapp_configured,
            Channel::Email => self.email_configured,
        }
    }

    /// False for hosts that no vendor can own, which saves looking them up.
    pub(crate) fn may_be_vendor_domain(&self, host: &str) -> bool {
        let own = self.public_url.as_ref().and_then(Url::host_str) == Some(host);
        !own && host.contains('.') && host.parse::<IpAddr>().is_err()
    }
}

/// Messages a day. Phones and email are apart, so that a flood of the cheap kind cannot stop the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Budgets {
    pub phone_messages: u32,
    pub emails: u32,
}

impl Budgets {
    pub(crate) fn of(self, kind: BudgetKind) -> u32 {
        match kind {
            BudgetKind::PhoneMessages => self.phone_messages,
            BudgetKind::Emails => self.emails,
        }
    }
}

/// One of the two [`Budgets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BudgetKind {
    PhoneMessages,
    Emails,
}

impl From<&Contact> for BudgetKind {
    fn from(contact: &Contact) -> Self {
        match contact {
            Contact::Phone(_) => Self::PhoneMessages,
            Contact::Email(_) => Self::Emails,
        }
    }
}

impl TableNames {
    pub fn read(env: &Env) -> Self {
        Self { prefix: env.get("TABLE_PREFIX").unwrap_or_else(|| "regulars".to_owned()) }
    }
}
