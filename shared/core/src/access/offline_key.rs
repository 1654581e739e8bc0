//! Codes that a phone works out by itself, from a key that it was given while it had a connection.
//!
//! A code is `K` + base32 of version, key id, member, session and the key's end, then the time in seconds, then two
//! TOTP values (RFC 6238, SHA-1) of 8 digits. One value alone could be guessed by someone who has seen an earlier code.
//!
//! The keys are derived from those fields, so issuing writes nothing. They last no longer than the session they name.
//!
//! A pass in Google Wallet makes the same codes. They name the pass in place of member and session, and come from the
//! pass's own secret, so they outlive our keys and a merge.

use std::time::Duration;

use data_encoding::{BASE32_NOPAD, HEXLOWER};
use hmac::{Hmac, KeyInit, Mac};
use serde::Serialize;
use sha1::Sha1;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::access::session::Session;
use crate::base::ids::{self, MemberId, PassId, SessionId, VendorId};
use crate::base::secrets::{Keyring, SecretKey, equal_in_constant_time};
use crate::base::time::hours;
use crate::model::pass::Pass;
use crate::{Error, Result, Timestamp};

const PREFIX: char = 'K';
/// The key is a session's.
const VERSION: u8 = 1;
/// The key is a pass's.
const PASS_VERSION: u8 = 2;
const STEP_SECONDS: u32 = 30;
const DIGITS: usize = 8;
const TIME_DIGITS: usize = 10;
/// How far a phone's clock may drift during its days offline.
const DRIFT: Duration = Duration::from_mins(1);

#[derive(Serialize, ToSchema)]
pub struct OfflineKey {
    /// Put the server's time in seconds for `{totp_timestamp_seconds}`, and each key's TOTP value for `{totp_value_N}`.
    pub pattern: String,
    /// For TOTP with SHA-1, in hex.
    pub keys: Vec<String>,
    pub digits: usize,
    pub period_seconds: u32,
    pub valid_until: Timestamp,
    /// Keep its difference from the device's clock, which may be wrong.
    pub server_time: Timestamp,
}

pub(crate) fn issue(
    key: &SecretKey,
    vendor: VendorId,
    session: &Session,
    days: u32,
    now: Timestamp,
) -> Result<OfflineKey> {
    let until =
        u32::try_from((now + hours(days * 24)).min(session.expires_at).seconds()).map_err(Error::internal)?;
    Ok(derive(key, vendor, (VERSION, session.holder.id, session.session_id.0), until, now))
}

pub(crate) fn of_pass(pass: &Pass, now: Timestamp) -> Result<OfflineKey> {
    let (keys, vendor) = keys_of(pass).ok_or_else(|| Error::internal("a void pass has no key"))?;
    Ok(derive(&keys.current, vendor, (PASS_VERSION, pass.pass_id.0, pass.pass_id.0), u32::MAX, now))
}

fn keys_of(pass: &Pass) -> Option<(Keyring, VendorId)> {
    Keyring::parse(pass.code.as_deref()?).zip(pass.vendor_id)
}

fn derive(
    key: &SecretKey,
    vendor: VendorId,
    (version, holder, source): (u8, Uuid, Uuid),
    until: u32,
    now: Timestamp,
) -> OfflineKey {
    let fields =
        [&[version, key.short_id()][..], holder.as_bytes(), source.as_bytes(), &until.to_be_bytes()].concat();
    let name = BASE32_NOPAD.encode(&fields);
    OfflineKey {
        pattern: format!("{PREFIX}{name}{{totp_timestamp_seconds}}{{totp_value_0}}{{totp_value_1}}"),
        keys: totp_keys(key, vendor, &fields).iter().map(|key| HEXLOWER.encode(key)).collect(),
        digits: DIGITS,
        period_seconds: STEP_SECONDS,
        valid_until: Timestamp::from_seconds(until.into()),
        server_time: now,
    }
}

/// A code that its key did make. Whether the session still stands is not yet known.
pub(crate) struct OfflineCode {
    pub member_id: MemberId,
    pub session_id: SessionId,
    /// The same for all of a session's codes in one time step, so that only one of them is spent.
    pub jti: Uuid,
    pub good_from: Timestamp,
    pub expires_at: Timestamp,
}

impl OfflineCode {
    pub fn read(text: &str, keys: &Keyring, vendor: VendorId) -> Option<Self> {
        Self::read_version(VERSION, text, keys, vendor)
    }

    /// The pass that a code claims to come from.
    pub fn pass_named(text: &str) -> Option<PassId> {
        let (fields, _) = split(text)?;
        let [PASS_VERSION, _, rest @ ..] = fields.as_slice() else { return None };
        Some(PassId(Uuid::from_bytes(*rest.first_chunk()?)))
    }

    /// Its `member_id` and `session_id` mean nothing.
    pub fn read_of_pass(text: &str, pass: &Pass) -> Option<Self> {
        let (keys, vendor) = keys_of(pass)?;
        Self::read_version(PASS_VERSION, text, &keys, vendor)
    }

    fn read_version(version: u8, text: &str, keys: &Keyring, vendor: VendorId) -> Option<Self> {
        let (fields, digits) = split(text)?;
        let (seconds, values) = digits.split_at_checked(TIME_DIGITS)?;
        let step = seconds.parse::<u32>().ok()? / STEP_SECONDS;

        let (key_id, rest) = fields.strip_prefix(&[version])?.split_first()?;
        let (member, rest) = rest.split_first_chunk()?;
        let (session, until) = rest.split_first_chunk()?;
        let until = u32::from_be_bytes(until.try_into().ok()?);
        let expected = |key| {
            totp_keys(key, vendor, &fields).iter().map(|key| totp(key, step)).collect::<Option<String>>()
        };
        let candidates = keys.all().filter(|key| key.short_id() == *key_id);
        candidates.filter_map(expected).find(|expected| equal_in_constant_time(expected, values))?;

        let start = Timestamp::from_seconds((step * STEP_SECONDS).into());
        let end = start + Duration::from_secs(STEP_SECONDS.into());
        Some(Self {
            member_id: MemberId(Uuid::from_bytes(*member)),
            session_id: SessionId(Uuid::from_bytes(*session)),
            jti: ids::derived(&[b"offline jti", session, &step.to_be_bytes()]),
            good_from: start - DRIFT,
            expires_at: (end + DRIFT).min(Timestamp::from_seconds(until.into())),
        })
    }
}

/// A code's fields, and the digits after them.
fn split(text: &str) -> Option<(Vec<u8>, String)> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_prefix(PREFIX)?;
    let (name, digits) = text.split_at_checked(text.len().checked_sub(TIME_DIGITS + 2 * DIGITS)?)?;
    Some((BASE32_NOPAD.decode(name.as_bytes()).ok()?, digits.to_owned()))
}

/// Of the 20 bytes that RFC 4226 recommends.
fn totp_keys(key: &SecretKey, vendor: VendorId, fields: &[u8]) -> [[u8; 20]; 2] {
    [0, 1].map(|place| {
        key.sign("offline key", &[vendor.0.as_bytes(), fields, &[place]])
            .first_chunk()
            .copied()
            .unwrap_or_default()
    })
}

fn totp(key: &[u8], step: u32) -> Option<String> {
    let mac = Hmac::<Sha1>::new_from_slice(key).ok()?.chain_update(u64::from(step).to_be_bytes());
    let mac: [u8; 20] = mac.finalize().into_bytes().into();
    let chosen = mac.get(usize::from(mac.last()? & 0xf)..)?.first_chunk()?;
    Some(format!("{:0DIGITS$}", (u32::from_be_bytes(*chosen) & 0x7fff_ffff) % 10u32.pow(DIGITS as u32)))
}
