//! Each admin has one impersonation at most. Its session is good only while this record stands.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Timestamp;
use crate::base::ids::{OwnerId, PlatformAdminId, SessionId, VendorId};
use crate::base::tables::Table;
use crate::model::audit::{Actor, ActorType};
use crate::model::vendor::Slug;
use crate::store::db::{Item, Key, Query};

const PARTITION: &str = "PLATFORM#IMPERSONATIONS";

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Impersonation {
    pub admin_id: PlatformAdminId,
    pub admin_name: String,
    pub vendor_id: VendorId,
    pub vendor_slug: Slug,
    /// Null if the vendor has no owner.
    #[schema(required)]
    pub owner_id: Option<OwnerId>,
    pub session_id: SessionId,
    pub reason: String,
    pub started_at: Timestamp,
    pub expires_at: Timestamp,
}

impl Item for Impersonation {
    const KIND: &'static str = "impersonation";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl Impersonation {
    pub(crate) fn all() -> Query<Self> {
        Query::partition(Table::Sessions, PARTITION.to_owned(), "ADMIN#")
    }

    pub(crate) fn key(admin: PlatformAdminId) -> Key<Self> {
        Key::new(Table::Sessions, PARTITION, format!("ADMIN#{admin}"))
    }

    pub(crate) fn actor(&self) -> Actor {
        let actor_id = self.owner_id.map(|owner| owner.0);
        Actor { actor_type: ActorType::Owner, actor_id, impersonated_by: Some(self.admin_id) }
    }
}
