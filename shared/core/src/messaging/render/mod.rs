//! The words of a message. A vendor's name is only ever text inside a line.

mod email;
mod sms;
mod wording;

use wording::Wording;

use crate::Result;
use crate::base::channel::Channel;
use crate::messaging::message::Message;

pub struct Rendered {
    /// Email only.
    pub subject: Option<String>,
    pub text: String,
    /// Email only.
    pub html: Option<String>,
}

impl Message {
    /// WhatsApp shows its template's fixed words, so for that channel the text is only a likeness.
    pub fn render(&self) -> Result<Rendered> {
        let wording = Wording::of(self.language)?;
        match self.channel {
            Channel::Email => email::render(self, &wording),
            Channel::Sms | Channel::Whatsapp => {
                Ok(Rendered { subject: None, text: sms::render(self, &wording), html: None })
            }
        }
    }
}
