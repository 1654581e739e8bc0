//! An owner making, listing and revoking API keys.

use data_encoding::HEXLOWER;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::api_key::{ApiKey, ApiKeyRecord, PREFIX, Permission, digest, key};
use crate::access::scope::{InPerson, OwnerScope};
use crate::base::ids::ApiKeyId;
use crate::base::input::text;
use crate::base::tables::Table;
use crate::store::db::Query;
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result};

const MOST_KEYS: usize = 20;

#[derive(Serialize, ToSchema)]
pub struct ApiKeys {
    /// Oldest first.
    pub api_keys: Vec<ApiKeyRecord>,
}

pub async fn list(ctx: &Ctx, scope: &OwnerScope) -> Result<ApiKeys> {
    let query = Query::<ApiKey>::partition(Table::Data, vendor_partition(scope.vendor.vendor_id), PREFIX);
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

pub async fn create(ctx: &Ctx, scope: &InPerson<OwnerScope>, new: NewApiKey) -> Result<CreatedApiKey> {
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
