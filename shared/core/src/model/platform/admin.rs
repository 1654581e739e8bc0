//! The people who run the installation.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::ids::PlatformAdminId;
use crate::base::input::Email;
use crate::base::password::PasswordHash;
use crate::base::tables::Table;
use crate::model::audit::{Actor, ActorType};
use crate::store::db::{Item, Key, Query, Stored};
use crate::{Ctx, Result, Timestamp};

const PARTITION: &str = "PLATFORM";

/// From the least to the most that an admin may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum AdminRole {
    ReadOnly,
    Admin,
    SuperAdmin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum AdminStatus {
    Active,
    Disabled,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PlatformAdmin {
    pub admin_id: PlatformAdminId,
    pub email: Email,
    pub name: String,
    pub role: AdminRole,
    pub status: AdminStatus,
    pub(crate) password: PasswordHash,
    /// Raising it ends every session at once.
    pub(crate) session_epoch: u32,
    pub created_at: Timestamp,
}

impl Item for PlatformAdmin {
    const KIND: &'static str = "platform_admin";
}

#[derive(Serialize, Deserialize)]
pub(crate) struct AdminClaim {
    pub(crate) admin_id: PlatformAdminId,
}

impl Item for AdminClaim {
    const KIND: &'static str = "platform_admin_claim";
}

pub(crate) fn claim_key(email: &Email) -> Key<AdminClaim> {
    Key::new(Table::Data, format!("ADMIN_EMAIL#{}", email.as_str()), "CLAIM")
}

impl PlatformAdmin {
    pub(crate) fn key(admin: PlatformAdminId) -> Key<Self> {
        Key::new(Table::Data, PARTITION, format!("ADMIN#{admin}"))
    }

    pub(crate) fn all() -> Query<Self> {
        Query::partition(Table::Data, PARTITION.to_owned(), "ADMIN#")
    }

    pub(crate) fn actor(&self) -> Actor {
        Actor::new(ActorType::PlatformAdmin, self.admin_id.0)
    }

    /// Reads twice whether or not there is one, so that timing reveals no accounts.
    pub(crate) async fn at(ctx: &Ctx, email: &Email) -> Result<Option<Stored<Self>>> {
        let claim = ctx.db().get(&claim_key(email)).await?;
        ctx.db().get(&Self::key(claim.map_or_else(PlatformAdminId::random, |claim| claim.admin_id))).await
    }

    pub(crate) fn replace_password(&mut self, hash: PasswordHash) {
        self.password = hash;
        self.session_epoch += 1;
    }

    pub(crate) fn is_in_charge(&self) -> bool {
        self.role == AdminRole::SuperAdmin && self.status == AdminStatus::Active
    }
}
