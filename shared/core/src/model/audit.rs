//! Who did what. An entry is written in the same transaction as the change it describes, and outlives the
//! vendor. Payloads hold ids and settings, never secrets or members' contact details.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::base::ids::{PlatformAdminId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Index, Item, Key, Listing, Query, Transaction};
use crate::{Ctx, Timestamp};

/// The installation's whole log is listed under this many keys.
const SHARDS: u128 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ActorType {
    Member,
    Staff,
    Owner,
    PlatformAdmin,
    ApiKey,
    /// A job, or an operator's command.
    System,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
pub struct Actor {
    pub actor_type: ActorType,
    #[schema(required)]
    pub actor_id: Option<Uuid>,
    /// The platform admin who acted in this actor's name.
    #[schema(required)]
    pub impersonated_by: Option<PlatformAdminId>,
}

impl Actor {
    pub const SYSTEM: Self = Self { actor_type: ActorType::System, actor_id: None, impersonated_by: None };

    pub(crate) fn new(actor_type: ActorType, id: Uuid) -> Self {
        Self { actor_type, actor_id: Some(id), impersonated_by: None }
    }

    /// A transaction that begins with this action's entry. Actions are named `thing.verb`, as `staff.disable`.
    pub(crate) fn transaction<'a>(
        self,
        ctx: &'a Ctx,
        vendor_id: Option<VendorId>,
        action: &str,
        payload: Value,
    ) -> Transaction<'a> {
        let mut tx = ctx.db().transaction();
        self.record(&mut tx, vendor_id, action, payload, ctx.now);
        tx
    }

    /// For a job, which is given its transaction.
    pub(crate) fn record(
        self,
        tx: &mut Transaction,
        vendor_id: Option<VendorId>,
        action: &str,
        payload: Value,
        at: Timestamp,
    ) {
        let entry = AuditEntry {
            entry_id: Uuid::new_v4(),
            vendor_id,
            actor: self,
            action: action.to_owned(),
            payload,
            at,
        };
        tx.create(&Key::new(Table::Data, format!("AUDIT#{}", entry.entry_id), "AUDIT"), &entry);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct AuditEntry {
    pub entry_id: Uuid,
    #[schema(required)]
    pub vendor_id: Option<VendorId>,
    #[serde(flatten)]
    pub actor: Actor,
    pub action: String,
    #[schema(value_type = HashMap<String, Value>)]
    pub payload: Value,
    pub at: Timestamp,
}

impl Item for AuditEntry {
    const KIND: &'static str = "audit_entry";

    fn listings(&self) -> Vec<Listing> {
        let listing =
            |index, list| Listing { index, list, position: format!("{}#{}", self.at, self.entry_id) };
        let whole = listing(Index::Second, shard_list(self.entry_id.as_u128() % SHARDS));
        self.vendor_id
            .map(|vendor| listing(Index::First, vendor_list(vendor)))
            .into_iter()
            .chain([whole])
            .collect()
    }
}

impl AuditEntry {
    /// One vendor's log, or the installation's, newest first. Positions begin with the time.
    pub(crate) fn log(vendor: Option<VendorId>) -> Query<Self> {
        match vendor {
            Some(vendor) => Query::listed(Table::Data, Index::First, vec![vendor_list(vendor)]),
            None => Query::listed(Table::Data, Index::Second, (0..SHARDS).map(shard_list).collect()),
        }
        .descending()
    }
}

fn vendor_list(vendor: VendorId) -> String {
    format!("AUDIT#{vendor}")
}

fn shard_list(shard: u128) -> String {
    format!("AUDIT#{shard}")
}
