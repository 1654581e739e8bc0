//! A challenge's sign-in link. Its token is `{challenge id}.{256-bit secret}`, carried in the fragment of
//! an address so that it reaches no server log. Only hashes are stored.

use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::Challenge;
use crate::base::error::OtpFailure;
use crate::base::ids::ChallengeId;
use crate::base::secrets::{equal_in_constant_time, random_secret};
use crate::{Result, Timestamp};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    pub expires_at: Timestamp,
    /// One for each message sent. Using any of them ends them all.
    secret_hashes: Vec<String>,
    binding_hash: String,
}

fn hash(secret: &str) -> String {
    BASE64URL_NOPAD.encode(&Sha256::digest(secret))
}

impl Link {
    /// Also returns the binding: a secret that only the browser that asked is told.
    pub fn new(expires_at: Timestamp) -> (Self, String) {
        let binding = random_secret();
        (Self { expires_at, secret_hashes: Vec::new(), binding_hash: hash(&binding) }, binding)
    }

    pub fn withdraw_sent(&mut self) {
        self.secret_hashes.clear();
    }

    pub fn is_bound_to(&self, binding: Option<&str>) -> bool {
        binding.is_some_and(|binding| equal_in_constant_time(hash(binding), &self.binding_hash))
    }
}

pub(crate) struct LinkToken {
    pub challenge_id: ChallengeId,
    secret: String,
}

impl LinkToken {
    pub fn parse(text: &str) -> Result<Self> {
        let read = |(id, secret): (&str, &str)| {
            Some(Self { challenge_id: ChallengeId(Uuid::try_parse(id).ok()?), secret: secret.to_owned() })
        };
        text.trim().split_once('.').and_then(read).ok_or(OtpFailure::InvalidCode.into())
    }
}

impl<P> Challenge<P> {
    /// A token for the next message, if the challenge has a link. It works once the challenge is saved.
    pub fn mint_link(&mut self) -> Option<String> {
        let secret = random_secret();
        self.link.as_mut()?.secret_hashes.push(hash(&secret));
        Some(format!("{}.{secret}", self.challenge_id))
    }

    /// A secret this long cannot be guessed, so it spends none of the code's attempts.
    pub fn check_link(&self, token: &LinkToken, now: Timestamp) -> Result<&Link> {
        let link = self.link.as_ref().filter(|link| now < link.expires_at).ok_or(OtpFailure::Expired)?;
        let offered = hash(&token.secret);
        let is_right = link.secret_hashes.iter().any(|stored| equal_in_constant_time(stored, &offered));
        if is_right { Ok(link) } else { Err(OtpFailure::InvalidCode.into()) }
    }
}
