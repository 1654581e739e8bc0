//! The test vector "ES256 Credential with No Attestation", from the W3C's Web Authentication Level 3.

use data_encoding::HEXLOWER;

use super::*;

const CREATE: &str = r#"{"type":"webauthn.create","challenge":"AMMPt4UxxGTStncdq417YDwBFi8vpIa-pw8oOuVW4TA","origin":"https://example.org","crossOrigin":false,"extraData":"clientDataJSON may be extended with additional fields in the future, such as this: BkQeDjdcTBrXBiAwJTLE5Q"}"#;
const ATTESTATION: &str = "a363666d74646e6f6e656761747453746d74a068617574684461746158a4bfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b559000000008446ccb9ab1db374750b2367ff6f3a1f0020f91f391db4c9b2fde0ea70189cba3fb63f579ba6122b33ad94ff3ec330084be4a5010203262001215820afefa16f97ca9b2d23eb86ccb64098d20db90856062eb249c33a9b672f26df61225820930a56b87a2fca66334b03458abf879717c12cc68ed73290af2e2664796b9220";
const GET: &str = r#"{"type":"webauthn.get","challenge":"OcDnUhQXulTUPo3JUXT0I97pvzzYBP9tZchXyav01Ag","origin":"https://example.org","crossOrigin":false}"#;
const AUTHENTICATOR_DATA: &str = "bfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b51900000000";
const SIGNATURE: &str = "3046022100f50a4e2e4409249c4a853ba361282f09841df4dd4547a13a87780218deffcd380221008480ac0f0b93538174f575bf11a1dd5d78c6e486013f937295ea13653e331e87";

fn bytes(hex: &str) -> Vec<u8> {
    HEXLOWER.decode(hex.as_bytes()).unwrap()
}

fn party() -> RelyingParty {
    RelyingParty { id: "example.org".to_owned(), origin: "https://example.org".to_owned() }
}

fn register(attestation: &[u8]) -> Result<(Statement, NewCredential)> {
    verify_registration(&party(), CREATE.as_bytes(), attestation)
}

fn sign_in([client_data, data, signature]: &[Vec<u8>; 3]) -> Result<Statement> {
    verify_assertion(&party(), &register(&bytes(ATTESTATION))?.1.public_key, client_data, data, signature)
}

fn assertion() -> [Vec<u8>; 3] {
    [GET.into(), bytes(AUTHENTICATOR_DATA), bytes(SIGNATURE)]
}

#[test]
fn the_specifications_credential_registers_and_signs_in() {
    let (statement, credential) = register(&bytes(ATTESTATION)).unwrap();
    assert_eq!(
        statement.challenge,
        bytes("00c30fb78531c464d2b6771dab8d7b603c01162f2fa486bea70f283ae556e130")
    );
    assert_eq!(credential.id, bytes("f91f391db4c9b2fde0ea70189cba3fb63f579ba6122b33ad94ff3ec330084be4"));

    let statement = sign_in(&assertion()).unwrap();
    assert_eq!(
        statement.challenge,
        bytes("39c0e7521417ba54d43e8dc95174f423dee9bf3cd804ff6d65c857c9abf4d408")
    );
    // The vector's authenticator did not verify its user.
    assert!(statement.require_verified_user().is_err());
}

#[test]
fn no_byte_of_an_assertion_can_be_changed() {
    for (part, length) in assertion().iter().map(Vec::len).enumerate() {
        for at in 0..length {
            let mut changed = assertion();
            changed[part][at] ^= 1;
            assert!(sign_in(&changed).is_err(), "part {part}, byte {at}");
        }
    }
}

#[test]
fn a_registration_that_is_cut_short_or_has_a_point_off_the_curve_is_refused() {
    let mut whole = bytes(ATTESTATION);
    let (head, data) = whole.split_at(whole.len() - 0xa4);
    for length in 0..data.len() {
        let cut = [&head[..head.len() - 1], &[length as u8], &data[..length]].concat();
        assert!(register(&cut).is_err(), "{length} bytes");
    }
    *whole.last_mut().unwrap() ^= 1;
    assert!(register(&whole).is_err());
}
