//! A credential's public key, in the COSE form of RFC 9052, 9053 and 8230.

use aws_lc_rs::signature::{
    ECDSA_P256_SHA256_ASN1, ED25519, ParsedPublicKey, RSA_PKCS1_2048_8192_SHA256, RsaPublicKeyComponents,
};
use ciborium::Value;

use super::{entry, invalid, read_cbor};
use crate::{Error, Result};

const ES256: i64 = -7;
const EDDSA: i64 = -8;
const RS256: i64 = -257;
/// In order of preference. Windows Hello may have only the last.
pub const ALGORITHMS: [i64; 3] = [ES256, EDDSA, RS256];

const KEY_TYPE: i64 = 1;
const ALGORITHM: i64 = 3;
/// The other labels' meanings depend on the key's type.
const CURVE: i64 = -1;
const X: i64 = -2;
const Y: i64 = -3;
const MODULUS: i64 = -1;
const EXPONENT: i64 = -2;

const OCTET_KEY_PAIR: i64 = 1;
const ELLIPTIC_CURVE: i64 = 2;
const RSA: i64 = 3;
const CURVE_P256: i64 = 1;
const CURVE_ED25519: i64 = 6;

/// With room for an RSA key of 8192 bits.
const LONGEST_KEY: usize = 1100;
const UNSUPPORTED: Error = invalid("The key must be for ES256, Ed25519, or RS256 with 2048 to 8192 bits.");

pub(super) struct PublicKey {
    cose: Value,
    parsed: ParsedPublicKey,
}

impl PublicKey {
    /// Reads it off the front of `bytes`.
    pub fn read(bytes: &mut &[u8]) -> Result<Self> {
        let cose = read_cbor(bytes)?;
        Ok(Self { parsed: parse(&cose).ok_or(UNSUPPORTED)?, cose })
    }

    pub fn into_cose(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        ciborium::into_writer(&self.cose, &mut bytes).map_err(Error::internal)?;
        if bytes.len() > LONGEST_KEY { Err(UNSUPPORTED) } else { Ok(bytes) }
    }

    pub fn verify(&self, message: &[u8], signature: &[u8]) -> Result<()> {
        self.parsed.verify_sig(message, signature).map_err(|_| invalid("The signature is not right."))
    }
}

fn parse(cose: &Value) -> Option<ParsedPublicKey> {
    let number = |label: i64| i64::try_from(entry(cose, label.into())?.as_integer()?).ok();
    let bytes = |label: i64| entry(cose, label.into())?.as_bytes().map(Vec::as_slice);
    let coordinate = |label| bytes(label).filter(|bytes| bytes.len() == 32);
    match (number(KEY_TYPE)?, number(ALGORITHM)?, number(CURVE)) {
        (ELLIPTIC_CURVE, ES256, Some(CURVE_P256)) => {
            let uncompressed = [&[4][..], coordinate(X)?, coordinate(Y)?].concat();
            ParsedPublicKey::new(&ECDSA_P256_SHA256_ASN1, uncompressed).ok()
        }
        (OCTET_KEY_PAIR, EDDSA, Some(CURVE_ED25519)) => ParsedPublicKey::new(&ED25519, coordinate(X)?).ok(),
        (RSA, RS256, _) => {
            let n = bytes(MODULUS).filter(|modulus| (256..=1024).contains(&modulus.len()))?;
            RsaPublicKeyComponents { n, e: bytes(EXPONENT)? }
                .to_parsed_public_key(&RSA_PKCS1_2048_8192_SHA256)
                .ok()
        }
        _ => None,
    }
}
