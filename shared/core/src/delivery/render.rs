//! The words of a message.

use super::{Channel, Content, Message, Notice};
use crate::Result;

pub struct Rendered {
    /// Email only.
    pub subject: Option<String>,
    pub text: String,
    /// Email only.
    pub html: Option<String>,
}

impl Message {
    pub fn render(&self) -> Result<Rendered> {
        let name = &self.brand.name;
        let text = match &self.content {
            Content::Code(content) => {
                let (code, minutes) = (content.code.expose(), content.minutes);
                let unit = if minutes == 1 { "minute" } else { "minutes" };
                let mut text =
                    format!("Your {name} verification code is: {code}. It expires in {minutes} {unit}.");
                text.extend(content.link.as_ref().map(|link| format!("\n{}", link.url)));
                let host = content.page_host.as_ref().filter(|_| self.channel == Channel::Sms);
                text.extend(host.map(|host| format!("\n\n@{host} #{code}")));
                text
            }
            Content::Notice(notice) => {
                let what = match notice {
                    Notice::PhoneChanged => "phone number",
                    Notice::EmailChanged => "email address",
                    Notice::PasswordChanged => "password",
                };
                format!("The {what} on your {name} account was changed. If this was not you, contact {name}.")
            }
        };
        Ok(Rendered { subject: (self.channel == Channel::Email).then(|| name.clone()), text, html: None })
    }
}
