//! The addresses that a vendor's events go to.

use data_encoding::BASE64;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::health::Failing;
use super::post::SECRET_PREFIX;
use crate::access::scope::{InPerson, OwnerScope};
use crate::base::guard::Guard;
use crate::base::ids::{EndpointId, VendorId};
use crate::base::input::text;
use crate::base::tables::Table;
use crate::model::vendor::{EventType, Subscription, Vendor};
use crate::store::db::{Item, Key, Query, Revision, Stored, Transaction, commit_with, retrying, revision_of};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "WEBHOOK#";
/// The vendor's item, which every request reads, lists what each wants.
const MOST_ENDPOINTS: usize = 5;

#[derive(Serialize, Deserialize)]
pub(crate) struct Endpoint {
    endpoint_id: EndpointId,
    pub url: String,
    events: Vec<EventType>,
    pub active: bool,
    pub off_reason: Option<OffReason>,
    /// Kept as it is, since every delivery is signed with it.
    pub secret: String,
    created_at: Timestamp,
}

/// Why we switched an endpoint off.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[schema(as = WebhookOffReason)]
pub enum OffReason {
    /// It answered 410.
    Gone,
    /// It has only failed for three days.
    Failing,
}

impl Item for Endpoint {
    const KIND: &'static str = "webhook_endpoint";
}

impl Endpoint {
    pub fn key(vendor: VendorId, id: EndpointId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), format!("{PREFIX}{id}"))
    }

    pub async fn open(ctx: &Ctx, scope: &OwnerScope, id: EndpointId) -> Result<Stored<Self>> {
        ctx.db().get(&Self::key(scope.vendor.vendor_id, id)).await?.ok_or(Error::NotFound("webhook endpoint"))
    }

    /// Brings the vendor's copy in step with this endpoint.
    pub fn subscribe(&self, tx: &mut Transaction, mut vendor: Stored<Vendor>) {
        vendor.subscriptions.retain(|it| it.endpoint_id != self.endpoint_id);
        if self.active {
            vendor
                .subscriptions
                .push(Subscription { endpoint_id: self.endpoint_id, events: self.events.clone() });
        }
        tx.save(&vendor);
    }
}

pub(crate) fn guard(ctx: &Ctx) -> Guard {
    Guard { allow_loopback: ctx.app.settings.webhooks_allow_loopback }
}

#[derive(Serialize, ToSchema)]
pub struct EndpointRecord {
    pub revision: Revision,
    pub endpoint_id: EndpointId,
    pub url: String,
    pub events: Vec<EventType>,
    pub active: bool,
    /// `null` if it is on, or if the owner switched it off.
    #[schema(required)]
    pub off_reason: Option<OffReason>,
    pub created_at: Timestamp,
}

fn record(endpoint: &Stored<Endpoint>) -> Result<EndpointRecord> {
    Ok(EndpointRecord {
        revision: revision_of(endpoint)?,
        endpoint_id: endpoint.endpoint_id,
        url: endpoint.url.clone(),
        events: endpoint.events.clone(),
        active: endpoint.active,
        off_reason: endpoint.off_reason,
        created_at: endpoint.created_at,
    })
}

#[derive(Serialize, ToSchema)]
pub struct Endpoints {
    /// Oldest first.
    pub endpoints: Vec<EndpointRecord>,
}

pub async fn list(ctx: &Ctx, scope: &OwnerScope) -> Result<Endpoints> {
    let query = Query::partition(Table::Data, vendor_partition(scope.vendor.vendor_id), PREFIX);
    let page = ctx.db().page(query, MOST_ENDPOINTS, None).await?;
    let mut endpoints = page.items.iter().map(record).collect::<Result<Vec<_>>>()?;
    endpoints.sort_by_key(|endpoint| endpoint.created_at);
    Ok(Endpoints { endpoints })
}

#[derive(Deserialize, ToSchema)]
pub struct NewEndpoint {
    pub url: String,
    pub events: Vec<EventType>,
}

impl NewEndpoint {
    fn tidied(&self, ctx: &Ctx) -> Result<Self> {
        let url = guard(ctx).parse(&text::line("url", &self.url, 1000)?);
        let url = url.map_err(|refusal| Error::invalid("url", refusal))?.into();
        let mut events = self.events.clone();
        events.sort();
        events.dedup();
        if events.is_empty() {
            return Err(Error::invalid("events", "Choose at least one event."));
        }
        Ok(Self { url, events })
    }
}

#[derive(Serialize, ToSchema)]
pub struct CreatedEndpoint {
    #[serde(flatten)]
    pub record: EndpointRecord,
    /// Shown only now.
    pub secret: String,
}

pub async fn create(ctx: &Ctx, scope: &InPerson<OwnerScope>, new: &NewEndpoint) -> Result<CreatedEndpoint> {
    retrying(|| async {
        let NewEndpoint { url, events } = new.tidied(ctx)?;
        // Read before the count: every change of endpoints saves the vendor, so the count cannot be outrun.
        let vendor = current_vendor(ctx, scope).await?;
        if list(ctx, scope).await?.endpoints.len() >= MOST_ENDPOINTS {
            return Err(Error::conflict(
                "url",
                format!("A business has at most {MOST_ENDPOINTS} endpoints."),
            ));
        }
        let endpoint_id = EndpointId::random();
        let secret = format!("{SECRET_PREFIX}{}", BASE64.encode(&rand::random::<[u8; 32]>()));
        let endpoint = Endpoint {
            endpoint_id,
            url,
            events,
            active: true,
            off_reason: None,
            secret: secret.clone(),
            created_at: ctx.now,
        };
        let endpoint = Stored::new(Endpoint::key(vendor.vendor_id, endpoint_id), endpoint);
        Ok(CreatedEndpoint { record: save(ctx, scope, "webhook.create", vendor, endpoint).await?, secret })
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct EndpointEdit {
    pub revision: Revision,
    #[serde(flatten)]
    pub endpoint: NewEndpoint,
    pub active: bool,
}

pub async fn edit(
    ctx: &Ctx,
    scope: &OwnerScope,
    id: EndpointId,
    edit: &EndpointEdit,
) -> Result<EndpointRecord> {
    retrying(|| async {
        let (vendor, mut endpoint) =
            futures::try_join!(current_vendor(ctx, scope), Endpoint::open(ctx, scope, id))?;
        endpoint.require_revision(&edit.revision)?;
        let NewEndpoint { url, events } = edit.endpoint.tidied(ctx)?;
        let hears_more =
            (edit.active && !endpoint.active) || events.iter().any(|it| !endpoint.events.contains(it));
        if url != endpoint.url || hears_more {
            scope.forbid_impersonation()?;
        }
        (endpoint.url, endpoint.events, endpoint.active) = (url, events, edit.active);
        endpoint.off_reason = endpoint.off_reason.filter(|_| !edit.active);
        save(ctx, scope, "webhook.edit", vendor, endpoint).await
    })
    .await
}

/// Its log is left to expire.
pub async fn delete(ctx: &Ctx, scope: &OwnerScope, id: EndpointId) -> Result<()> {
    retrying(|| async {
        let (vendor, mut endpoint) =
            futures::try_join!(current_vendor(ctx, scope), Endpoint::open(ctx, scope, id))?;
        let mut tx = scope.transaction(ctx, "webhook.delete", json!({"endpoint_id": id}));
        endpoint.active = false;
        endpoint.subscribe(&mut tx, vendor);
        tx.delete(&endpoint);
        tx.discard(&Failing::key(scope.vendor.vendor_id, id));
        tx.commit().await.map(drop)
    })
    .await
}

async fn current_vendor(ctx: &Ctx, scope: &OwnerScope) -> Result<Stored<Vendor>> {
    ctx.db().get(&Vendor::key(scope.vendor.vendor_id)).await?.ok_or(Error::SIGNED_OUT)
}

async fn save(
    ctx: &Ctx,
    scope: &OwnerScope,
    action: &str,
    vendor: Stored<Vendor>,
    mut endpoint: Stored<Endpoint>,
) -> Result<EndpointRecord> {
    // An address's path is often a secret.
    let host = url::Url::parse(&endpoint.url).ok().and_then(|url| url.host_str().map(str::to_owned));
    let facts = json!({"endpoint_id": endpoint.endpoint_id, "host": host, "events": endpoint.events, "active": endpoint.active});
    let mut tx = scope.transaction(ctx, action, facts);
    // The owner has looked at it, so its days of failing begin anew.
    tx.discard(&Failing::key(vendor.vendor_id, endpoint.endpoint_id));
    endpoint.subscribe(&mut tx, vendor);
    commit_with(tx, &mut endpoint).await?;
    record(&endpoint)
}
