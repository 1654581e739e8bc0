//! PEM text, and signing with the RSA key in it.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::rsa::KeyPair;
use aws_lc_rs::signature::RSA_PKCS1_SHA256;
use data_encoding::BASE64;

use crate::{Error, Result};

/// The label and content of each block. OpenSSL writes notes between them, and pasting changes their line breaks.
pub(super) fn blocks(pem: &str) -> impl Iterator<Item = (&str, Vec<u8>)> {
    pem.split("-----BEGIN ").skip(1).filter_map(|block| {
        let (label, rest) = block.split_once("-----")?;
        let base64: String = rest.split_once("-----END")?.0.split_whitespace().collect();
        Some((label, BASE64.decode(base64.as_bytes()).ok()?))
    })
}

pub(super) fn block(label: &str, content: &[u8]) -> String {
    format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", BASE64.encode(content))
}

/// The key, and its block.
pub(super) fn private_key(pem: &str) -> Result<(KeyPair, String), &'static str> {
    let (label, der) = blocks(pem)
        .find(|(label, _)| matches!(*label, "PRIVATE KEY" | "RSA PRIVATE KEY"))
        .ok_or("holds no private key in PEM form without a passphrase")?;
    let key = KeyPair::from_pkcs8(&der).or_else(|_| KeyPair::from_der(&der));
    Ok((key.map_err(|_| "its private key is not RSA of 2048 bits or more")?, block(label, &der)))
}

pub(super) fn sign(key: &KeyPair, message: &[u8]) -> Result<Vec<u8>> {
    let mut signature = vec![0; key.public_modulus_len()];
    key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), message, &mut signature).map_err(Error::internal)?;
    Ok(signature)
}
