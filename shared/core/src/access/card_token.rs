//! What staff present to stamp or redeem. Issuing writes nothing; spending claims the token's `jti`.
//!
//! | Form | Text |
//! |---|---|
//! | long | `b64url(payload).b64url(HMAC(b64url(payload)))` |
//! | compact | `R` + base32 of version, key id, member, card ordinal, expiry, nonce and a 128-bit MAC |
//! | staff's | how the member was identified, such as `lookup.`, `redeem.` or both, + the long form, the HMAC covering those and the staff session too |
//!
//! The compact form leaves the vendor out and covers it in the MAC. Its fields give the long form's `jti`,
//! so spending one spends both.

use std::time::Duration;

use data_encoding::{BASE32_NOPAD, BASE64URL_NOPAD};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::base::ids::{self, CardId, MemberId, SessionId, VendorId};
use crate::base::secrets::{Keyring, SecretKey, equal_in_constant_time};
use crate::model::cards::{Card, Identification};
use crate::{Error, Result, Timestamp};

pub(crate) const LIFETIME: Duration = Duration::from_secs(30);
const STAFF_LIFETIME: Duration = Duration::from_mins(2);
const REDEEM_PREFIX: &str = "redeem.";
const SOURCE_PREFIXES: [(Identification, &str); 5] = [
    (Identification::LookUp, "lookup."),
    (Identification::OfflineCode, "offline."),
    (Identification::PrintedCard, "printed."),
    (Identification::ApplePass, "apple."),
    (Identification::GooglePass, "google."),
];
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
pub(crate) struct Payload {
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
    pub fn redeem_token(&self, card_id: CardId, scanned_at: Timestamp) -> Self {
        let jti = ids::derived(&[b"redeem", self.jti.as_bytes()]);
        Self { jti, card_id, exp: (scanned_at + STAFF_LIFETIME).seconds(), ..*self }
    }

    pub fn for_look_up(vendor_id: VendorId, member_id: MemberId, card_id: CardId, now: Timestamp) -> Self {
        Self { vendor_id, member_id, card_id, jti: Uuid::new_v4(), exp: (now + STAFF_LIFETIME).seconds() }
    }

    pub fn sign_for_staff(&self, key: &SecretKey, form: Form, session: SessionId) -> Result<String> {
        Ok(format!("{}{}", form.prefix(), self.sign(key, &form.context(session))?))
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

    /// Checks everything but expiry. `session` is that of the staff member who presents it.
    pub fn read(text: &str, keys: &Keyring, vendor: VendorId, session: SessionId) -> Option<(Self, Form)> {
        let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
        let (form, text) = Form::split_off(text);
        let payload = match form {
            Form::MEMBERS if !text.contains('.') => read_compact(text, keys, vendor),
            Form::MEMBERS => Self::read_long(text, keys, ""),
            _ => Self::read_long(text, keys, &form.context(session)),
        };
        payload.filter(|payload| payload.vendor_id == vendor).map(|payload| (payload, form))
    }
}

/// Where a token came from, and so what it is good for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub identified_by: Identification,
    pub only_redeems: bool,
}

impl Form {
    const MEMBERS: Self = Self::of(Identification::RotatingCode);

    pub const fn of(identified_by: Identification) -> Self {
        Self { identified_by, only_redeems: false }
    }

    fn split_off(text: &str) -> (Self, &str) {
        let source =
            SOURCE_PREFIXES.into_iter().find_map(|(by, prefix)| Some((by, text.strip_prefix(prefix)?)));
        let (identified_by, text) = source.unwrap_or((Identification::RotatingCode, text));
        let after_redeem = text.strip_prefix(REDEEM_PREFIX);
        let form = Self { identified_by, only_redeems: after_redeem.is_some() };
        (form, after_redeem.unwrap_or(text))
    }

    fn prefix(self) -> String {
        let source = SOURCE_PREFIXES.into_iter().find(|(by, _)| *by == self.identified_by);
        let prefixes = [source.map(|(_, prefix)| prefix), self.only_redeems.then_some(REDEEM_PREFIX)];
        prefixes.into_iter().flatten().collect()
    }

    /// It holds dots, which a long token's body cannot, so one form is never taken for another.
    fn context(self, session: SessionId) -> String {
        format!("{}{session}.", self.prefix())
    }
}

pub(crate) fn issue(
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
    use crate::model::cards::Loyalty;
    use crate::model::vendor::Program;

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
            assert!(Payload::read(&text, &keys, vendor, SessionId::random()).is_some());
            for (index, original) in text.char_indices() {
                let mut changed = text.clone();
                changed.replace_range(index..=index, if original == 'A' { "B" } else { "A" });
                assert_eq!(Payload::read(&changed, &keys, vendor, SessionId::random()), None, "at {index}");
            }
        }
    }

    #[test]
    fn a_staff_token_keeps_its_form_and_its_session() {
        let (keys, vendor, session) =
            (Keyring::parse("key").unwrap(), VendorId::random(), SessionId::random());
        let payload =
            Payload::for_look_up(vendor, MemberId::random(), CardId::random(), Timestamp::default());
        let form = Form { identified_by: Identification::LookUp, only_redeems: true };
        let text = payload.sign_for_staff(&keys.current, form, session).unwrap();

        assert_eq!(Payload::read(&text, &keys, vendor, session), Some((payload, form)));
        assert_eq!(Payload::read(&text, &keys, vendor, SessionId::random()), None);
        for dropped in ["lookup.", "redeem.", "lookup.redeem."] {
            assert_eq!(Payload::read(&text.replacen(dropped, "", 1), &keys, vendor, session), None);
        }
    }

    #[test]
    fn tokens_outlive_a_change_of_key_while_the_old_one_is_listed() {
        let vendor = VendorId::random();
        let issued = issued_under(&Keyring::parse("old").unwrap(), vendor);
        for text in [issued.token, issued.qr_text] {
            assert!(
                Payload::read(&text, &Keyring::parse("new, old").unwrap(), vendor, SessionId::random())
                    .is_some()
            );
            assert!(
                Payload::read(&text, &Keyring::parse("new").unwrap(), vendor, SessionId::random()).is_none()
            );
        }
    }
}
