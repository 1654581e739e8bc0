//! Codes that the platform emails in its own name, to owners and to admins.

use std::time::Duration;

use super::allowance::{AllowanceKeys, Allowances};
use super::challenge::{CHALLENGE_KIND, Destination};
use super::{Challenge, CodeSent, Intent, Realm, receipt};
use crate::access::device::DeviceTrust;
use crate::base::channel::Channel;
use crate::base::error::OtpFailure;
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver;
use crate::messaging::message::{Brand, CodePurpose};
use crate::store::db::{Stored, retrying};
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result};

const CODE_LIFETIME: Duration = Duration::from_mins(10);
const PER_NETWORK: Limit = Limit::hourly(30);
const PER_RECIPIENT: [Limit; 2] = [Limit::hourly(5), Limit::daily(15)];
const PER_KNOWN_RECIPIENT: [Limit; 2] = [Limit::hourly(15), Limit::daily(50)];

/// For a transaction that consumes a challenge: another request got there first.
pub(crate) fn used_meanwhile(error: Error) -> Error {
    match error {
        Error::Stale(CHALLENGE_KIND) => OtpFailure::Expired.into(),
        other => other,
    }
}

pub(crate) struct Addressee {
    pub realm: Realm,
    pub contact: Contact,
    pub trust: DeviceTrust,
    pub language: Language,
}

impl Addressee {
    fn keys(&self, ctx: &Ctx) -> Result<AllowanceKeys> {
        AllowanceKeys::new(ctx, &self.realm, &self.contact, self.trust)
    }

    pub async fn take_allowances(&self, ctx: &Ctx) -> Result<Allowances> {
        let keys = self.keys(ctx)?;
        let per_recipient =
            if self.trust == DeviceTrust::Known { PER_KNOWN_RECIPIENT } else { PER_RECIPIENT };
        keys.take(&mut ctx.db().read(keys.raw()).await?, &per_recipient, PER_NETWORK, ctx.now)
    }

    pub fn challenge<P: Intent>(&self, ctx: &Ctx, intent: P) -> Result<Stored<Challenge<P>>> {
        let to =
            Destination { contact: self.contact.clone(), channel: Channel::Email, language: self.language };
        Challenge::new(ctx, self.realm.clone(), intent, to, CODE_LIFETIME)
    }

    /// Sends during the request, so only for a code that goes out whoever holds the address.
    pub async fn send_code<P: Intent>(
        &self,
        ctx: &Ctx,
        intent: &P,
        wording: CodePurpose,
        audience: Audience,
    ) -> Result<CodeSent> {
        let mut challenge = self.challenge(ctx, intent.clone())?;
        let message = challenge.message(ctx, Brand::of_platform(ctx), wording, None)?;
        retrying(|| async {
            let mut tx = ctx.db().transaction();
            self.take_allowances(ctx).await?.save(&mut tx, &challenge);
            tx.commit().await
        })
        .await?;
        let spending = Spending::new(ctx, None, &self.contact, audience)?;
        if let Err(error) = deliver(ctx, message, None, &spending).await {
            self.keys(ctx)?.give_back(ctx).await;
            return Err(error);
        }
        Ok(receipt(ctx, &challenge))
    }
}
