//! Which page a member's link leads to: one of ours, or one of the vendor's own app.

use url::Url;

use super::{Link, MemberChallenge};
use crate::base::input::Contact;
use crate::model::vendor::{Pages, SignInPolicy};
use crate::{Error, Result};

/// Anyone may ask for a text, and the vendor pays for it by length.
const LONGEST_IN_A_TEXT: usize = 120;

/// The page where a sign-in goes on.
pub(super) struct Landing {
    /// Takes the token as its fragment.
    pub link_url: String,
    /// For an SMS's WebOTP line.
    pub host: Option<String>,
}

impl Landing {
    pub fn ours(pages: &Pages) -> Self {
        Self { link_url: pages.address("login/verify"), host: pages.host().map(str::to_owned) }
    }

    pub fn in_app(page: Url) -> Self {
        Self { host: page.host_str().map(str::to_owned), link_url: page.into() }
    }
}

/// Checks a request's `link_url`.
pub(super) fn requested(policy: &SignInPolicy, typed: Option<&str>, to: &Contact) -> Result<Option<String>> {
    let page = policy.link_page(typed)?.map(String::from);
    if matches!(to, Contact::Phone(_)) && page.as_ref().is_some_and(|page| page.len() > LONGEST_IN_A_TEXT) {
        return Err(Error::invalid(
            "link_url",
            format!("For a phone, use at most {LONGEST_IN_A_TEXT} characters."),
        ));
    }
    Ok(page)
}

impl MemberChallenge {
    /// Whether the owner has since removed the site that its links lead to. Whoever holds that site may now read them.
    pub(super) fn leads_to_removed_site(&self, policy: &SignInPolicy) -> bool {
        policy.link_page(self.intent.link_url.as_deref()).is_err()
    }

    /// Later links lead to `page`, or else to ours. If that is a change, the links sent so far end.
    pub(super) fn lead_to(&mut self, page: Option<String>) {
        if self.intent.link_url != page {
            self.intent.link_url = page;
            self.link.iter_mut().for_each(Link::withdraw_sent);
        }
    }
}
