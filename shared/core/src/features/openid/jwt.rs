//! Signing tokens with RS256, and reading our own back.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::rsa::KeyPair;
use aws_lc_rs::signature::RSA_PKCS1_SHA256;
use data_encoding::BASE64URL_NOPAD;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::keys::{Keys, SigningKey};
use crate::base::ids::VendorId;
use crate::{Ctx, Error, Result};

/// The header's `typ`, which keeps one kind of token from passing as the other.
pub(super) const ID_TOKEN: &str = "JWT";
pub(super) const ACCESS_TOKEN: &str = "at+jwt";

pub(super) struct Signer {
    kid: String,
    pair: KeyPair,
}

impl Signer {
    pub async fn of(ctx: &Ctx, vendor: VendorId) -> Result<Self> {
        let (kid, pair) = Keys::up_to_date(ctx, vendor).await?.signer(ctx, vendor)?;
        Ok(Self { kid, pair })
    }

    // `jsonwebtoken` signs only with a PKCS#1 key, a form that aws-lc-rs does not write.
    pub fn sign(&self, typ: &str, claims: &impl Serialize) -> Result<String> {
        let header = json!({"alg": "RS256", "typ": typ, "kid": self.kid}).to_string();
        let claims = serde_json::to_string(claims).map_err(Error::internal)?;
        let signed = [header, claims].map(|part| BASE64URL_NOPAD.encode(part.as_bytes())).join(".");
        let mut signature = vec![0; self.pair.public_modulus_len()];
        (self.pair)
            .sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature)
            .map_err(Error::internal)?;
        Ok(format!("{signed}.{}", BASE64URL_NOPAD.encode(&signature)))
    }
}

/// The claims of a token of this kind that one of `keys` signed. The caller checks its expiry and audience.
pub(super) fn read<'a, T: DeserializeOwned>(
    token: &str,
    typ: &str,
    mut keys: impl Iterator<Item = &'a SigningKey>,
) -> Option<T> {
    let header = jsonwebtoken::decode_header(token).ok().filter(|it| it.typ.as_deref() == Some(typ))?;
    let key = keys.find(|key| header.kid.as_ref() == Some(&key.kid))?;
    let key = DecodingKey::from_rsa_components(&key.n, &key.e).ok()?;
    let mut validation = Validation::new(Algorithm::RS256);
    validation.validate_exp = false;
    validation.validate_aud = false;
    jsonwebtoken::decode(token, &key, &validation).ok().map(|token| token.claims)
}
