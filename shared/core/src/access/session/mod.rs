//! Sessions of every role. A token only names a session item, and that item is read on every request, so
//! signing out takes effect at once.

mod renewal;
mod token;

use std::net::IpAddr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

pub use token::{Credential, IssuedSession};

use crate::base::ids::{BranchId, MemberId, PlatformAdminId, SessionId, StaffId, VendorId};
use crate::base::tables::Table;
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Member,
    Staff,
    Owner,
    PlatformAdmin,
}

impl Role {
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Member => "member",
            Self::Staff => "staff",
            Self::Owner => "owner",
            Self::PlatformAdmin => "platform_admin",
        }
    }
}

/// Whose session it is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Principal {
    pub role: Role,
    pub vendor_id: Option<VendorId>,
    pub id: Uuid,
}

impl Principal {
    pub(crate) fn member(vendor: VendorId, member: MemberId) -> Self {
        Self { role: Role::Member, vendor_id: Some(vendor), id: member.0 }
    }

    pub(crate) fn staff(vendor: VendorId, staff: StaffId) -> Self {
        Self { role: Role::Staff, vendor_id: Some(vendor), id: staff.0 }
    }

    /// `id` is the owner's, or that of the platform admin who stands in for them.
    pub(crate) fn owner(vendor: VendorId, id: Uuid) -> Self {
        Self { role: Role::Owner, vendor_id: Some(vendor), id }
    }

    pub(crate) fn platform_admin(admin: PlatformAdminId) -> Self {
        Self { role: Role::PlatformAdmin, vendor_id: None, id: admin.0 }
    }

    /// One partition holds all of a holder's sessions, so they can be listed without an index.
    pub(crate) fn partition(self) -> String {
        let owner = self.vendor_id.map_or_else(|| "PLATFORM".to_owned(), vendor_partition);
        format!("{owner}#{}#{}", self.role.as_str().to_ascii_uppercase(), self.id)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Session {
    pub session_id: SessionId,
    pub holder: Principal,
    /// The holder's session epoch at sign-in. The session is over once the two differ.
    pub epoch: u32,
    pub branch_id: Option<BranchId>,
    pub ip: Option<IpAddr>,
    pub user_agent: Option<String>,
    pub signed_in_at: Timestamp,
    pub expires_at: Timestamp,
    /// Of a member's that renews itself: the latest that `expires_at` can become. Its token lasts until then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) renews_until: Option<Timestamp>,
    /// A member's, made with a number that may have passed to someone else.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) card_only: bool,
}

impl Item for Session {
    const KIND: &'static str = "session";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl Session {
    pub(crate) fn key_of(holder: Principal, session: SessionId) -> Key<Self> {
        Key::new(Table::Sessions, holder.partition(), format!("SESSION#{session}"))
    }

    pub(crate) fn of(holder: Principal) -> Query<Self> {
        Query::partition(Table::Sessions, holder.partition(), "SESSION#")
    }

    pub(crate) fn of_member(Folder { vendor_id, member_id }: Folder) -> Query<Self> {
        Self::of(Principal::member(vendor_id, member_id))
    }

    pub(crate) fn key(&self) -> Key<Self> {
        Self::key_of(self.holder, self.session_id)
    }

    pub(crate) fn new(ctx: &Ctx, holder: Principal, epoch: u32, lifetime: Duration) -> Self {
        Self {
            session_id: SessionId::random(),
            holder,
            epoch,
            branch_id: None,
            ip: ctx.client.ip,
            user_agent: ctx.client.user_agent.clone(),
            signed_in_at: ctx.now,
            expires_at: ctx.now + lifetime,
            renews_until: None,
            card_only: false,
        }
    }

    /// Whether a member's session has outlived all that can end it early.
    pub(crate) fn is_held_by(&self, member: &Member) -> bool {
        self.epoch == member.session_epoch
            && (!self.card_only || member.has_phone_check_from(self.signed_in_at))
    }

    /// Adds the session to `tx`. The token is good once that is committed.
    pub(crate) fn issue(
        &self,
        ctx: &Ctx,
        tx: &mut Transaction,
        vendor: Option<&Vendor>,
    ) -> Result<IssuedSession> {
        tx.create(&self.key(), self);
        IssuedSession::new(ctx, self, vendor)
    }

    pub(crate) async fn end(&self, ctx: &Ctx) -> Result<()> {
        let mut tx = ctx.db().transaction();
        tx.discard(&self.key());
        tx.commit().await.map(drop)
    }
}
