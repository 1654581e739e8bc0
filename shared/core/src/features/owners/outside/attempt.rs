//! What a browser carries between the steps. It is signed, so that nothing need be stored.

use std::time::Duration;

use data_encoding::BASE64URL_NOPAD;

use crate::base::secrets::{Secret, SecretKey, equal_in_constant_time, random_secret};
use crate::model::linked_account::{OutsideIdentity, OutsideProvider};
use crate::{Ctx, Error, Result};

const LIFETIME: Duration = Duration::from_mins(15);

pub(super) const fn expired(field: &'static str) -> Error {
    let message = "This sign-in has expired, was already used, or began in another browser. Start again.";
    Error::AgainstPolicy { field, reason: "outside_expired", message }
}

/// All three follow from the binding, which never leaves the browser except to us.
pub(super) struct Attempt {
    pub state: String,
    pub nonce: String,
    pub verifier: String,
}

impl Attempt {
    /// Also returns the binding.
    pub fn begin(ctx: &Ctx, provider: OutsideProvider) -> Result<(String, Self)> {
        let binding = dated(ctx, &random_secret());
        let attempt = Self::derive(&ctx.secrets().get(Secret::OtpPepper)?.current, provider, &binding);
        Ok((binding, attempt))
    }

    pub fn resume(ctx: &Ctx, provider: OutsideProvider, binding: &str, state: &str) -> Result<Self> {
        let keys = ctx.secrets().get(Secret::OtpPepper)?.all();
        let mut attempts = keys.map(|key| Self::derive(key, provider, binding));
        let attempt = attempts.find(|attempt| equal_in_constant_time(&attempt.state, state));
        attempt.filter(|_| unexpired(ctx, binding).is_some()).ok_or(expired("state"))
    }

    fn derive(key: &SecretKey, provider: OutsideProvider, binding: &str) -> Self {
        let part = |purpose| key.digest(purpose, &[provider.as_str().as_bytes(), binding.as_bytes()]);
        Self {
            state: part("outside state"),
            nonce: part("outside nonce"),
            verifier: part("outside verifier"),
        }
    }
}

/// Shows that its bearer has just signed in at the provider as `identity`.
pub(super) fn ticket(ctx: &Ctx, identity: &OutsideIdentity) -> Result<String> {
    let body = dated(ctx, &BASE64URL_NOPAD.encode(&serde_json::to_vec(identity).map_err(Error::internal)?));
    Ok(format!("{body}.{}", mark(&ctx.secrets().get(Secret::OtpPepper)?.current, &body)))
}

pub(super) fn open_ticket(ctx: &Ctx, ticket: &str) -> Result<OutsideIdentity> {
    let keys = ctx.secrets().get(Secret::OtpPepper)?;
    let open = || {
        let (body, given) = ticket.rsplit_once('.')?;
        keys.all().find(|key| equal_in_constant_time(mark(key, body), given))?;
        serde_json::from_slice(&BASE64URL_NOPAD.decode(unexpired(ctx, body)?.as_bytes()).ok()?).ok()
    };
    open().ok_or(expired("link_ticket"))
}

fn mark(key: &SecretKey, body: &str) -> String {
    key.digest("outside ticket", &[body.as_bytes()])
}

fn dated(ctx: &Ctx, text: &str) -> String {
    format!("{}.{text}", (ctx.now + LIFETIME).seconds())
}

fn unexpired<'a>(ctx: &Ctx, dated: &'a str) -> Option<&'a str> {
    let (expiry, text) = dated.split_once('.')?;
    (ctx.now.seconds() < expiry.parse::<i64>().ok()?).then_some(text)
}
