//! Messages and their providers.

mod aws;
mod binaries;
mod bounces;
mod callbacks;
mod fallback;
mod health;
pub mod loopback;
mod meta;
mod opt_out;
mod reputation;
mod settings;
mod smtp;
mod twilio;
mod wording;

use regulars_core::base::channel::Channel;
use regulars_core::base::ids::{MessageId, VendorId};
use regulars_core::base::input::{Code, Contact, Email, Phone};
use regulars_core::base::language::Language;
use regulars_core::messaging::message::{Brand, CodeContent, CodePurpose, Content, LinkContent, Message};

/// This area's operations that anyone may call.
pub const PUBLIC: &[&str] = &["confirm_meta_webhook", "receive_meta_statuses", "receive_twilio_status"];

const PHONE: &str = "+27821234567";
const EMAIL: &str = "ana@example.com";
const CODE: &str = "048213";
const LINK: &str = "https://cards.example.com/v/acme/login/verify#token";
const SIGN_IN_SMS: &str =
    "Your Acme verification code is: 048213. It expires in 5 minutes.\n\n@cards.example.com #048213";

fn code(purpose: CodePurpose, link_minutes: Option<u64>) -> Content {
    Content::Code(CodeContent {
        purpose,
        code: Code::parse(CODE).unwrap(),
        minutes: 5,
        link: link_minutes.map(|minutes| LinkContent { url: LINK.to_owned(), minutes }),
        page_host: Some("cards.example.com".to_owned()),
        own: Default::default(),
    })
}

/// An English sign-in code from a vendor of this name.
fn message_from(name: &str, channel: Channel) -> Message {
    let color = "#0369a1".to_owned().try_into().unwrap();
    Message {
        id: MessageId::random(),
        brand: Brand { vendor_id: Some(VendorId::random()), name: name.to_owned(), color, address: None },
        channel,
        to: match channel {
            Channel::Email => Contact::Email(Email::parse(EMAIL).unwrap()),
            _ => Contact::Phone(Phone::parse(PHONE, None).unwrap()),
        },
        language: Language::En,
        content: code(CodePurpose::SignIn, None),
    }
}

fn message(channel: Channel) -> Message {
    message_from("Acme", channel)
}
