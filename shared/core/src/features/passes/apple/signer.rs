//! The pass certificate, and the detached CMS signature that it makes over a pass's manifest.

use std::time::Duration;

use aws_lc_rs::rsa::KeyPair;
use aws_lc_rs::signature::KeyPair as _;
use cms::cert::{CertificateChoices, IssuerAndSerialNumber};
use cms::content_info::{CmsVersion, ContentInfo};
use cms::signed_data::{
    CertificateSet, EncapsulatedContentInfo, SignedData, SignerIdentifier, SignerInfo, SignerInfos,
};
use der::asn1::{ObjectIdentifier as Oid, OctetString, SetOfVec, UtcTime};
use der::{Any, Decode, Encode};
use sha2::{Digest, Sha256};
use x509_cert::Certificate;
use x509_cert::attr::Attribute;
use x509_cert::spki::AlgorithmIdentifierOwned;

use crate::features::passes::keys;
use crate::{Error, Result, Timestamp};

const USER_ID: Oid = Oid::new_unwrap("0.9.2342.19200300.100.1.1");
const UNIT: Oid = Oid::new_unwrap("2.5.4.11");
const DATA: Oid = Oid::new_unwrap("1.2.840.113549.1.7.1");
const SIGNED_DATA: Oid = Oid::new_unwrap("1.2.840.113549.1.7.2");
const CONTENT_TYPE: Oid = Oid::new_unwrap("1.2.840.113549.1.9.3");
const MESSAGE_DIGEST: Oid = Oid::new_unwrap("1.2.840.113549.1.9.4");
const SIGNING_TIME: Oid = Oid::new_unwrap("1.2.840.113549.1.9.5");
const SHA_256: Oid = Oid::new_unwrap("2.16.840.1.101.3.4.2.1");
const RSA: Oid = Oid::new_unwrap("1.2.840.113549.1.1.1");

pub(in crate::features::passes) struct Signer {
    pub pass_type: String,
    pub team: String,
    /// Of the certificate or of its issuer, whichever ends first.
    pub expires_at: Timestamp,
    /// The key and the certificates in order, for TLS.
    pub(super) identity: String,
    key: KeyPair,
    certificate: Certificate,
    /// Apple's intermediate. The demo's certificate has none.
    issuer: Option<Certificate>,
}

impl Signer {
    /// `pem` holds the key, its certificate and that one's issuer, in any order.
    pub fn read(pem: &str, is_demo: bool) -> Result<Self, &'static str> {
        let (key, mut identity) = keys::private_key(pem)?;
        let all = keys::blocks(pem).filter(|(label, _)| *label == "CERTIFICATE");
        let all: Vec<_> = all.filter_map(|(_, der)| Some((Certificate::from_der(&der).ok()?, der))).collect();
        let has_key = |certificate: &Certificate| {
            let public = &certificate.tbs_certificate.subject_public_key_info.subject_public_key;
            public.raw_bytes() == key.public_key().as_ref()
        };
        let own = all.iter().find(|(it, _)| has_key(it)).ok_or("holds no certificate for its private key")?;
        let fields = &own.0.tbs_certificate;
        let issuer = all.iter().find(|(it, _)| *it != own.0 && it.tbs_certificate.subject == fields.issuer);
        if issuer.is_none() && !is_demo {
            return Err("lacks the certificate's issuer; add Apple's WWDR G4 certificate to it");
        }
        let subject = |oid| {
            let part = fields.subject.0.iter().flat_map(|names| names.0.iter()).find(|part| part.oid == oid);
            let text = part.and_then(|part| String::from_utf8(part.value.value().to_vec()).ok());
            text.ok_or("is not a Pass Type ID certificate, whose subject has a UID and an OU")
        };
        let chain = || std::iter::once(own).chain(issuer);
        let end = chain().map(|(it, _)| it.tbs_certificate.validity.not_after.to_unix_duration()).min();
        identity.extend(chain().map(|(_, der)| keys::block("CERTIFICATE", der)));
        Ok(Self {
            pass_type: subject(USER_ID)?,
            team: subject(UNIT)?,
            expires_at: Timestamp::from_seconds(end.unwrap_or_default().as_secs().cast_signed()),
            identity,
            certificate: own.0.clone(),
            issuer: issuer.map(|(issuer, _)| issuer.clone()),
            key,
        })
    }

    pub fn sign(&self, manifest: &[u8], now: Timestamp) -> Result<Vec<u8>> {
        if self.expires_at <= now {
            return Err(Error::internal("the certificate in APPLE_PASS_CERTIFICATE has expired"));
        }
        let attributes = attributes(manifest, now).map_err(Error::internal)?;
        let signature = keys::sign(&self.key, &attributes.to_der().map_err(Error::internal)?)?;
        self.envelope(attributes, signature).map_err(Error::internal)
    }

    fn envelope(&self, attributes: SetOfVec<Attribute>, signature: Vec<u8>) -> der::Result<Vec<u8>> {
        let digest = AlgorithmIdentifierOwned { oid: SHA_256, parameters: None };
        let fields = &self.certificate.tbs_certificate;
        let signer = SignerInfo {
            version: CmsVersion::V1,
            sid: SignerIdentifier::IssuerAndSerialNumber(IssuerAndSerialNumber {
                issuer: fields.issuer.clone(),
                serial_number: fields.serial_number.clone(),
            }),
            digest_alg: digest.clone(),
            signed_attrs: Some(attributes),
            signature_algorithm: AlgorithmIdentifierOwned { oid: RSA, parameters: Some(Any::null()) },
            signature: OctetString::new(signature)?,
            unsigned_attrs: None,
        };
        let chain = self.issuer.iter().chain([&self.certificate]).cloned();
        let chain: Vec<_> = chain.map(CertificateChoices::Certificate).collect();
        let signed = SignedData {
            version: CmsVersion::V1,
            digest_algorithms: vec![digest].try_into()?,
            encap_content_info: EncapsulatedContentInfo { econtent_type: DATA, econtent: None },
            certificates: Some(CertificateSet(chain.try_into()?)),
            crls: None,
            signer_infos: SignerInfos(vec![signer].try_into()?),
        };
        ContentInfo { content_type: SIGNED_DATA, content: Any::encode_from(&signed)? }.to_der()
    }
}

/// What is signed in the manifest's place.
fn attributes(manifest: &[u8], now: Timestamp) -> der::Result<SetOfVec<Attribute>> {
    let time = UtcTime::from_unix_duration(Duration::from_secs(now.seconds().cast_unsigned()))?;
    let digest = OctetString::new(Sha256::digest(manifest).to_vec())?;
    let one = |oid, value: Any| der::Result::Ok(Attribute { oid, values: vec![value].try_into()? });
    let all = vec![
        one(CONTENT_TYPE, Any::encode_from(&DATA)?)?,
        one(SIGNING_TIME, Any::encode_from(&time)?)?,
        one(MESSAGE_DIGEST, Any::encode_from(&digest)?)?,
    ];
    all.try_into()
}
