//! The certificate that the demo signs Apple's passes with. It signs itself, so no phone accepts them.

use std::time::Duration;

use anyhow::Result;
use aws_lc_rs::encoding::{AsDer, Pkcs8V1Der};
use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::{KeyPair as _, RSA_PKCS1_SHA256};
use der::asn1::{BitString, ObjectIdentifier, UtcTime};
use der::pem::{self, LineEnding};
use der::{Any, Encode};
use x509_cert::name::Name;
use x509_cert::serial_number::SerialNumber;
use x509_cert::spki::{AlgorithmIdentifierOwned, SubjectPublicKeyInfoOwned};
use x509_cert::time::{Time, Validity};
use x509_cert::{Certificate, TbsCertificate, Version};

pub const PASS_TYPE: &str = "pass.example.regulars.demo";
const RSA: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.113549.1.1.1");
const SHA_256_WITH_RSA: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.113549.1.1.11");

/// A new key and its certificate, as PEM.
pub fn make() -> Result<String> {
    let key = KeyPair::generate(KeySize::Rsa2048)?;
    let algorithm = |oid| AlgorithmIdentifierOwned { oid, parameters: Some(Any::null()) };
    let name: Name = format!("CN=Regulars test certificate,OU=DEMO000000,UID={PASS_TYPE}").parse()?;
    let fields = TbsCertificate {
        version: Version::V1,
        serial_number: SerialNumber::new(&[1])?,
        signature: algorithm(SHA_256_WITH_RSA),
        issuer: name.clone(),
        validity: Validity {
            not_before: UtcTime::from_unix_duration(Duration::ZERO)?.into(),
            not_after: Time::INFINITY,
        },
        subject: name,
        subject_public_key_info: SubjectPublicKeyInfoOwned {
            algorithm: algorithm(RSA),
            subject_public_key: BitString::from_bytes(key.public_key().as_ref())?,
        },
        issuer_unique_id: None,
        subject_unique_id: None,
        extensions: None,
    };
    let mut signature = vec![0; key.public_modulus_len()];
    key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), &fields.to_der()?, &mut signature)?;
    let certificate = Certificate {
        tbs_certificate: fields,
        signature_algorithm: algorithm(SHA_256_WITH_RSA),
        signature: BitString::from_bytes(&signature)?,
    };
    let private: Pkcs8V1Der = key.as_der()?;
    let block = |label, der: &[u8]| pem::encode_string(label, LineEnding::LF, der).map_err(der::Error::from);
    Ok(block("CERTIFICATE", &certificate.to_der()?)? + &block("PRIVATE KEY", private.as_ref())?)
}
