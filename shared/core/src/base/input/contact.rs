//! A phone number or an email address.

use serde::{Deserialize, Serialize};

use super::{Country, Email, Phone};
use crate::{Error, Result};

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Contact {
    Phone(Phone),
    Email(Email),
}

impl Contact {
    /// Either kind of address, typed into one box.
    pub(crate) fn parse(field: &str, typed: &str, home: &Country) -> Result<Self> {
        let contact = match typed.contains(['@', '＠']) {
            true => Email::parse(typed).map(Self::Email),
            false => Phone::parse(typed, Some(home)).map(Self::Phone),
        };
        contact.map_err(|error| Error::invalid(field, error))
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Phone(phone) => phone.as_str(),
            Self::Email(email) => email.as_str(),
        }
    }

    /// See [`Email::inbox`]. A phone number has one spelling already.
    pub(crate) fn inbox(&self) -> Self {
        match self {
            Self::Phone(_) => self.clone(),
            Self::Email(email) => Self::Email(email.inbox()),
        }
    }

    pub fn masked(&self) -> String {
        match self {
            Self::Phone(phone) => phone.masked(),
            Self::Email(email) => email.masked(),
        }
    }

    /// The request field that holds this kind of contact.
    pub(crate) fn field(&self) -> &'static str {
        match self {
            Self::Phone(_) => "phone_e164",
            Self::Email(_) => "email",
        }
    }
}
