//! Callers in a vendor's console. [`AdminScope`] is an owner or ADMIN staff; [`OwnerScope`] is for what a
//! PIN alone must not open.

use std::ops::Deref;

use serde_json::{Value, json};

use super::StaffCredential;
use crate::access::session::{Credential, Role, Session};
use crate::access::vendor::VendorScope;
use crate::base::ids::{OwnerId, PlatformAdminId};
use crate::model::audit::{Actor, ActorType};
use crate::model::owner::Owner;
use crate::model::platform::Impersonation;
use crate::model::staff::StaffRole;
use crate::store::db::{Stored, Transaction};
use crate::store::keys::vendor_partition;
use crate::store::limits::{self, Limit, Window};
use crate::{Ctx, Error, Result};

const OWNER_ONLY: Error = Error::RoleForbidden("Only the owner may do this.");

/// The person at the console.
#[derive(Clone)]
pub enum Identity {
    Owner(Owner),
    Staff { name: String },
    Impersonator(Impersonation),
}

#[derive(Clone)]
pub struct AdminScope(AdminFields);

impl Deref for AdminScope {
    type Target = AdminFields;

    fn deref(&self) -> &AdminFields {
        &self.0
    }
}

/// What the scope shows. Only the scope proves a check, and it lends these out to be read.
#[derive(Clone)]
#[non_exhaustive]
pub struct AdminFields {
    pub vendor: VendorScope,
    pub actor: Actor,
    pub identity: Identity,
    pub session: Stored<Session>,
}

impl AdminScope {
    pub async fn authorize(ctx: &Ctx, credential: Credential) -> Result<Self> {
        match credential.role() {
            Role::Owner => Self::of_owner(ctx, &credential).await,
            Role::Staff => {
                let scope = StaffCredential::new(credential)?.authorize(ctx).await?.into_fields();
                if scope.staff.role != StaffRole::Admin {
                    return Err(Error::RoleForbidden("This needs an admin's PIN."));
                }
                let actor = Actor::new(ActorType::Staff, scope.staff.staff_id.0);
                let identity = Identity::Staff { name: scope.staff.name.clone() };
                Ok(Self(AdminFields { vendor: scope.vendor, actor, identity, session: scope.session }))
            }
            Role::Member | Role::PlatformAdmin => {
                Err(Error::RoleForbidden("This needs the owner or an admin's PIN."))
            }
        }
    }

    async fn of_owner(ctx: &Ctx, credential: &Credential) -> Result<Self> {
        let key = Owner::key(credential.vendor_id()?, OwnerId(credential.holder.id));
        let (vendor, session, mut found) = credential.open(ctx, vec![key.raw()]).await?;
        let (actor, identity) = match found.take(&key)? {
            Some(owner) if owner.session_epoch == session.epoch => {
                (owner.actor(), Identity::Owner(owner.into_inner()))
            }
            Some(_) => return Err(Error::SIGNED_OUT),
            None => {
                let current = ctx.db().get(&Impersonation::key(PlatformAdminId(session.holder.id))).await?;
                let current = current.filter(|it| it.session_id == session.session_id);
                let impersonation = current.ok_or(Error::SIGNED_OUT)?.into_inner();
                (impersonation.actor(), Identity::Impersonator(impersonation))
            }
        };
        Ok(Self(AdminFields { vendor, actor, identity, session }))
    }

    pub async fn sign_out(&self, ctx: &Ctx) -> Result<()> {
        let action = match self.identity {
            Identity::Owner(_) => "owner.sign_out",
            Identity::Staff { .. } => "staff.sign_out",
            Identity::Impersonator(_) => "impersonation.stop",
        };
        let mut tx = self.transaction(ctx, action, json!({}));
        tx.discard(self.session.key());
        if let Identity::Impersonator(impersonation) = &self.identity {
            tx.discard(&Impersonation::key(impersonation.admin_id));
        }
        tx.commit().await.map(drop)
    }

    pub fn is_owner(&self) -> bool {
        self.actor.actor_type == ActorType::Owner
    }

    /// For an operation that is the owner's alone only in some cases.
    pub fn require_owner(&self) -> Result<()> {
        if self.is_owner() { Ok(()) } else { Err(OWNER_ONLY) }
    }

    /// For an operation that outlasts an impersonation only in some cases. Otherwise take an [`super::InPerson`].
    pub fn forbid_impersonation(&self) -> Result<()> {
        match self.actor.impersonated_by {
            Some(_) => Err(Error::RoleForbidden(Error::OUTLASTS_IMPERSONATION)),
            None => Ok(()),
        }
    }

    /// Every write in a console begins here, so none can lack its audit entry.
    pub(crate) fn transaction<'a>(&self, ctx: &'a Ctx, action: &str, payload: Value) -> Transaction<'a> {
        self.actor.transaction(ctx, Some(self.vendor.vendor_id), action, payload)
    }
}

#[derive(Clone)]
pub struct OwnerScope(AdminScope);

impl OwnerScope {
    pub fn new(admin: AdminScope) -> Result<Self> {
        admin.require_owner().map(|()| Self(admin))
    }
}

impl Deref for OwnerScope {
    type Target = AdminScope;

    fn deref(&self) -> &AdminScope {
        &self.0
    }
}

/// Counts one of the vendor's tries at something, whether or not it then succeeds.
pub(crate) async fn count_try(
    ctx: &Ctx,
    scope: &AdminScope,
    reason: &'static str,
    limit: Limit,
) -> Result<()> {
    let name = format!("{}#{}", vendor_partition(scope.vendor.vendor_id), reason.to_ascii_uppercase());
    limits::take(ctx, &Window::key(name), limit, reason).await
}
