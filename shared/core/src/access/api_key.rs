//! A key names its vendor and itself, so one read checks it. Its secret has 240 random bits that are never shown
//! again, which makes a plain hash enough to store.

use data_encoding::HEXLOWER;
use serde::{Deserialize, Serialize};
use sha2::Digest;
use sha2::Sha256;
use utoipa::ToSchema;

use crate::Timestamp;
use crate::base::ids::{ApiKeyId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key};
use crate::store::keys::vendor_partition;

pub(crate) const PREFIX: &str = "API_KEY#";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
pub enum Permission {
    #[serde(rename = "members:write")]
    Members,
    #[serde(rename = "appointments:write")]
    Appointments,
    #[serde(rename = "points:write")]
    Points,
    #[serde(rename = "stamps:write")]
    Stamps,
    #[serde(rename = "context:read")]
    Context,
    #[serde(rename = "sign_in:write")]
    SignIn,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ApiKeyRecord {
    pub key_id: ApiKeyId,
    pub name: String,
    pub scopes: Vec<Permission>,
    /// The key's last four characters.
    pub hint: String,
    pub created_at: Timestamp,
    /// To within an hour.
    #[schema(required)]
    pub last_used_at: Option<Timestamp>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ApiKey {
    #[serde(flatten)]
    pub(crate) record: ApiKeyRecord,
    pub(crate) digest: String,
}

impl Item for ApiKey {
    const KIND: &'static str = "api_key";
}

pub(crate) fn key(vendor: VendorId, id: ApiKeyId) -> Key<ApiKey> {
    Key::new(Table::Data, vendor_partition(vendor), format!("{PREFIX}{id}"))
}

pub(crate) fn digest(token: &str) -> String {
    HEXLOWER.encode(&Sha256::digest(token))
}

pub(crate) fn ids_in(token: &str) -> Option<(VendorId, ApiKeyId)> {
    let mut parts = token.strip_prefix("rk_")?.split('_').map(|part| part.parse().ok());
    Some((VendorId(parts.next()??), ApiKeyId(parts.next()??)))
}
