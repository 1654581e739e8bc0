//! Every visit to a sign-in page asks for a challenge, so one is signed and not stored. Only its use is written down.

use std::time::Duration;

use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};

use super::party::RelyingParty;
use super::refusal;
use crate::base::secrets::{Secret, SecretKey, equal_in_constant_time};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Transaction};
use crate::{Ctx, Error, Result, Timestamp};

pub(super) const LIFETIME: Duration = Duration::from_mins(5);
const EXPIRED: Error = refusal(
    "passkey_expired",
    "This challenge has expired, was used, or is for something else. Ask for a new one.",
);

pub(super) struct Challenge {
    nonce: [u8; 16],
    expires_at: Timestamp,
}

#[derive(Serialize, Deserialize)]
struct UsedChallenge {
    expires_at: Timestamp,
}

impl Item for UsedChallenge {
    const KIND: &'static str = "used_passkey_challenge";

    fn discard_at(&self) -> Option<Timestamp> {
        // Later than its expiry, for a function whose clock is behind.
        Some(self.expires_at + LIFETIME)
    }
}

impl Challenge {
    /// It is good for this `purpose` on this host, and for nothing else.
    pub fn issue(ctx: &Ctx, party: &RelyingParty, purpose: &str) -> Result<Vec<u8>> {
        let challenge = Self { nonce: rand::random(), expires_at: ctx.now + LIFETIME };
        Ok(challenge.signed(&ctx.secrets().get(Secret::OtpPepper)?.current, party, purpose))
    }

    pub fn open(ctx: &Ctx, party: &RelyingParty, purpose: &str, bytes: &[u8]) -> Result<Self> {
        let (nonce, rest) = bytes.split_first_chunk().ok_or(EXPIRED)?;
        let expires_at = Timestamp::from_millis(i64::from_be_bytes(*rest.first_chunk().ok_or(EXPIRED)?));
        let challenge = Self { nonce: *nonce, expires_at };
        let mut keys = ctx.secrets().get(Secret::OtpPepper)?.all();
        let is_ours = keys.any(|key| equal_in_constant_time(challenge.signed(key, party, purpose), bytes));
        if is_ours && ctx.now < expires_at { Ok(challenge) } else { Err(EXPIRED) }
    }

    fn signed(&self, key: &SecretKey, party: &RelyingParty, purpose: &str) -> Vec<u8> {
        let body = [&self.nonce[..], &self.expires_at.millis().to_be_bytes()].concat();
        let mark = key.sign("passkey challenge", &[party.id.as_bytes(), purpose.as_bytes(), &body]);
        [&body[..], &mark].concat()
    }

    /// Pass the commit's error through [`used_meanwhile`].
    pub fn spend(&self, tx: &mut Transaction) {
        let name = format!("PASSKEY_CHALLENGE#{}", BASE64URL_NOPAD.encode(&self.nonce));
        tx.create(&Key::new(Table::Guards, name, "USED"), &UsedChallenge { expires_at: self.expires_at });
    }
}

pub(super) fn used_meanwhile(error: Error) -> Error {
    match error {
        Error::Stale(UsedChallenge::KIND) => EXPIRED,
        other => other,
    }
}
