//! The relying party's checks, in the order of Web Authentication Level 3, sections 7.1 and 7.2.
//!
//! `webauthn-rs` would add about a hundred crates to every build and package. This needs only the CBOR reader and the
//! cryptography that the core already has, because it asks for no attestation and so reads no certificates.
//!
//! The callers do the steps that need state: the challenge, whose credential it is, and its counter.

mod public_key;
#[cfg(test)]
mod vectors;

use ciborium::Value;
use data_encoding::BASE64URL_NOPAD;
use serde::Deserialize;
use sha2::{Digest, Sha256};

pub(super) use public_key::ALGORITHMS;
use public_key::PublicKey;

use super::party::RelyingParty;
use super::{invalid, refusal};
use crate::{Error, Result};

const LONGEST_CREDENTIAL_ID: usize = 1023;
/// A COSE key is flat, and an attestation statement three levels deep.
const DEEPEST_CBOR: usize = 8;
const MALFORMED: Error = invalid("The authenticator's data cannot be read.");

const USER_PRESENT: u8 = 1;
const USER_VERIFIED: u8 = 1 << 2;
const BACKUP_ELIGIBLE: u8 = 1 << 3;
const BACKED_UP: u8 = 1 << 4;
const HAS_CREDENTIAL: u8 = 1 << 6;

/// What an authenticator has vouched for.
pub(super) struct Statement {
    pub challenge: Vec<u8>,
    pub sign_count: u32,
    flags: u8,
}

impl Statement {
    /// A passkey stands in for a password and a code together, so holding the device must not be enough.
    pub fn require_verified_user(&self) -> Result<()> {
        let message = "The device did not check a fingerprint, a face or a PIN. Set up its screen lock.";
        if self.flags & USER_VERIFIED == 0 { Err(refusal("passkey_unverified", message)) } else { Ok(()) }
    }
}

pub(super) struct NewCredential {
    pub id: Vec<u8>,
    pub public_key: Vec<u8>,
}

/// Section 7.1. An attestation statement that comes unasked is not read: we trust no make of device over another.
pub(super) fn verify_registration(
    party: &RelyingParty,
    client_data: &[u8],
    mut attestation_object: &[u8],
) -> Result<(Statement, NewCredential)> {
    let challenge = check_client_data(party, "webauthn.create", client_data)?;
    let object = read_cbor(&mut attestation_object)?;
    let data = entry(&object, "authData".into()).and_then(Value::as_bytes).ok_or(MALFORMED)?;
    let (statement, rest) = check_authenticator_data(party, challenge, data)?;
    if statement.flags & HAS_CREDENTIAL == 0 {
        return Err(MALFORMED);
    }
    let (_aaguid, rest) = rest.split_first_chunk::<16>().ok_or(MALFORMED)?;
    let (length, rest) = rest.split_first_chunk().ok_or(MALFORMED)?;
    let (id, mut rest) = rest.split_at_checked(u16::from_be_bytes(*length).into()).ok_or(MALFORMED)?;
    if !(1..=LONGEST_CREDENTIAL_ID).contains(&id.len()) {
        return Err(invalid("A credential's id must have 1 to 1023 bytes."));
    }
    let public_key = PublicKey::read(&mut rest)?.into_cose()?;
    Ok((statement, NewCredential { id: id.to_vec(), public_key }))
}

/// Section 7.2.
pub(super) fn verify_assertion(
    party: &RelyingParty,
    mut public_key: &[u8],
    client_data: &[u8],
    authenticator_data: &[u8],
    signature: &[u8],
) -> Result<Statement> {
    let challenge = check_client_data(party, "webauthn.get", client_data)?;
    let (statement, _) = check_authenticator_data(party, challenge, authenticator_data)?;
    let signed = [authenticator_data, &Sha256::digest(client_data)[..]].concat();
    PublicKey::read(&mut public_key)?.verify(&signed, signature)?;
    Ok(statement)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ClientData {
    r#type: String,
    challenge: String,
    origin: String,
    #[serde(default)]
    cross_origin: bool,
    top_origin: Option<String>,
}

/// Returns the challenge.
fn check_client_data(party: &RelyingParty, ceremony: &str, json: &[u8]) -> Result<Vec<u8>> {
    const UNREADABLE: Error = invalid("The client's data cannot be read.");
    let data: ClientData = serde_json::from_slice(json).map_err(|_| UNREADABLE)?;
    if data.r#type != ceremony {
        return Err(invalid("The client's data is of another kind of request."));
    }
    // Our pages are never shown in a frame.
    if data.origin != party.origin || data.cross_origin || data.top_origin.is_some() {
        return Err(invalid("The passkey was asked for by a page at another origin."));
    }
    BASE64URL_NOPAD.decode(data.challenge.as_bytes()).map_err(|_| UNREADABLE)
}

/// Also returns what follows the fixed part.
fn check_authenticator_data<'a>(
    party: &RelyingParty,
    challenge: Vec<u8>,
    data: &'a [u8],
) -> Result<(Statement, &'a [u8])> {
    let (rp_id_hash, rest) = data.split_first_chunk::<32>().ok_or(MALFORMED)?;
    let (&flags, rest) = rest.split_first().ok_or(MALFORMED)?;
    let (sign_count, rest) = rest.split_first_chunk().ok_or(MALFORMED)?;
    if *rp_id_hash != <[u8; 32]>::from(Sha256::digest(party.id.as_bytes())) {
        return Err(invalid("The passkey is for another host."));
    }
    if flags & USER_PRESENT == 0 {
        return Err(invalid("Nobody was present at the device."));
    }
    if flags & (BACKUP_ELIGIBLE | BACKED_UP) == BACKED_UP {
        return Err(MALFORMED);
    }
    Ok((Statement { challenge, sign_count: u32::from_be_bytes(*sign_count), flags }, rest))
}

/// Reads one value off the front of `bytes`.
fn read_cbor(bytes: &mut &[u8]) -> Result<Value> {
    ciborium::de::from_reader_with_recursion_limit(bytes, DEEPEST_CBOR).map_err(|_| MALFORMED)
}

fn entry(map: &Value, label: Value) -> Option<&Value> {
    map.as_map()?.iter().find(|(key, _)| *key == label).map(|(_, value)| value)
}
