//! The ways that a message travels.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::input::Contact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Channel {
    Whatsapp,
    Sms,
    Email,
}

impl Channel {
    pub const ALL: [Self; 3] = [Self::Whatsapp, Self::Sms, Self::Email];

    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Whatsapp => "whatsapp",
            Self::Sms => "sms",
            Self::Email => "email",
        }
    }

    pub fn reaches(self, contact: &Contact) -> bool {
        (self == Self::Email) == matches!(contact, Contact::Email(_))
    }
}
