//! Email through Amazon SES v2.

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_config::retry::RetryConfig;
use aws_config::timeout::TimeoutConfig;
use aws_sdk_sesv2::error::{BuildError, ProvideErrorMetadata};
use aws_sdk_sesv2::types::{Body, Content, Destination, EmailContent, MessageHeader, MessageTag};
use aws_sdk_sesv2::{Client, config, types};
use data_encoding::BASE64;

use super::{aws, render, ses_identity, setting};
use crate::Result;
use crate::base::input::Email;
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::Message;
use crate::messaging::render::Rendered;
use crate::messaging::report::MessageRef;
use crate::messaging::sender::{SendFailure, Sender};
use crate::model::vendor::Dkim;

/// Refusals that a sender address can cause.
const SENDER_REFUSED: [&str; 2] = ["MessageRejected", "MailFromDomainNotVerifiedException"];

/// SES hands a message's tags back in its events. This one names the message and its vendor.
pub(crate) const MESSAGE_TAG: &str = "regulars-message";
/// The vendor alone, for an operator's own reports.
const VENDOR_TAG: &str = "regulars-vendor";

pub(super) struct Ses {
    client: Client,
    from: Email,
    /// Without one, SES publishes no events.
    configuration_set: Option<String>,
}

impl Ses {
    pub fn load(env: &Env, aws: &SdkConfig, from: Email) -> Result<Self, SettingError> {
        let (time_limit, configuration_set) = (setting::time_limit(env)?, env.get("SES_CONFIGURATION_SET"));
        let config = config::Builder::from(aws)
            .retry_config(RetryConfig::disabled())
            .timeout_config(TimeoutConfig::builder().operation_timeout(time_limit).build());
        Ok(Self { client: Client::from_conf(config.build()), from, configuration_set })
    }
}

#[async_trait]
impl Sender for Ses {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let content = content(render(message)?).map_err(SendFailure::provider)?;
        let tags = self.configuration_set.as_ref().map(|_| tags(message));
        let tags = tags.transpose().map_err(SendFailure::provider)?;
        let send_from = |address: &Email| {
            (self.client.send_email())
                .from_email_address(mailbox(&message.brand.one_line_name(), address))
                .destination(Destination::builder().to_addresses(message.to.as_str()).build())
                .content(content.clone())
                .set_configuration_set_name(self.configuration_set.clone())
                .set_email_tags(tags.clone())
                .send()
        };
        let own_address = message.brand.address.as_ref();
        let mut outcome = send_from(own_address.unwrap_or(&self.from)).await;
        let refusal = outcome.as_ref().err().and_then(|error| error.code());
        if own_address.is_some() && refusal.is_some_and(|code| SENDER_REFUSED.contains(&code)) {
            // Nothing was sent, and a vendor's lapsed DNS records must not lock its members out.
            tracing::warn!(refusal, "SES refused a vendor's own sender address");
            outcome = send_from(&self.from).await;
        }
        // The recipient's address is the one part of a request that a caller chooses.
        outcome
            .map(drop)
            .map_err(|error| aws::failure("SES", &error, error.code() == Some("BadRequestException")))
    }

    async fn create_identity(&self, domain: &str) -> Result<Dkim> {
        ses_identity::create(&self.client, domain).await
    }

    async fn is_identity_verified(&self, domain: &str) -> Result<bool> {
        ses_identity::is_verified(&self.client, domain).await
    }
}

fn tags(message: &Message) -> Result<Vec<MessageTag>, BuildError> {
    let vendor = message.brand.vendor_id.map_or_else(|| "platform".to_owned(), |vendor| vendor.to_string());
    let tags = [(VENDOR_TAG, vendor), (MESSAGE_TAG, MessageRef::from(message).to_string())];
    tags.into_iter().map(|(name, value)| MessageTag::builder().name(name).value(value).build()).collect()
}

fn content(rendered: Rendered) -> Result<EmailContent, BuildError> {
    let utf8 = |text: String| Content::builder().charset("UTF-8").data(text).build();
    let body = Body::builder().text(utf8(rendered.text)?).set_html(rendered.html.map(utf8).transpose()?);
    let email = types::Message::builder()
        .subject(utf8(rendered.subject.unwrap_or_default())?)
        .headers(MessageHeader::builder().name("Auto-Submitted").value("auto-generated").build()?)
        .body(body.build());
    Ok(EmailContent::builder().simple(email.build()).build())
}

/// SES takes only ASCII here, so any name but a plain one goes as RFC 2047 words.
fn mailbox(name: &str, address: &Email) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || " -.,'&!".contains(c)) {
        return format!("\"{name}\" <{}>", address.as_str());
    }
    // Eleven characters are at most 44 bytes, which keeps a word within its limit of 75.
    let word =
        |chunk: &[char]| format!("=?UTF-8?B?{}?= ", BASE64.encode(String::from_iter(chunk).as_bytes()));
    let words: String = name.chars().collect::<Vec<_>>().chunks(11).map(word).collect();
    format!("{words}<{}>", address.as_str())
}
