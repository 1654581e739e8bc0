//! The people who run the installation. One active SUPER_ADMIN always remains.

use serde_json::json;

use crate::access::passkey::Passkeys;
use crate::access::scope::{PlatformScope, SuperAdminScope};
use crate::access::session::Principal;
use crate::base::ids::PlatformAdminId;
use crate::base::input::Email;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::password::{Password, PasswordHash};
use crate::model::audit::Actor;
use crate::model::platform::{AdminClaim, AdminRole, AdminStatus, Impersonation, PlatformAdmin, claim_key};
use crate::store::db::{Cursor, Page, Revision, Stored, Transaction, retrying};
use crate::{Ctx, Error, Result};

const PAGE_SIZE: usize = 100;

async fn read(ctx: &Ctx, id: PlatformAdminId) -> Result<Stored<PlatformAdmin>> {
    ctx.db().get(&PlatformAdmin::key(id)).await?.ok_or(Error::NotFound("admin"))
}

async fn page(ctx: &Ctx, cursor: Option<&Cursor>) -> Result<Page<PlatformAdmin>> {
    ctx.db().page(PlatformAdmin::all(), PAGE_SIZE, cursor).await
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
        name: text::line("name", &new.name, LONGEST_NAME)?,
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
    let name = changes.name.as_deref().map(|name| text::line("name", name, LONGEST_NAME)).transpose()?;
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
        if hash.is_some() {
            Passkeys::remove_all(&mut tx, Principal::platform_admin(id));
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
        Passkeys::remove_all(&mut tx, Principal::platform_admin(id));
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
