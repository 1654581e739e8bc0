//! The people who run the installation. One active SUPER_ADMIN always remains.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{Impersonation, PlatformScope, SuperAdminScope};
use crate::audit::{Actor, ActorType};
use crate::db::{Cursor, Item, Key, Page, Query, Revision, Stored, Table, Transaction, retrying};
use crate::ids::PlatformAdminId;
use crate::input::{Email, text};
use crate::password::{Password, PasswordHash};
use crate::{Ctx, Error, Result, Timestamp};

const PARTITION: &str = "PLATFORM";
const PAGE_SIZE: usize = 100;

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
    pub(super) password: PasswordHash,
    /// Raising it ends every session at once.
    pub(super) session_epoch: u32,
    pub created_at: Timestamp,
}

impl Item for PlatformAdmin {
    const KIND: &'static str = "platform_admin";
}

#[derive(Serialize, Deserialize)]
struct AdminClaim {
    admin_id: PlatformAdminId,
}

impl Item for AdminClaim {
    const KIND: &'static str = "platform_admin_claim";
}

fn claim_key(email: &Email) -> Key<AdminClaim> {
    Key::new(Table::Data, format!("ADMIN_EMAIL#{}", email.as_str()), "CLAIM")
}

impl PlatformAdmin {
    pub(super) fn key(admin: PlatformAdminId) -> Key<Self> {
        Key::new(Table::Data, PARTITION, format!("ADMIN#{admin}"))
    }

    pub(crate) fn actor(&self) -> Actor {
        Actor::new(ActorType::PlatformAdmin, self.admin_id.0)
    }

    /// Reads twice whether or not there is one, so that timing reveals no accounts.
    pub(super) async fn at(ctx: &Ctx, email: &Email) -> Result<Option<Stored<Self>>> {
        let claim = ctx.db().get(&claim_key(email)).await?;
        ctx.db().get(&Self::key(claim.map_or_else(PlatformAdminId::random, |claim| claim.admin_id))).await
    }

    pub(super) fn replace_password(&mut self, hash: PasswordHash) {
        self.password = hash;
        self.session_epoch += 1;
    }

    fn is_in_charge(&self) -> bool {
        self.role == AdminRole::SuperAdmin && self.status == AdminStatus::Active
    }
}

async fn read(ctx: &Ctx, id: PlatformAdminId) -> Result<Stored<PlatformAdmin>> {
    ctx.db().get(&PlatformAdmin::key(id)).await?.ok_or(Error::NotFound("admin"))
}

async fn page(ctx: &Ctx, cursor: Option<&Cursor>) -> Result<Page<PlatformAdmin>> {
    ctx.db().page(Query::partition(Table::Data, PARTITION.to_owned(), "ADMIN#"), PAGE_SIZE, cursor).await
}

pub async fn list_admins(
    ctx: &Ctx,
    _: &PlatformScope,
    cursor: Option<&Cursor>,
) -> Result<Page<PlatformAdmin>> {
    page(ctx, cursor).await
}

pub struct NewAdmin {
    pub email: Email,
    pub name: String,
    pub role: AdminRole,
    pub password: PasswordHash,
}

pub async fn create_admin(
    ctx: &Ctx,
    scope: &SuperAdminScope,
    new: NewAdmin,
) -> Result<Stored<PlatformAdmin>> {
    add(ctx, scope.admin.actor(), new).await
}

/// It takes no scope: only an operator's command reaches it.
pub async fn provision_admin(ctx: &Ctx, new: NewAdmin) -> Result<Stored<PlatformAdmin>> {
    add(ctx, Actor::SYSTEM, new).await
}

async fn add(ctx: &Ctx, actor: Actor, new: NewAdmin) -> Result<Stored<PlatformAdmin>> {
    let admin_id = PlatformAdminId::random();
    let admin = PlatformAdmin {
        admin_id,
        email: new.email,
        name: text::line("name", &new.name, text::LONGEST_NAME)?,
        role: new.role,
        status: AdminStatus::Active,
        password: new.password,
        session_epoch: 0,
        created_at: ctx.now,
    };
    let mut admin = Stored::new(PlatformAdmin::key(admin_id), admin);
    let payload = json!({"admin_id": admin_id, "role": admin.role});
    let mut tx = actor.transaction(ctx, None, "platform_admin.create", payload);
    tx.create(&claim_key(&admin.email), &AdminClaim { admin_id });
    tx.save(&admin);
    match tx.commit().await {
        Err(Error::Stale(_)) => return Err(Error::conflict("email", "An admin already has this address.")),
        outcome => admin.saved_as(outcome?),
    }
    Ok(admin)
}

pub struct AdminChanges {
    pub revision: Revision,
    pub name: Option<String>,
    pub role: Option<AdminRole>,
    pub status: Option<AdminStatus>,
    pub password: Option<Password>,
}

pub async fn update_admin(
    ctx: &Ctx,
    scope: &SuperAdminScope,
    id: PlatformAdminId,
    changes: &AdminChanges,
) -> Result<Stored<PlatformAdmin>> {
    let name =
        changes.name.as_deref().map(|name| text::line("name", name, text::LONGEST_NAME)).transpose()?;
    let hash = match &changes.password {
        Some(password) => Some(password.hash().await?),
        None => None,
    };
    retrying(|| async {
        let mut admin = read(ctx, id).await?;
        admin.require_revision(&changes.revision)?;
        let before = (*admin).clone();
        admin.name = name.clone().unwrap_or_else(|| before.name.clone());
        admin.role = changes.role.unwrap_or(before.role);
        admin.status = changes.status.unwrap_or(before.status);
        if admin.status != before.status {
            admin.session_epoch += 1;
        }
        if let Some(hash) = &hash {
            admin.replace_password(hash.clone());
        }

        let payload = json!({
            "admin_id": id, "role": admin.role, "status": admin.status,
            "renamed": admin.name != before.name, "password_replaced": hash.is_some(),
        });
        let mut tx = scope.transaction(ctx, None, "platform_admin.update", payload);
        if before.is_in_charge() && !admin.is_in_charge() {
            let field = if admin.role == before.role { "status" } else { "role" };
            require_successor(ctx, &mut tx, id, Some(field)).await?;
        }
        if admin.role < before.role || admin.session_epoch != before.session_epoch {
            tx.discard(&Impersonation::key(id));
        }
        tx.save(&admin);
        admin.saved_as(tx.commit().await?);
        Ok(admin)
    })
    .await
}

pub async fn remove_admin(ctx: &Ctx, scope: &SuperAdminScope, id: PlatformAdminId) -> Result<()> {
    retrying(|| async {
        let admin = read(ctx, id).await?;
        let mut tx = scope.transaction(ctx, None, "platform_admin.remove", json!({"admin_id": id}));
        if admin.is_in_charge() {
            require_successor(ctx, &mut tx, id, None).await?;
        }
        tx.delete(&admin);
        tx.discard(&claim_key(&admin.email));
        tx.discard(&Impersonation::key(id));
        tx.commit().await.map(drop)
    })
    .await
}

/// Makes `tx` depend on another SUPER_ADMIN staying as they are, so that two cannot step down at once.
async fn require_successor(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    leaving: PlatformAdminId,
    field: Option<&'static str>,
) -> Result<()> {
    let mut cursor = None;
    loop {
        let Page { items, next_cursor } = page(ctx, cursor.as_ref()).await?;
        if let Some(other) = items.iter().find(|other| other.admin_id != leaving && other.is_in_charge()) {
            tx.require_unchanged(other);
            return Ok(());
        }
        if next_cursor.is_none() {
            let message = "This is the last active super admin. Make another first.".to_owned();
            return Err(Error::Conflict { field, message });
        }
        cursor = next_cursor;
    }
}
