//! What staff present to stamp or redeem. Issuing writes nothing; spending claims the token's `jti`.
//!
//! | Form | Text |
//! |---|---|
//! | long | `b64url(payload).b64url(HMAC(b64url(payload)))` |
//! | compact | `R` + base32 of version, key id, member, card ordinal, expiry, nonce and a 128-bit MAC |
//! | redeem | `redeem.` + the long form, the HMAC covering the prefix and the staff session too |
//!
//! The compact form leaves the vendor out and covers it in the MAC. Its fields give the long form's `jti`,
//! so spending one spends both.

use std::time::Duration;

use data_encoding::{BASE32_NOPAD, BASE64URL_NOPAD};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::Card;
use crate::ids::{self, CardId, MemberId, SessionId, VendorId};
use crate::secrets::{Keyring, SecretKey, equal_in_constant_time};
use crate::{Error, Result, Timestamp};

const LIFETIME: Duration = Duration::from_secs(30);
const REDEEM_LIFETIME: Duration = Duration::from_mins(2);
const REDEEM_PREFIX: &str = "redeem.";
const COMPACT_PREFIX: char = 'R';
const COMPACT_VERSION: u8 = 1;
const MAC_BYTES: usize = 16;
const LONGEST: usize = 1024;

#[derive(Serialize, ToSchema)]
pub struct RotatingToken {
    pub token: String,
    /// The same token in at most 90 capitals and digits, for a QR code that scans from a dim screen.
    pub qr_text: String,
    pub expires_in_seconds: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Payload {
    pub vendor_id: VendorId,
    pub card_id: CardId,
    pub member_id: MemberId,
    pub jti: Uuid,
    pub exp: i64,
}

impl Payload {
    pub fn expires_at(&self) -> Timestamp {
        Timestamp::from_seconds(self.exp)
    }

    /// The redeem token that follows from scanning this one at `scanned_at`. A retry gets the same one.
    pub fn redeem_token(&self, scanned_at: Timestamp) -> Self {
        let jti = ids::derived(&[b"redeem", self.jti.as_bytes()]);
        Self { jti, exp: (scanned_at + REDEEM_LIFETIME).seconds(), ..*self }
    }

    pub fn sign_for_redeeming(&self, key: &SecretKey, session: SessionId) -> Result<String> {
        Ok(format!("{REDEEM_PREFIX}{}", self.sign(key, &redeem_context(session))?))
    }

    fn sign(&self, key: &SecretKey, context: &str) -> Result<String> {
        let body = BASE64URL_NOPAD.encode(&serde_json::to_vec(self).map_err(Error::internal)?);
        let mac = BASE64URL_NOPAD.encode(&key.hmac(format!("{context}{body}").as_bytes()));
        Ok(format!("{body}.{mac}"))
    }

    fn read_long(text: &str, keys: &Keyring, context: &str) -> Option<Self> {
        let (body, mac) = text.split_once('.')?;
        let mac = BASE64URL_NOPAD.decode(mac.as_bytes()).ok()?;
        let signed = format!("{context}{body}");
        keys.all().find(|key| equal_in_constant_time(key.hmac(signed.as_bytes()), &mac))?;
        serde_json::from_slice(&BASE64URL_NOPAD.decode(body.as_bytes()).ok()?).ok()
    }

    /// Checks everything but expiry. `redeeming_in` is the staff session whose redeem tokens are taken.
    pub fn read(
        text: &str,
        keys: &Keyring,
        vendor: VendorId,
        redeeming_in: Option<SessionId>,
    ) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
        let payload = match text.strip_prefix(REDEEM_PREFIX) {
            Some(rest) => Self::read_long(rest, keys, &redeem_context(redeeming_in?)),
            None if text.contains('.') => Self::read_long(text, keys, ""),
            None => read_compact(text, keys, vendor),
        };
        payload.filter(|payload| payload.vendor_id == vendor)
    }
}

/// It holds dots, which a long token's body cannot, so one kind is never taken for the other.
fn redeem_context(session: SessionId) -> String {
    format!("{REDEEM_PREFIX}{session}.")
}

pub(super) fn issue(
    key: &SecretKey,
    vendor: VendorId,
    member: MemberId,
    card: &Card,
    now: Timestamp,
) -> Result<RotatingToken> {
    let exp = u32::try_from((now + LIFETIME).seconds()).map_err(Error::internal)?;
    let fields = [
        &[COMPACT_VERSION, key.short_id()][..],
        member.0.as_bytes(),
        &card.ordinal.to_be_bytes(),
        &exp.to_be_bytes(),
        &rand::random::<[u8; 7]>(),
    ]
    .concat();
    let payload = expand(&fields, vendor).ok_or_else(|| Error::internal("a compact token is malformed"))?;
    let compact = [&fields[..], &compact_mac(key, vendor, &fields)].concat();
    Ok(RotatingToken {
        token: payload.sign(key, "")?,
        qr_text: format!("{COMPACT_PREFIX}{}", BASE32_NOPAD.encode(&compact)),
        expires_in_seconds: LIFETIME.as_secs(),
    })
}

fn read_compact(text: &str, keys: &Keyring, vendor: VendorId) -> Option<Payload> {
    let bytes =
        BASE32_NOPAD.decode(text.to_ascii_uppercase().strip_prefix(COMPACT_PREFIX)?.as_bytes()).ok()?;
    let (fields, mac) = bytes.split_last_chunk::<MAC_BYTES>()?;
    let mut candidates = keys.all().filter(|key| fields.get(1) == Some(&key.short_id()));
    candidates.find(|key| equal_in_constant_time(compact_mac(key, vendor, fields), mac))?;
    expand(fields, vendor)
}

fn compact_mac(key: &SecretKey, vendor: VendorId, fields: &[u8]) -> [u8; MAC_BYTES] {
    key.sign("compact token", &[vendor.0.as_bytes(), fields]).first_chunk().copied().unwrap_or_default()
}

fn expand(fields: &[u8], vendor_id: VendorId) -> Option<Payload> {
    let [COMPACT_VERSION, _key_id, rest @ ..] = fields else { return None };
    let (member, rest) = rest.split_first_chunk()?;
    let (ordinal, rest) = rest.split_first_chunk()?;
    let (exp, _nonce) = rest.split_first_chunk()?;
    let member_id = MemberId(Uuid::from_bytes(*member));
    Some(Payload {
        vendor_id,
        card_id: Card::id(member_id, u32::from_be_bytes(*ordinal)),
        member_id,
        jti: ids::derived(&[b"jti", fields]),
        exp: u32::from_be_bytes(*exp).into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loyalty::Loyalty;
    use crate::vendor::Program;

    fn issued_under(keys: &Keyring, vendor: VendorId) -> RotatingToken {
        let (member, now) = (MemberId::random(), Timestamp::from_seconds(1_800_000_000));
        let terms = serde_json::from_str(r#"{"stamps_required": 5, "reward_title": "Tea"}"#).unwrap();
        let card = Loyalty::default().open_card(member, &Program::new(1, &terms).unwrap(), now).clone();
        issue(&keys.current, vendor, member, &card, now).unwrap()
    }

    #[test]
    fn changing_any_character_of_either_form_spoils_it() {
        let (keys, vendor) = (Keyring::parse("key").unwrap(), VendorId::random());
        let issued = issued_under(&keys, vendor);
        for text in [issued.token, issued.qr_text] {
            assert!(Payload::read(&text, &keys, vendor, None).is_some());
            for (index, original) in text.char_indices() {
                let mut changed = text.clone();
                changed.replace_range(index..=index, if original == 'A' { "B" } else { "A" });
                assert_eq!(Payload::read(&changed, &keys, vendor, None), None, "at {index}");
            }
        }
    }

    #[test]
    fn tokens_outlive_a_change_of_key_while_the_old_one_is_listed() {
        let vendor = VendorId::random();
        let issued = issued_under(&Keyring::parse("old").unwrap(), vendor);
        for text in [issued.token, issued.qr_text] {
            assert!(Payload::read(&text, &Keyring::parse("new, old").unwrap(), vendor, None).is_some());
            assert!(Payload::read(&text, &Keyring::parse("new").unwrap(), vendor, None).is_none());
        }
    }
}
