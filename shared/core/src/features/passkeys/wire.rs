//! What browsers are sent and send back. It has the JSON form of the Web Authentication specification, so a page can
//! use `parseCreationOptionsFromJSON`, `parseRequestOptionsFromJSON` and a credential's `toJSON`.

use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Timestamp;
use crate::access::passkey::Passkey;
use crate::base::ids::PasskeyId;

/// Bytes, as base64url without padding.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(into = "String", try_from = "String")]
#[schema(value_type = String)]
pub(super) struct Base64Url(pub Vec<u8>);

impl Base64Url {
    pub fn text(&self) -> String {
        BASE64URL_NOPAD.encode(&self.0)
    }
}

impl From<Base64Url> for String {
    fn from(bytes: Base64Url) -> Self {
        bytes.text()
    }
}

impl TryFrom<String> for Base64Url {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        BASE64URL_NOPAD.decode(text.as_bytes()).map(Self).map_err(|_| "expected base64url without padding")
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = PasskeyRequirement)]
pub(super) enum Requirement {
    Required,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = PasskeyCredentialType)]
pub(super) enum CredentialType {
    PublicKey,
}

/// For `navigator.credentials.get`.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = PasskeyRequestOptions)]
pub struct RequestOptions {
    pub(super) challenge: Base64Url,
    pub(super) rp_id: String,
    /// The challenge's life, in milliseconds.
    pub(super) timeout: u64,
    pub(super) user_verification: Requirement,
}

/// For `navigator.credentials.create`.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = PasskeyCreationOptions)]
pub struct CreationOptions {
    pub(super) challenge: Base64Url,
    #[schema(inline)]
    pub(super) rp: Party,
    #[schema(inline)]
    pub(super) user: User,
    #[schema(inline)]
    pub(super) pub_key_cred_params: Vec<Algorithm>,
    #[schema(inline)]
    pub(super) exclude_credentials: Vec<Descriptor>,
    #[schema(inline)]
    pub(super) authenticator_selection: Selection,
    /// The challenge's life, in milliseconds.
    pub(super) timeout: u64,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Party {
    pub id: String,
    pub name: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct User {
    pub id: Base64Url,
    pub name: String,
    pub display_name: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Algorithm {
    pub r#type: CredentialType,
    pub alg: i64,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Descriptor {
    pub r#type: CredentialType,
    pub id: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Selection {
    pub resident_key: Requirement,
    pub require_resident_key: bool,
    pub user_verification: Requirement,
}

#[derive(Deserialize, ToSchema)]
pub struct NewPasskey {
    /// What its holder knows it by, such as the device's name.
    #[schema(max_length = 60)]
    pub(super) name: String,
    pub(super) credential: Registration,
}

/// What `navigator.credentials.create` returned.
#[derive(Deserialize, ToSchema)]
#[schema(as = PasskeyRegistration)]
pub(super) struct Registration {
    #[schema(inline)]
    pub response: RegistrationResponse,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct RegistrationResponse {
    #[serde(rename = "clientDataJSON")]
    pub client_data: Base64Url,
    pub attestation_object: Base64Url,
}

/// What `navigator.credentials.get` returned.
#[derive(Deserialize, ToSchema)]
#[schema(as = PasskeyAssertion)]
pub struct Assertion {
    pub(super) id: Base64Url,
    #[schema(inline)]
    pub(super) response: AssertionResponse,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct AssertionResponse {
    #[serde(rename = "clientDataJSON")]
    pub client_data: Base64Url,
    pub authenticator_data: Base64Url,
    pub signature: Base64Url,
    pub user_handle: Base64Url,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Passkey)]
pub struct PasskeyView {
    passkey_id: PasskeyId,
    name: String,
    /// The host that it was made on. It works on no other.
    rp_id: String,
    /// As base64url.
    credential_id: String,
    created_at: Timestamp,
    #[schema(required)]
    last_used_at: Option<Timestamp>,
}

impl PasskeyView {
    pub(super) fn of(passkey: &Passkey) -> Self {
        let Passkey { passkey_id, name, rp_id, credential_id, created_at, last_used_at, .. } =
            passkey.clone();
        Self { passkey_id, name, rp_id, credential_id, created_at, last_used_at }
    }
}
