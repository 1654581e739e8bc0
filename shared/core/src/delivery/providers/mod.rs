//! The services that carry messages.

mod ses_identity;

use async_trait::async_trait;
use aws_sdk_sesv2::types::{Body, Content, Destination, EmailContent};
use aws_sdk_sns::error::ProvideErrorMetadata;
use aws_sdk_sns::types::MessageAttributeValue;

use super::{Channel, Dkim, FailureKind, Message, Rendered, SendFailure, Sender};
use crate::settings::{Env, SettingError};

pub struct Providers {
    sns: aws_sdk_sns::Client,
    ses: aws_sdk_sesv2::Client,
    email_from: Option<String>,
}

impl Providers {
    pub async fn load(env: &Env, aws: &aws_config::SdkConfig) -> Result<Self, SettingError> {
        Ok(Self {
            sns: aws_sdk_sns::Client::new(aws),
            ses: aws_sdk_sesv2::Client::new(aws),
            email_from: env.get("EMAIL_FROM"),
        })
    }

    async fn sms(&self, to: &str, rendered: Rendered) -> Result<(), SendFailure> {
        let kind = MessageAttributeValue::builder().data_type("String").string_value("Transactional").build();
        let request = self.sns.publish().phone_number(to).message(rendered.text);
        let request = request.message_attributes("AWS.SNS.SMS.SMSType", kind.map_err(refused)?);
        request.send().await.map(drop).map_err(|error| refused(error.code().unwrap_or("SNS did not answer")))
    }

    async fn email(&self, to: &str, rendered: Rendered) -> Result<(), SendFailure> {
        let content = |text: String| Content::builder().charset("UTF-8").data(text).build().map_err(refused);
        let email = aws_sdk_sesv2::types::Message::builder()
            .subject(content(rendered.subject.unwrap_or_default())?)
            .body(Body::builder().text(content(rendered.text)?).build());
        let request = (self.ses.send_email())
            .from_email_address(self.email_from.as_ref().ok_or_else(|| refused("EMAIL_FROM is not set"))?)
            .destination(Destination::builder().to_addresses(to).build())
            .content(EmailContent::builder().simple(email.build()).build());
        request.send().await.map(drop).map_err(|error| refused(error.code().unwrap_or("SES did not answer")))
    }
}

#[async_trait]
impl Sender for Providers {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let rendered = message.render().map_err(refused)?;
        match message.channel {
            Channel::Sms => self.sms(message.to.as_str(), rendered).await,
            Channel::Email => self.email(message.to.as_str(), rendered).await,
            Channel::Whatsapp => Err(refused("no WhatsApp provider is available")),
        }
    }

    async fn create_identity(&self, domain: &str) -> crate::Result<Dkim> {
        ses_identity::create(&self.ses, domain).await
    }

    async fn is_identity_verified(&self, domain: &str) -> crate::Result<bool> {
        ses_identity::is_verified(&self.ses, domain).await
    }
}

fn refused(cause: impl ToString) -> SendFailure {
    SendFailure { kind: FailureKind::Provider, cause: cause.to_string() }
}
