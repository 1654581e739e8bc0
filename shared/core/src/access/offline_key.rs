//! Codes that a phone works out by itself, from a key that it was given while it had a connection.
//!
//! A code is `K` + base32 of version, key id, member, session and the key's end, then the time in seconds, then two
//! TOTP values (RFC 6238, SHA-1) of 8 digits. One value alone could be guessed by someone who has seen an earlier code.
//!
//! The keys are derived from those fields, so issuing writes nothing. They last no longer than the session they name.

use std::time::Duration;

use data_encoding::{BASE32_NOPAD, HEXLOWER};
use hmac::{Hmac, KeyInit, Mac};
use serde::Serialize;
use sha1::Sha1;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::access::session::Session;
use crate::base::ids::{self, MemberId, SessionId, VendorId};
use crate::base::secrets::{Keyring, SecretKey, equal_in_constant_time};
use crate::base::time::hours;
use crate::{Error, Result, Timestamp};

const PREFIX: char = 'K';
/// The key is a session's.
const VERSION: u8 = 1;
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
    let fields = [
        &[VERSION, key.short_id()][..],
        session.holder.id.as_bytes(),
        session.session_id.0.as_bytes(),
        &until.to_be_bytes(),
    ]
    .concat();
    let name = BASE32_NOPAD.encode(&fields);
    Ok(OfflineKey {
        pattern: format!("{PREFIX}{name}{{totp_timestamp_seconds}}{{totp_value_0}}{{totp_value_1}}"),
        keys: totp_keys(key, vendor, &fields).iter().map(|key| HEXLOWER.encode(key)).collect(),
        digits: DIGITS,
        period_seconds: STEP_SECONDS,
        valid_until: Timestamp::from_seconds(until.into()),
        server_time: now,
    })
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
        let text = text.trim().to_ascii_uppercase();
        let text = text.strip_prefix(PREFIX)?;
        let (name, digits) = text.split_at_checked(text.len().checked_sub(TIME_DIGITS + 2 * DIGITS)?)?;
        let (seconds, values) = digits.split_at_checked(TIME_DIGITS)?;
        let step = seconds.parse::<u32>().ok()? / STEP_SECONDS;

        let fields = BASE32_NOPAD.decode(name.as_bytes()).ok()?;
        let [VERSION, key_id, rest @ ..] = fields.as_slice() else { return None };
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
