//! Signed-in callers. A credential has the right role; a scope has also been checked against the store.
//! Hot paths take the credential, so that the check shares a round trip with their own reads.

use std::ops::Deref;

use crate::access::session::{Credential, Role, Session};
use crate::access::vendor::{VendorAddress, VendorScope};
use crate::base::ids::{MemberId, SessionId, StaffId, VendorId};
use crate::model::member::{self, Member};
use crate::model::staff::{Staff, StaffStatus};
use crate::store::db::{Found, RawKey, Stored, retrying};
use crate::{Ctx, Error, Result};

pub struct MemberCredential {
    credential: Credential,
    pub(crate) vendor_id: VendorId,
    pub(crate) member_id: MemberId,
}

pub struct MemberScope(MemberFields);

impl Deref for MemberScope {
    type Target = MemberFields;

    fn deref(&self) -> &MemberFields {
        &self.0
    }
}

/// What the scope shows. Only the scope proves a check, and it lends these out to be read.
#[non_exhaustive]
pub struct MemberFields {
    pub vendor: VendorScope,
    pub member: Stored<Member>,
    pub session: Stored<Session>,
}

impl MemberFields {
    pub fn is_card_only(&self) -> bool {
        self.session.card_only && self.member.card_only_since().is_some()
    }

    pub(crate) fn require_whole_account(&self) -> Result<()> {
        if self.is_card_only() { Err(Error::SecondProofRequired) } else { Ok(()) }
    }
}

impl MemberCredential {
    pub fn new(credential: Credential) -> Result<Self> {
        if credential.role() != Role::Member {
            return Err(Error::RoleForbidden("This needs a member's session."));
        }
        Ok(Self { vendor_id: credential.vendor_id()?, member_id: MemberId(credential.holder.id), credential })
    }

    /// A session of any other vendor then counts as none.
    pub fn only_of(mut self, vendor: VendorAddress) -> Self {
        self.credential.expected_vendor.push(vendor.0);
        self
    }

    pub async fn authorize(&self, ctx: &Ctx) -> Result<MemberScope> {
        let scope = self.authorize_for_card(ctx).await?;
        scope.require_whole_account().map(|()| scope)
    }

    /// Also lets in a session that opens only the card. The caller must tell it nothing else of the member.
    pub async fn authorize_for_card(&self, ctx: &Ctx) -> Result<MemberScope> {
        let key = Member::key(self.vendor_id, self.member_id);
        let (vendor, session, mut found) = self.credential.open(ctx, vec![key.raw()]).await?;
        let member = found.take(&key)?.filter(|member| session.is_held_by(member));
        Ok(MemberScope(MemberFields { vendor, member: member.ok_or(Error::SIGNED_OUT)?, session }))
    }

    /// As [`Self::authorize_for_card`], for the requests that show a session to be in use.
    pub async fn authorize_and_renew(&self, ctx: &Ctx) -> Result<MemberScope> {
        retrying(|| async {
            let mut scope = self.authorize_for_card(ctx).await?;
            let MemberFields { vendor, member, session } = &mut scope.0;
            if let Some(end) = session.renewal(&vendor.sign_in, ctx.now) {
                // Retention counts on no session outlasting its member's last activity by more than one lifetime.
                (session.expires_at, member.last_activity_at) = (end, ctx.now);
                let mut tx = ctx.db().transaction();
                tx.save(session);
                member::save(&mut tx, vendor, member, ctx.now)?;
                let revision = tx.commit().await?;
                session.saved_as(revision.clone());
                member.saved_as(revision);
            }
            Ok(scope)
        })
        .await
    }
}

impl MemberScope {
    /// For a use case that changes the member.
    pub(crate) fn into_fields(self) -> MemberFields {
        self.0
    }

    pub async fn sign_out(&self, ctx: &Ctx) -> Result<()> {
        self.session.end(ctx).await
    }
}

pub struct StaffCredential {
    credential: Credential,
    pub(crate) vendor_id: VendorId,
    pub(crate) staff_id: StaffId,
}

pub struct StaffScope(StaffFields);

impl Deref for StaffScope {
    type Target = StaffFields;

    fn deref(&self) -> &StaffFields {
        &self.0
    }
}

/// What the scope shows. Only the scope proves a check, and it lends these out to be read.
#[non_exhaustive]
pub struct StaffFields {
    pub vendor: VendorScope,
    pub staff: Stored<Staff>,
    pub session: Stored<Session>,
}

impl StaffCredential {
    pub fn new(credential: Credential) -> Result<Self> {
        if credential.role() != Role::Staff {
            return Err(Error::RoleForbidden("This needs a staff session."));
        }
        Ok(Self { vendor_id: credential.vendor_id()?, staff_id: StaffId(credential.holder.id), credential })
    }

    pub(crate) fn session_id(&self) -> SessionId {
        self.credential.session_id
    }

    pub async fn authorize(&self, ctx: &Ctx) -> Result<StaffScope> {
        Ok(self.authorize_reading(ctx, Vec::new()).await?.0)
    }

    pub(crate) async fn authorize_reading(
        &self,
        ctx: &Ctx,
        mut keys: Vec<RawKey>,
    ) -> Result<(StaffScope, Found)> {
        let key = Staff::key(self.vendor_id, self.staff_id);
        keys.push(key.raw());
        let (vendor, session, mut found) = self.credential.open(ctx, keys).await?;
        match found.take(&key)? {
            Some(staff) if staff.status == StaffStatus::Disabled => Err(Error::StaffDisabled),
            Some(staff) if staff.session_epoch == session.epoch => {
                Ok((StaffScope(StaffFields { vendor, staff, session }), found))
            }
            _ => Err(Error::SIGNED_OUT),
        }
    }
}

impl StaffScope {
    pub(super) fn into_fields(self) -> StaffFields {
        self.0
    }

    pub async fn sign_out(&self, ctx: &Ctx) -> Result<()> {
        self.session.end(ctx).await
    }
}
