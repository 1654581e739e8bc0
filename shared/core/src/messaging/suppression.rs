//! Email addresses that bounced, or whose holders reported a message as spam.
//!
//! Each vendor has a list of its own, and so has the platform. A shared list would let one vendor's sign-in page show
//! whom another has written to. An entry is found by an HMAC of its address, and holds no address.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::ids::VendorId;
use crate::base::input::Email;
use crate::base::secrets::{Secret, SecretKey};
use crate::base::tables::Table;
use crate::messaging::message::Content;
use crate::store::db::{Item, Key, Stored};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const KEPT: Duration = Duration::from_hours(365 * 24);
const FIRST_PAUSE: Duration = Duration::from_hours(1);
const LONGEST_PAUSE: Duration = Duration::from_hours(30 * 24);

pub(crate) const BOUNCED: &str = "email_bounced";
const COMPLAINED: &str = "email_complained";

pub(crate) const BOUNCED_REFUSAL: Error = Error::AgainstPolicy {
    field: "email",
    reason: BOUNCED,
    message: "Our last email to this address came back undelivered. Check its spelling, or use another address.",
};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Suppression {
    pub bounced_at: Option<Timestamp>,
    pub complained_at: Option<Timestamp>,
    /// How often a bounce has put the address on the list.
    listings: u32,
    /// A late report on a message from before this does not list the address again.
    retried_at: Option<Timestamp>,
    keep_until: Timestamp,
}

impl Item for Suppression {
    const KIND: &'static str = "suppression";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.keep_until)
    }
}

impl Suppression {
    /// A blank entry if the address is not listed. `vendor` is `None` for the platform's own messages.
    pub async fn of(ctx: &Ctx, vendor: Option<VendorId>, email: &Email) -> Result<Stored<Self>> {
        let owner = vendor.map_or_else(|| "PLATFORM".to_owned(), vendor_partition);
        let key = |pepper: &SecretKey| {
            let digest = pepper.digest("suppression", &[owner.as_bytes(), email.as_str().as_bytes()]);
            Key::<Self>::new(Table::Guards, format!("{owner}#SUPPRESSED#{digest}"), "EMAIL")
        };
        let peppers = ctx.secrets().get(Secret::OtpPepper)?;
        let keys: Vec<_> = peppers.all().map(&key).collect();
        let found = ctx.db().get_each(&keys).await?.into_iter().flatten().next();
        let mut entry = found.unwrap_or_else(|| Stored::new(key(&peppers.current), Self::default()));
        if entry.keep_until <= ctx.now {
            *entry = Self::default();
        }
        Ok(entry)
    }

    pub fn note_bounce(&mut self, sent_at: Timestamp, now: Timestamp) {
        if self.bounced_at.is_none() && self.retried_at.is_none_or(|retried_at| retried_at <= sent_at) {
            (self.bounced_at, self.listings, self.keep_until) = (Some(now), self.listings + 1, now + KEPT);
        }
    }

    pub fn note_complaint(&mut self, now: Timestamp) {
        (self.complained_at, self.keep_until) = (Some(now), now + KEPT);
    }

    /// Lets the next message try the address again. The count of listings stays, in case that one bounces too.
    pub fn forgive_bounce(&mut self, now: Timestamp) {
        (self.bounced_at, self.retried_at) = (None, Some(now));
    }

    /// Why the message must not go, if so. A code that the person asks for is the way off the list: a complaint never
    /// stops one, and a bounce only for a pause that grows each time.
    pub fn obstacle_to(&self, content: &Content, now: Timestamp) -> Option<&'static str> {
        match content {
            Content::Code(_) => self.bounced_at.filter(|at| now < *at + self.pause()).map(|_| BOUNCED),
            // These warn people of what has happened to their own account or business.
            Content::Notice(_) | Content::Alert { .. } => self.bounced_at.map(|_| BOUNCED),
            _ => self.obstacle_to_unasked(),
        }
    }

    /// For a message that its reader did not ask for.
    pub fn obstacle_to_unasked(&self) -> Option<&'static str> {
        self.bounced_at.map(|_| BOUNCED).or(self.complained_at.map(|_| COMPLAINED))
    }

    fn pause(&self) -> Duration {
        LONGEST_PAUSE.min(FIRST_PAUSE * 4_u32.pow(self.listings.clamp(1, 6) - 1))
    }
}
