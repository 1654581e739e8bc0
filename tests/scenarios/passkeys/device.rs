//! An authenticator and its browser, which a test can make misbehave. The browser tests use Chromium's instead.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, KeyPair};
use ciborium::Value as Cbor;
use data_encoding::BASE64URL_NOPAD;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::*;

pub const PRESENT: u8 = 1;
pub const VERIFIED: u8 = 4;
const HAS_CREDENTIAL: u8 = 64;

/// It holds one passkey.
pub struct Device {
    key: EcdsaKeyPair,
    id: [u8; 16],
    pub user_handle: Value,
    pub rp_id: String,
    /// Laid over the client's data.
    pub client_data: Value,
    pub flags: u8,
    pub counter: u32,
}

fn text(bytes: impl AsRef<[u8]>) -> String {
    BASE64URL_NOPAD.encode(bytes.as_ref())
}

fn map<Label: Into<Cbor>>(entries: impl IntoIterator<Item = (Label, Cbor)>) -> Vec<u8> {
    let (entries, mut bytes) = (entries.into_iter().map(|(label, value)| (label.into(), value)), Vec::new());
    ciborium::into_writer(&Cbor::Map(entries.collect()), &mut bytes).unwrap();
    bytes
}

impl Device {
    pub fn new(creation_options: &Value) -> Self {
        let rp_id = creation_options["rp"]["id"].text();
        Self {
            key: EcdsaKeyPair::generate(&ECDSA_P256_SHA256_ASN1_SIGNING).unwrap(),
            id: rand::random(),
            user_handle: creation_options["user"]["id"].clone(),
            client_data: json!({"origin": format!("https://{rp_id}")}),
            rp_id,
            flags: PRESENT | VERIFIED,
            counter: 0,
        }
    }

    fn state(&self, kind: &str, options: &Value, more_flags: u8) -> (String, Vec<u8>) {
        let client = with(json!({"type": kind, "challenge": options["challenge"]}), self.client_data.clone());
        let host = Sha256::digest(self.rp_id.as_bytes());
        (client.to_string(), [&host[..], &[self.flags | more_flags], &self.counter.to_be_bytes()].concat())
    }

    /// The body that adds its passkey.
    pub fn create(&self, options: &Value) -> Value {
        let (client, head) = self.state("webauthn.create", options, HAS_CREDENTIAL);
        let point = self.key.public_key().as_ref();
        let key = map([
            (1, 2.into()),
            (3, (-7).into()),
            (-1, 1.into()),
            (-2, point[1..33].into()),
            (-3, point[33..].into()),
        ]);
        let data = [&head[..], &[0; 16], &[0, 16], &self.id, &key].concat();
        let object =
            map([("fmt", "none".into()), ("attStmt", Cbor::Map(Vec::new())), ("authData", data.into())]);
        let response = json!({"clientDataJSON": text(client), "attestationObject": text(object)});
        json!({"name": "Ana’s phone", "credential": {"response": response}})
    }

    /// The body that signs in.
    pub fn get(&self, options: &Value) -> Value {
        let (client, data) = self.state("webauthn.get", options, 0);
        let signed = [&data[..], &Sha256::digest(client.as_bytes())[..]].concat();
        json!({"credential": {"id": text(self.id), "response": {
            "clientDataJSON": text(client), "authenticatorData": text(data), "userHandle": self.user_handle,
            "signature": text(self.key.sign(&SystemRandom::new(), &signed).unwrap()),
        }}})
    }
}
