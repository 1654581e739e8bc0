//! Reading the providers' settings.

use std::net::IpAddr;
use std::time::Duration;

use aws_config::SdkConfig;
use url::Url;

use super::AUTH_TOKEN;
use crate::base::input::Email;
use crate::base::language::Language;
use crate::base::secrets::read_secret;
use crate::base::settings::{Env, SettingError};

pub(super) const WHATSAPP_TOKEN: &str = "WHATSAPP_API_TOKEN";
pub(super) const WHATSAPP_BASE_URL: &str = "WHATSAPP_API_BASE_URL";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SmsProvider {
    Sns,
    Twilio,
}

impl SmsProvider {
    pub fn read(env: &Env) -> Result<Self, SettingError> {
        Ok(choice(env, "SMS_PROVIDER", &[("SNS", Self::Sns), ("TWILIO", Self::Twilio)])?.unwrap_or(Self::Sns))
    }
}

#[derive(Clone, Copy)]
pub(super) enum EmailProvider {
    Ses,
    Smtp,
}

impl EmailProvider {
    /// With the installation's address. `None` where nothing about email is set.
    pub fn read(env: &Env) -> Result<Option<(Self, Email)>, SettingError> {
        let chosen = choice(env, "EMAIL_PROVIDER", &[("SES", Self::Ses), ("SMTP", Self::Smtp)])?;
        if chosen.is_none() && env.get("EMAIL_FROM").is_none() {
            return Ok(None);
        }
        let from = Email::parse(&env.require("EMAIL_FROM")?);
        Ok(Some((chosen.unwrap_or(Self::Ses), from.map_err(|error| SettingError::new("EMAIL_FROM", error))?)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WhatsappProvider {
    MetaCloud,
    Twilio,
}

impl WhatsappProvider {
    pub fn read(env: &Env) -> Result<Option<Self>, SettingError> {
        choice(env, "WHATSAPP_PROVIDER", &[("META_CLOUD", Self::MetaCloud), ("TWILIO", Self::Twilio)])
    }

    pub async fn token(self, env: &Env, aws: &SdkConfig) -> Result<Option<String>, SettingError> {
        match secret(WHATSAPP_TOKEN, env, aws).await? {
            None if self == Self::Twilio => secret(AUTH_TOKEN, env, aws).await,
            token => Ok(token),
        }
    }
}

pub(super) fn missing(name: &str) -> SettingError {
    SettingError::new(name, "is not set")
}

/// A secret pasted into Secrets Manager often ends in a line break.
pub(crate) async fn secret(name: &str, env: &Env, aws: &SdkConfig) -> Result<Option<String>, SettingError> {
    let value = read_secret(name, env, aws).await?;
    Ok(value.map(|value| value.trim().to_owned()).filter(|value| !value.is_empty()))
}

pub(super) async fn require_secret(name: &str, env: &Env, aws: &SdkConfig) -> Result<String, SettingError> {
    secret(name, env, aws).await?.ok_or_else(|| missing(name))
}

pub(super) fn choice<T: Copy>(
    env: &Env,
    name: &str,
    options: &[(&str, T)],
) -> Result<Option<T>, SettingError> {
    let Some(value) = env.get(name) else { return Ok(None) };
    let chosen = options.iter().find(|(option, _)| option.eq_ignore_ascii_case(&value));
    chosen.map(|(_, chosen)| Some(*chosen)).ok_or_else(|| {
        let names: Vec<_> = options.iter().map(|(option, _)| *option).collect();
        SettingError::new(name, format!("expected {}, not {value:?}", names.join(" or ")))
    })
}

/// The value, if there is one. It is not quoted in the error, in case a secret was put in the wrong place.
pub(super) fn checked(
    env: &Env,
    name: &str,
    expected: &str,
    is_valid: impl Fn(&str) -> bool,
) -> Result<Option<String>, SettingError> {
    match env.get(name) {
        Some(value) if !is_valid(&value) => Err(SettingError::new(name, format!("expected {expected}"))),
        value => Ok(value),
    }
}

pub(super) fn required(
    env: &Env,
    name: &str,
    expected: &str,
    is_valid: impl Fn(&str) -> bool,
) -> Result<String, SettingError> {
    checked(env, name, expected, is_valid)?.ok_or_else(|| missing(name))
}

pub(super) fn time_limit(env: &Env) -> Result<Duration, SettingError> {
    const NAME: &str = "SEND_TIMEOUT_MS";
    // A send and its fallback must both fit in one request.
    match env.parse(NAME)?.unwrap_or(5_000) {
        millis @ 1..=10_000 => Ok(Duration::from_millis(millis)),
        _ => Err(SettingError::new(NAME, "expected 1 to 10000")),
    }
}

/// Requests carry a token, so plain HTTP is for this machine only.
pub(crate) fn base_url(env: &Env, name: &str, default: &str) -> Result<Url, SettingError> {
    let is_safe = |url: &Url| {
        url.scheme() == "https" || (url.scheme() == "http" && url.host_str().is_some_and(is_loopback))
    };
    let url = Url::parse(env.get(name).as_deref().unwrap_or(default)).ok();
    url.filter(|url| is_safe(url) && url.query().is_none() && url.fragment().is_none())
        .ok_or_else(|| SettingError::new(name, format!("expected an https address like {default}")))
}

pub(super) fn is_loopback(host: &str) -> bool {
    host == "localhost" || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A long number with its `+`, or a short code.
pub(super) fn is_number(text: &str) -> bool {
    is_digits(text.strip_prefix('+').unwrap_or(text))
}

/// What a provider calls a template in each language that it has been approved in.
pub(super) struct ByLanguage {
    first: String,
    all: Vec<(String, String)>,
}

impl ByLanguage {
    /// From pairs of a language, such as `pt_BR`, and a value.
    pub fn new(all: Vec<(String, String)>) -> Option<Self> {
        Some(Self { first: all.first()?.1.clone(), all })
    }

    /// A language without a template gets the first one listed.
    pub fn get(&self, language: Language) -> &str {
        let found = self.all.iter().find(|(tag, _)| tag.split('_').next() == Some(language.as_str()));
        found.map_or(&self.first, |(_, value)| value)
    }
}

pub(super) fn is_language(tag: &str) -> bool {
    let (language, region) = tag.split_once('_').unwrap_or((tag, ""));
    (2..=3).contains(&language.len())
        && language.bytes().all(|byte| byte.is_ascii_lowercase())
        && region.bytes().all(|byte| byte.is_ascii_uppercase())
}
