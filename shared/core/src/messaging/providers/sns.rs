//! SMS through Amazon SNS.

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_config::retry::RetryConfig;
use aws_sdk_sns::error::ProvideErrorMetadata;
use aws_sdk_sns::types::MessageAttributeValue;
use aws_sdk_sns::{Client, config};

use super::setting::{checked, is_number};
use super::{aws, render};
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::Message;
use crate::messaging::sender::{SendFailure, Sender};

pub(super) struct Sns {
    client: Client,
    /// Name, data type and value.
    attributes: Vec<(&'static str, &'static str, String)>,
}

impl Sns {
    pub fn load(env: &Env, aws: &SdkConfig) -> Result<Self, SettingError> {
        let sender_id =
            checked(env, "SNS_SENDER_ID", "up to 11 letters, digits or hyphens, with a letter", |id| {
                id.len() <= 11
                    && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
                    && id.bytes().any(|byte| byte.is_ascii_alphabetic())
            })?;
        let number = checked(env, "SNS_ORIGINATION_NUMBER", "a number like +12025550100", is_number)?;
        let price = checked(env, "SNS_MAX_PRICE", "US dollars, like 0.10", |price| {
            price.parse().is_ok_and(|dollars: f64| dollars.is_finite() && dollars > 0.0)
        })?;
        let attributes = [
            ("AWS.SNS.SMS.SMSType", "String", Some("Transactional".to_owned())),
            ("AWS.SNS.SMS.SenderID", "String", sender_id),
            ("AWS.MM.SMS.OriginationNumber", "String", number),
            ("AWS.SNS.SMS.MaxPrice", "Number", price),
        ];
        Ok(Self {
            client: Client::from_conf(
                config::Builder::from(aws).retry_config(RetryConfig::disabled()).build(),
            ),
            attributes: attributes
                .into_iter()
                .filter_map(|(name, kind, value)| Some((name, kind, value?)))
                .collect(),
        })
    }
}

#[async_trait]
impl Sender for Sns {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let mut request =
            self.client.publish().phone_number(message.to.as_str()).message(render(message)?.text);
        for (name, kind, value) in &self.attributes {
            let attribute = MessageAttributeValue::builder().data_type(*kind).string_value(value).build();
            request = request.message_attributes(*name, attribute.map_err(SendFailure::provider)?);
        }
        request.send().await.map(drop).map_err(|error| {
            // One code covers every parameter, and only the text says which.
            let is_about_recipient = error.code() == Some("InvalidParameter")
                && error.message().is_some_and(|text| text.contains("PhoneNumber"));
            aws::failure("SNS", &error, is_about_recipient)
        })
    }
}
