//! API keys. A key names its vendor and itself, so one read checks it. Its secret has 240 random bits that are
//! never shown again, which makes a plain hash enough to store.

use std::time::Duration;

use data_encoding::HEXLOWER;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use crate::audit::{Actor, ActorType};
use crate::db::{Item, Key, Query, Table};
use crate::ids::{ApiKeyId, VendorId};
use crate::input::text;
use crate::portal::Clerk;
use crate::secrets::equal_in_constant_time;
use crate::session::OwnerScope;
use crate::vendor::{self, Address, Vendor, VendorScope};
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "API_KEY#";
const MOST_KEYS: usize = 20;
const USE_NOTED_EVERY: Duration = Duration::from_hours(1);
const BAD_KEY: Error = Error::Unauthenticated("Send a valid API key, as Authorization: Bearer rk_….");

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
struct ApiKey {
    #[serde(flatten)]
    record: ApiKeyRecord,
    digest: String,
}

impl Item for ApiKey {
    const KIND: &'static str = "api_key";
}

fn key(vendor: VendorId, id: ApiKeyId) -> Key<ApiKey> {
    Key::new(Table::Data, vendor::partition(vendor), format!("{PREFIX}{id}"))
}

fn digest(token: &str) -> String {
    HEXLOWER.encode(&Sha256::digest(token))
}

fn ids_in(token: &str) -> Option<(VendorId, ApiKeyId)> {
    let mut parts = token.strip_prefix("rk_")?.split('_').map(|part| part.parse().ok());
    Some((VendorId(parts.next()??), ApiKeyId(parts.next()??)))
}

/// A caller with a key of a vendor that is not suspended.
pub struct ApiScope {
    vendor: VendorScope,
    key: ApiKeyRecord,
}

impl ApiScope {
    pub async fn authorize(ctx: &Ctx, token: Option<&str>, expected_vendor: Option<&str>) -> Result<Self> {
        let token = token.ok_or(BAD_KEY)?;
        let (vendor_id, key_id) = ids_in(token).ok_or(BAD_KEY)?;
        let (key, vendor_key) = (key(vendor_id, key_id), Vendor::key(vendor_id));
        let host = Address::of_host(ctx).map(|host| host.key().raw());
        let mut found =
            ctx.db().read([key.raw(), vendor_key.raw()].into_iter().chain(host).collect()).await?;

        let stored = found.take(&key)?.filter(|key| equal_in_constant_time(&key.digest, digest(token)));
        let vendor = found.take(&vendor_key)?.filter(|vendor| {
            expected_vendor.is_none_or(|slug| Address::parse(ctx, slug).is_some_and(|it| it.names(vendor)))
        });
        let (Some(mut stored), Some(vendor), false) =
            (stored, vendor, Address::host_is_foreign(ctx, &mut found, vendor_id)?)
        else {
            return Err(BAD_KEY);
        };
        let vendor = VendorScope::open(vendor)?;
        if stored.record.last_used_at.is_none_or(|at| at + USE_NOTED_EVERY <= ctx.now) {
            stored.record.last_used_at = Some(ctx.now);
            match ctx.db().save(&stored).await {
                Ok(_) | Err(Error::Stale(_)) => {}
                Err(error) => error.log("an API key's use was not noted"),
            }
        }
        Ok(Self { vendor, key: stored.into_inner().record })
    }

    pub(super) fn clerk(&self, needed: Permission) -> Result<Clerk<'_>> {
        if self.key.scopes.contains(&needed) {
            return Ok(Clerk {
                vendor: &self.vendor,
                actor: Actor::new(ActorType::ApiKey, self.key.key_id.0),
            });
        }
        Err(Error::RoleForbidden(match needed {
            Permission::Members => "This needs a key with the scope members:write.",
            Permission::Appointments => "This needs a key with the scope appointments:write.",
            Permission::Points => "This needs a key with the scope points:write.",
            Permission::Stamps => "This needs a key with the scope stamps:write.",
            Permission::Context => "This needs a key with the scope context:read.",
        }))
    }
}

#[derive(Serialize, ToSchema)]
pub struct ApiKeys {
    /// Oldest first.
    pub api_keys: Vec<ApiKeyRecord>,
}

pub async fn list(ctx: &Ctx, scope: &OwnerScope) -> Result<ApiKeys> {
    let query = Query::<ApiKey>::partition(Table::Data, vendor::partition(scope.vendor.vendor_id), PREFIX);
    // Keys made at the same moment can pass the limit, and must still be seen.
    let page = ctx.db().page(query, MOST_KEYS * 50, None).await?;
    let mut api_keys: Vec<_> = page.items.into_iter().map(|key| key.into_inner().record).collect();
    api_keys.sort_by_key(|key| key.created_at);
    Ok(ApiKeys { api_keys })
}

#[derive(Deserialize, ToSchema)]
pub struct NewApiKey {
    pub name: String,
    pub scopes: Vec<Permission>,
}

#[derive(Serialize, ToSchema)]
pub struct CreatedApiKey {
    #[serde(flatten)]
    pub record: ApiKeyRecord,
    /// Shown only now.
    pub api_key: String,
}

pub async fn create(ctx: &Ctx, scope: &OwnerScope, new: NewApiKey) -> Result<CreatedApiKey> {
    scope.forbid_impersonation()?;
    let (name, mut scopes) = (text::line("name", &new.name, 60)?, new.scopes);
    scopes.sort();
    scopes.dedup();
    if scopes.is_empty() {
        return Err(Error::invalid("scopes", "Choose at least one thing that the key may do."));
    }
    if list(ctx, scope).await?.api_keys.len() >= MOST_KEYS {
        return Err(Error::conflict(
            "name",
            format!("A business has at most {MOST_KEYS} keys. Revoke one first."),
        ));
    }

    let (vendor_id, key_id) = (scope.vendor.vendor_id, ApiKeyId::random());
    let [secret @ .., a, b] = rand::random::<[u8; 32]>();
    let hint = HEXLOWER.encode(&[a, b]);
    let api_key =
        format!("rk_{}_{}_{}{hint}", vendor_id.0.simple(), key_id.0.simple(), HEXLOWER.encode(&secret));
    let mut tx =
        scope.transaction(ctx, "api_key.create", json!({"key_id": key_id, "name": name, "scopes": scopes}));
    let record = ApiKeyRecord { key_id, name, scopes, hint, created_at: ctx.now, last_used_at: None };
    tx.create(&key(vendor_id, key_id), &ApiKey { record: record.clone(), digest: digest(&api_key) });
    tx.commit().await.map(|_| CreatedApiKey { record, api_key })
}

pub async fn revoke(ctx: &Ctx, scope: &OwnerScope, id: ApiKeyId) -> Result<()> {
    let mut tx = scope.transaction(ctx, "api_key.revoke", json!({"key_id": id}));
    tx.consume(&key(scope.vendor.vendor_id, id));
    match tx.commit().await {
        Err(Error::Stale(_)) => Err(Error::NotFound("API key")),
        outcome => outcome.map(drop),
    }
}
