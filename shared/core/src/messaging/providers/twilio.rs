//! SMS and WhatsApp through Twilio's Messages API.

use async_trait::async_trait;
use serde_json::json;
use url::Url;

use super::http::{Endpoint, ErrorCodes};
use super::setting::{ByLanguage, WHATSAPP_BASE_URL, base_url, is_language, is_number, required};
use super::{render, template_code};
use crate::base::channel::Channel;
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::{Content, Message};
use crate::messaging::report::MessageRef;
use crate::messaging::sender::{SendFailure, Sender};

pub(crate) const AUTH_TOKEN: &str = "TWILIO_AUTH_TOKEN";
const API: &str = "https://api.twilio.com";
const LONGEST_VALIDITY_SECONDS: u64 = 36_000;
const ERRORS: ErrorCodes = ErrorCodes {
    pointers: &["/code", "/error_code"],
    // Bad number, country switched off, not verified for a trial, opted out, no route, not a mobile, and
    // twice no WhatsApp.
    of_recipient: &[21211, 21408, 21608, 21610, 21612, 21614, 63003, 63024],
};

pub(super) struct Twilio {
    endpoint: Endpoint,
    account: String,
    token: String,
    from: String,
    /// For WhatsApp only.
    templates: Option<ByLanguage>,
    public_url: Option<Url>,
}

impl Twilio {
    pub fn for_sms(env: &Env, token: String) -> Result<Self, SettingError> {
        let from =
            required(env, "TWILIO_SMS_FROM", "a number, a sender id or a messaging service", |from| {
                let is_name =
                    from.len() <= 11 && from.chars().all(|c| c.is_ascii_alphanumeric() || " -_&".contains(c));
                is_number(from) || is_name || is_sid("MG", from)
            })?;
        Self::new(env, "TWILIO_API_BASE_URL", token, from, None)
    }

    pub fn for_whatsapp(env: &Env, token: String) -> Result<Self, SettingError> {
        let from = required(
            env,
            "TWILIO_WHATSAPP_FROM",
            "a number like +12025550100, or a messaging service",
            |from| is_number(from.trim_start_matches("whatsapp:")) || is_sid("MG", from),
        )?;
        let from = from.trim_start_matches("whatsapp:").to_owned();
        Self::new(env, WHATSAPP_BASE_URL, token, from, Some(templates(env)?))
    }

    fn new(
        env: &Env,
        base_setting: &str,
        token: String,
        from: String,
        templates: Option<ByLanguage>,
    ) -> Result<Self, SettingError> {
        let account =
            required(env, "TWILIO_ACCOUNT_SID", "an id that begins with AC", |sid| is_sid("AC", sid))?;
        let path = ["2010-04-01", "Accounts", &account, "Messages.json"];
        let endpoint = Endpoint::new("Twilio", base_url(env, base_setting, API)?, &path);
        // Twilio refuses a whole message whose callback address it could never reach.
        let public_url = env.parse::<Url>("PUBLIC_URL")?.filter(|url| url.scheme() == "https");
        Ok(Self { endpoint, account, token, from, templates, public_url })
    }

    fn form(&self, message: &Message) -> Result<Vec<(&'static str, String)>, SendFailure> {
        let prefix = if self.templates.is_some() { "whatsapp:" } else { "" };
        let mut form = vec![("To", format!("{prefix}{}", message.to.as_str()))];
        form.push(if is_sid("MG", &self.from) {
            ("MessagingServiceSid", self.from.clone())
        } else {
            ("From", format!("{prefix}{}", self.from))
        });
        match &self.templates {
            Some(templates) => form.extend([
                ("ContentSid", templates.get(message.language).to_owned()),
                ("ContentVariables", json!({"1": template_code(message)?.code.expose()}).to_string()),
            ]),
            None => form.push(("Body", render(message)?.text)),
        }
        if let Content::Code(content) = &message.content {
            let seconds = content.minutes.saturating_mul(60).clamp(1, LONGEST_VALIDITY_SECONDS);
            form.push(("ValidityPeriod", seconds.to_string()));
        }
        if let Some(public_url) = &self.public_url {
            form.push(("StatusCallback", callback_url(public_url, message.channel, message.into()).into()));
        }
        Ok(form)
    }
}

/// Twilio signs this address along with its report, which ties the report to one vendor's message.
pub(crate) fn callback_url(public_url: &Url, channel: Channel, message: MessageRef) -> Url {
    let mut url = public_url.clone();
    url.set_path(&format!("/api/v1/callbacks/twilio/{}/{message}", channel.as_str()));
    url
}

fn is_sid(prefix: &str, text: &str) -> bool {
    text.len() > 11 && text.starts_with(prefix) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn templates(env: &Env) -> Result<ByLanguage, SettingError> {
    const NAME: &str = "TWILIO_CONTENT_SIDS";
    env.require(NAME)?;
    let pair = |entry: &String| {
        let (language, sid) = entry.split_once('=').unwrap_or(("en", entry));
        (is_language(language) && is_sid("HX", sid)).then(|| (language.to_owned(), sid.to_owned()))
    };
    let pairs: Option<Vec<_>> = env.list(NAME).iter().map(pair).collect();
    pairs
        .and_then(ByLanguage::new)
        .ok_or_else(|| SettingError::new(NAME, "expected a list like en=HX...,es=HX..."))
}

#[async_trait]
impl Sender for Twilio {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let form = self.form(message)?;
        self.endpoint
            .post(&ERRORS, |request| request.basic_auth(&self.account, Some(&self.token)).form(&form))
            .await
    }
}
