//! A private key at rest. It is encrypted under a key derived from `PIN_PEPPER`, the one secret that a deleted stack
//! leaves behind with its data table. Backups hold both.

use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};

use crate::base::ids::VendorId;
use crate::base::secrets::{Keyring, SecretKey};
use crate::{Error, Result};

#[derive(Serialize, Deserialize)]
pub(super) struct Sealed {
    pepper_id: String,
    /// The nonce, then the ciphertext.
    data: String,
}

/// Each vendor has its own, so an item that is copied to another vendor does not open.
fn cipher(pepper: &SecretKey, vendor: VendorId) -> Result<LessSafeKey> {
    let key = pepper.sign("openid signing key", &[vendor.0.as_bytes()]);
    UnboundKey::new(&AES_256_GCM, &key).map(LessSafeKey::new).map_err(Error::internal)
}

impl Sealed {
    pub fn new(peppers: &Keyring, vendor: VendorId, mut secret: Vec<u8>) -> Result<Self> {
        let nonce: [u8; NONCE_LEN] = rand::random();
        cipher(&peppers.current, vendor)?
            .seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), Aad::empty(), &mut secret)
            .map_err(Error::internal)?;
        let data = BASE64URL_NOPAD.encode(&[nonce.as_slice(), &secret].concat());
        Ok(Self { pepper_id: peppers.current.id(), data })
    }

    /// `None` once its pepper has been retired.
    pub fn open(&self, peppers: &Keyring, vendor: VendorId) -> Option<Vec<u8>> {
        let mut data = BASE64URL_NOPAD.decode(self.data.as_bytes()).ok()?;
        let (nonce, ciphertext) = data.split_first_chunk_mut::<NONCE_LEN>()?;
        let cipher = cipher(peppers.find(&self.pepper_id)?, vendor).ok()?;
        Some(
            cipher
                .open_in_place(Nonce::assume_unique_for_key(*nonce), Aad::empty(), ciphertext)
                .ok()?
                .to_vec(),
        )
    }

    pub fn is_under_current(&self, peppers: &Keyring) -> bool {
        self.pepper_id == peppers.current.id()
    }
}
