//! Who may be sent a code, and by which channel.

use crate::base::channel::Channel;
use crate::base::input::text::is_blank;
use crate::base::input::{Contact, Country, Email, Phone};
use crate::model::vendor::{DisposableEmails, Method, SignInPolicy, SignUp, Vendor};
use crate::{Ctx, Error, Result};

/// A phone or an email as it was typed.
#[derive(Clone, Default)]
pub struct Recipient {
    pub phone: Option<String>,
    pub email: Option<String>,
    /// The country of a national number, if not the vendor's.
    pub country: Option<Country>,
}

impl Recipient {
    pub fn email(typed: String) -> Self {
        Self { email: Some(typed), ..Self::default() }
    }

    pub(crate) fn parse(&self, home: Option<&Country>) -> Result<Contact> {
        // A form may send its unused field empty.
        let filled = |field: &Option<String>| field.clone().filter(|typed| !is_blank(typed));
        match (filled(&self.phone), filled(&self.email)) {
            (Some(phone), None) => Phone::parse(&phone, self.country.as_ref().or(home)).map(Contact::Phone),
            (None, Some(email)) => Email::parse(&email).map(Contact::Email),
            (Some(_), Some(_)) => {
                Err(Error::invalid("email", "Give a phone number or an email address, not both."))
            }
            (None, None) if self.email.is_some() && self.phone.is_none() => {
                Err(Error::invalid("email", "Enter an email address."))
            }
            (None, None) => Err(Error::invalid("phone_e164", "Enter a phone number or an email address.")),
        }
    }
}

fn refuse<T>(field: &'static str, reason: &'static str, message: &'static str) -> Result<T> {
    Err(Error::AgainstPolicy { field, reason, message })
}

impl Vendor {
    /// The same for members and strangers, so the answer reveals neither.
    pub(super) fn choose_channel(
        &self,
        ctx: &Ctx,
        contact: &Contact,
        asked: Option<Channel>,
        method: Method,
    ) -> Result<Channel> {
        if asked.is_some_and(|channel| !channel.reaches(contact)) {
            return Err(Error::invalid("channel", "This channel cannot reach that kind of address."));
        }
        // A WhatsApp template has no room for a link.
        let suits = |channel: &Channel| {
            channel.reaches(contact) && (*channel, method) != (Channel::Whatsapp, Method::Link)
        };
        let usable: Vec<_> =
            self.sign_in.usable_channels(&ctx.app.settings).into_iter().filter(suits).collect();
        match asked.filter(|channel| usable.contains(channel)).or(usable.first().copied()) {
            None => {
                refuse(contact.field(), "channel_not_allowed", "This business does not sign in that way.")
            }
            Some(_) if !self.may_message(contact) => refuse(
                "phone_e164",
                "country_not_allowed",
                "This business does not send codes to that country.",
            ),
            Some(channel) => Ok(channel),
        }
    }
}

impl SignInPolicy {
    pub(super) fn choose_method(&self, asked: Option<Method>) -> Result<Method> {
        match asked.or(self.methods.first().copied()) {
            Some(method) if self.methods.contains(&method) => Ok(method),
            _ => refuse("method", "method_not_allowed", "This business does not send sign-in links."),
        }
    }

    /// Whether someone who is not a member may become one with this contact.
    pub(super) fn admit(&self, contact: &Contact) -> Result<()> {
        match contact {
            _ if self.sign_up == SignUp::InviteOnly => {
                refuse(contact.field(), "invite_only", "This business signs in invited members only.")
            }
            Contact::Email(email) => self.accept_email(email),
            Contact::Phone(_) if self.email_domains.is_empty() => Ok(()),
            Contact::Phone(_) => {
                refuse("phone_e164", "email_required", "Sign up with your email address first.")
            }
        }
    }

    pub(super) fn accept_email(&self, email: &Email) -> Result<()> {
        if !self.email_domains.is_empty() && !self.email_domains.iter().any(|domain| domain == email.domain())
        {
            return refuse(
                "email",
                "domain_not_allowed",
                "This business does not take addresses at that domain.",
            );
        }
        if self.refuse_plus_addresses && email.local_part().contains('+') {
            return refuse("email", "plus_address", "Use your address without the + part.");
        }
        if self.disposable_emails == DisposableEmails::Refuse && email.is_disposable() {
            return refuse("email", "disposable_email", "Use a lasting email address, not a throwaway one.");
        }
        Ok(())
    }

    pub(super) fn flags_as_disposable(&self, contact: &Contact) -> bool {
        self.disposable_emails == DisposableEmails::Flag
            && matches!(contact, Contact::Email(email) if email.is_disposable())
    }
}
