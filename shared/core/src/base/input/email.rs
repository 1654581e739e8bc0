use std::iter::successors;

use email_address::{EmailAddress, Options};
use serde::{Deserialize, Serialize};

use super::{plain, without_prefix};
use crate::{Error, Result};

const LONGEST: usize = 254;
/// Each between two line feeds.
const DISPOSABLE_DOMAINS: &str = include_str!(concat!(env!("OUT_DIR"), "/disposable-domains.txt"));

/// Lower case and ASCII, as mail providers need it. It has no `Debug` or `Display`, to keep it out of logs.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Email(String);

impl Email {
    pub fn parse(typed: &str) -> Result<Self> {
        let refuse = |message| Error::invalid("email", message);
        if typed.len() > 2 * LONGEST {
            return Err(refuse("This email address is too long."));
        }
        let text = plain(typed);
        if text.contains(char::is_control) {
            return Err(refuse("An email address must be on one line."));
        }
        let in_brackets = text.strip_suffix('>').and_then(|text| text.split_once('<'));
        let bare = in_brackets.map_or(text.as_str(), |(_name, address)| address.trim());
        let Some((local, domain)) = without_prefix(bare, "mailto:").split_once('@') else {
            return Err(refuse("An email address needs an @, as in ana@example.com."));
        };
        if !local.is_ascii() {
            return Err(refuse("The part before the @ cannot have accents or other scripts."));
        }
        let has_ending = |domain: &String| {
            domain.rsplit_once('.').is_some_and(|(_, end)| end.len() > 1 && end.contains(char::is_alphabetic))
        };
        let Some(domain) = idna::domain_to_ascii_strict(domain).ok().filter(has_ending) else {
            return Err(refuse("The part after the @ must be a whole domain, such as example.com."));
        };

        let address = format!("{}@{domain}", local.to_ascii_lowercase());
        if address.len() > LONGEST {
            return Err(refuse("This email address is too long."));
        }
        let options = Options::default().without_display_text();
        if local.contains('"') || EmailAddress::parse_with_options(&address, options).is_err() {
            return Err(refuse("The part before the @ is not a valid mailbox name."));
        }
        Ok(Self(address))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn local_part(&self) -> &str {
        self.0.split_once('@').map_or("", |(local, _)| local)
    }

    pub fn domain(&self) -> &str {
        self.0.split_once('@').map_or("", |(_, domain)| domain)
    }

    /// One spelling for all those that reach the same inbox: without a `+tag`, and at Gmail without dots. It is for
    /// counting, never for sending or signing in.
    pub(crate) fn inbox(&self) -> Self {
        let local = self.local_part();
        let local = local.split('+').next().filter(|name| !name.is_empty()).unwrap_or(local);
        Self(match self.domain() {
            "gmail.com" | "googlemail.com" => format!("{}@gmail.com", local.replace('.', "")),
            domain => format!("{local}@{domain}"),
        })
    }

    /// The domain, then each one above it, short of the top level.
    pub(crate) fn domains(&self) -> impl Iterator<Item = &str> {
        successors(Some(self.domain()), |domain| Some(domain.split_once('.')?.1))
            .filter(|domain| domain.contains('.'))
    }

    /// Whether the domain, or one above it, is on MailChecker's list of throwaway mail services.
    pub fn is_disposable(&self) -> bool {
        self.domains().any(|domain| DISPOSABLE_DOMAINS.contains(&format!("\n{domain}\n")))
    }

    pub fn masked(&self) -> String {
        format!("{}•••@{}", self.0.chars().next().unwrap_or('•'), self.domain())
    }
}
