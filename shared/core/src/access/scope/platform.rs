//! Callers in the platform console. The admin is read on every request, so a new role holds at once.
//! Only a [`WriterScope`] can begin a change, and READ_ONLY never gets one.

use std::ops::Deref;

use serde_json::{Value, json};

use crate::access::session::{Credential, Role, Session};
use crate::base::ids::{PlatformAdminId, VendorId};
use crate::model::platform::{AdminRole, AdminStatus, Impersonation, PlatformAdmin};
use crate::store::db::{Stored, Transaction};
use crate::{Ctx, Error, Result};

pub struct PlatformScope(PlatformFields);

impl Deref for PlatformScope {
    type Target = PlatformFields;

    fn deref(&self) -> &PlatformFields {
        &self.0
    }
}

/// What the scope shows. Only the scope proves a check, and it lends these out to be read.
#[non_exhaustive]
pub struct PlatformFields {
    pub admin: Stored<PlatformAdmin>,
    pub session: Stored<Session>,
}

impl PlatformScope {
    pub async fn authorize(ctx: &Ctx, credential: Credential) -> Result<Self> {
        if credential.role() != Role::PlatformAdmin {
            return Err(Error::RoleForbidden("This needs a platform admin's session."));
        }
        let admin_key = PlatformAdmin::key(PlatformAdminId(credential.holder.id));
        let session_key = Session::key_of(credential.holder, credential.session_id);
        let mut found = ctx.db().read(vec![admin_key.raw(), session_key.raw()]).await?;
        match (found.take(&admin_key)?, found.take(&session_key)?) {
            (Some(admin), Some(session))
                if admin.status == AdminStatus::Active
                    && admin.session_epoch == session.epoch
                    && ctx.now < session.expires_at =>
            {
                Ok(Self(PlatformFields { admin, session }))
            }
            _ => Err(Error::SIGNED_OUT),
        }
    }

    /// Also ends the admin's impersonation.
    pub async fn sign_out(&self, ctx: &Ctx) -> Result<()> {
        let mut tx = self.admin.actor().transaction(ctx, None, "platform_admin.sign_out", json!({}));
        tx.discard(self.session.key());
        tx.discard(&Impersonation::key(self.admin.admin_id));
        tx.commit().await.map(drop)
    }
}

/// An ADMIN or a SUPER_ADMIN.
pub struct WriterScope(PlatformScope);

impl WriterScope {
    pub fn new(scope: PlatformScope) -> Result<Self> {
        match scope.admin.role {
            AdminRole::ReadOnly => Err(Error::RoleForbidden("A read-only admin cannot change anything.")),
            AdminRole::Admin | AdminRole::SuperAdmin => Ok(Self(scope)),
        }
    }

    pub(crate) fn transaction<'a>(
        &self,
        ctx: &'a Ctx,
        vendor: Option<VendorId>,
        action: &str,
        payload: Value,
    ) -> Transaction<'a> {
        self.admin.actor().transaction(ctx, vendor, action, payload)
    }

    pub(crate) fn require_super_admin(&self) -> Result<()> {
        match self.admin.role {
            AdminRole::SuperAdmin => Ok(()),
            _ => Err(Error::RoleForbidden("Only a super admin may do this.")),
        }
    }
}

impl Deref for WriterScope {
    type Target = PlatformScope;

    fn deref(&self) -> &PlatformScope {
        &self.0
    }
}

pub struct SuperAdminScope(WriterScope);

impl SuperAdminScope {
    pub fn new(scope: WriterScope) -> Result<Self> {
        scope.require_super_admin().map(|()| Self(scope))
    }
}

impl Deref for SuperAdminScope {
    type Target = WriterScope;

    fn deref(&self) -> &WriterScope {
        &self.0
    }
}
