//! Telling a browser that has signed in before from a stranger's. The token grants no access: it only
//! moves its bearer to allowances that strangers cannot use up.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Timestamp;
use crate::base::secrets::{Keyring, SecretKey, equal_in_constant_time};

pub const DEVICE_LIFETIME: Duration = Duration::from_hours(365 * 24);

/// All known browsers of one subject share a trust, so signing in many times buys no extra allowance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DeviceTrust {
    Stranger,
    Known,
}

impl DeviceTrust {
    pub const BOTH: [Self; 2] = [Self::Stranger, Self::Known];

    pub fn of(token: Option<&str>, keys: &Keyring, subject: &str, now: Timestamp) -> Self {
        let vouches = |token: &str| {
            let expiry = stated_expiry(token).filter(|expiry| now.seconds() < *expiry)?;
            token.split('.').skip(1).take(4).find(|part| {
                keys.all().any(|key| equal_in_constant_time(mark(key, subject, expiry), part))
            })?;
            Some(Self::Known)
        };
        token.and_then(vouches).unwrap_or(Self::Stranger)
    }
}

impl fmt::Display for DeviceTrust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stranger => "STRANGER",
            Self::Known => "KNOWN",
        })
    }
}

/// When a token says that it expires, in seconds. Only [`DeviceTrust::of`] tells whether to believe it.
pub(crate) fn stated_expiry(token: &str) -> Option<i64> {
    token.split('.').next()?.parse().ok()
}

/// `{expiry}.{mark}.{mark}`, with one mark for each subject that the browser is known to.
pub(crate) fn device_token(keys: &Keyring, subjects: &[String], now: Timestamp) -> String {
    let expiry = (now + DEVICE_LIFETIME).seconds();
    subjects.iter().fold(expiry.to_string(), |token, subject| {
        format!("{token}.{}", mark(&keys.current, subject, expiry))
    })
}

fn mark(key: &SecretKey, subject: &str, expiry: i64) -> String {
    key.digest("known device", &[subject.as_bytes(), &expiry.to_be_bytes()])
}
