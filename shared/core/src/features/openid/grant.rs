//! One sign-in to one app: its code, and the family of refresh tokens that follows.
//!
//! Each is `{member}.{grant}.{generation}.{HMAC}`, and the code is generation 0. Only the newest generation's number is
//! stored, so the table holds nothing to sign in with, and any earlier token is still recognised when it is replayed.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::access::scope::{MemberCredential, MemberScope};
use crate::access::session::{Credential, Principal};
use crate::base::ids::{ClientId, GrantId, MemberId, SessionId, VendorId};
use crate::base::secrets::{Secret, SecretKey, equal_in_constant_time};
use crate::base::tables::Table;
use crate::model::member::Folder;
use crate::store::db::{Item, Key, Query, Stored};
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "GRANT#";
pub(super) const CODE_LIFETIME: Duration = Duration::from_mins(2);
/// How long a replaced refresh token still works, for a second tab or a lost reply.
const GRACE: Duration = Duration::from_mins(1);
/// Bounds the item, however fast an app refreshes.
const MOST_IN_GRACE: usize = 30;

#[derive(Serialize, Deserialize)]
pub(crate) struct Grant {
    pub(super) grant_id: GrantId,
    pub(super) client_id: ClientId,
    pub(super) member_id: MemberId,
    pub(super) session_id: SessionId,
    pub(super) scope: String,
    pub(super) redirect_uri: String,
    pub(super) code_challenge: Option<String>,
    pub(super) nonce: Option<String>,
    pub(super) generation: u32,
    /// When the latest refresh tokens were replaced, newest first.
    pub(super) replaced_at: Vec<Timestamp>,
    pub(super) created_at: Timestamp,
    /// The code's end until it is used, and then the session's.
    pub(super) expires_at: Timestamp,
}

impl Item for Grant {
    const KIND: &'static str = "openid_grant";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl Grant {
    pub(super) fn key(vendor: VendorId, member: MemberId, id: GrantId) -> Key<Self> {
        Key::new(Table::Sessions, Principal::member(vendor, member).partition(), format!("{PREFIX}{id}"))
    }

    pub(crate) fn of_member(Folder { vendor_id, member_id }: Folder) -> Query<Self> {
        Query::partition(Table::Sessions, Principal::member(vendor_id, member_id).partition(), PREFIX)
    }

    pub(super) async fn get(
        ctx: &Ctx,
        vendor: VendorId,
        member: MemberId,
        id: GrantId,
    ) -> Result<Option<Stored<Self>>> {
        Ok(ctx.db().get(&Self::key(vendor, member, id)).await?.filter(|grant| ctx.now < grant.expires_at))
    }

    /// The grant that a code or a refresh token is of, and that token's generation.
    pub(super) async fn named_by(
        ctx: &Ctx,
        vendor: VendorId,
        token: &str,
    ) -> Result<Option<(Stored<Self>, u32)>> {
        let mut keys = ctx.secrets().get(Secret::Jwt)?.all();
        let genuine = token
            .rsplit_once('.')
            .filter(|(name, mac)| keys.any(|key| equal_in_constant_time(mac_of(key, vendor, name), mac)));
        let read = |name: &str| match name.split('.').collect::<Vec<_>>().as_slice() {
            [member, grant, generation] => Some((
                MemberId(member.parse().ok()?),
                GrantId(grant.parse().ok()?),
                generation.parse::<u32>().ok()?,
            )),
            _ => None,
        };
        let Some((member, id, generation)) = genuine.and_then(|(name, _)| read(name)) else {
            return Ok(None);
        };
        Ok(Self::get(ctx, vendor, member, id).await?.map(|grant| (grant, generation)))
    }

    /// The code at first, and afterwards the newest refresh token.
    pub(super) fn token(&self, ctx: &Ctx, vendor: VendorId) -> Result<String> {
        let name = format!("{}.{}.{}", self.member_id.0.simple(), self.grant_id.0.simple(), self.generation);
        Ok(format!("{name}.{}", mac_of(&ctx.secrets().get(Secret::Jwt)?.current, vendor, &name)))
    }

    pub(super) fn rotate(&mut self, now: Timestamp) {
        self.generation += 1;
        self.replaced_at.insert(0, now);
        self.replaced_at.retain(|at| now < *at + GRACE);
        self.replaced_at.truncate(MOST_IN_GRACE);
    }

    pub(super) fn was_just_replaced(&self, generation: u32, now: Timestamp) -> bool {
        let place = self.generation.checked_sub(generation).and_then(|behind| behind.checked_sub(1));
        place.and_then(|place| self.replaced_at.get(place as usize)).is_some_and(|at| now < *at + GRACE)
    }

    /// The member, if the session that made the grant still opens their account.
    pub(super) async fn member(&self, ctx: &Ctx, vendor: VendorId) -> Result<Option<MemberScope>> {
        let session = Credential::of_session(Principal::member(vendor, self.member_id), self.session_id);
        match MemberCredential::new(session)?.authorize(ctx).await {
            Err(Error::Unauthenticated(_) | Error::SecondProofRequired) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    pub(super) async fn end(&self, ctx: &Ctx, vendor: VendorId) -> Result<()> {
        let mut tx = ctx.db().transaction();
        tx.discard(&Self::key(vendor, self.member_id, self.grant_id));
        tx.commit().await.map(drop)
    }
}

fn mac_of(key: &SecretKey, vendor: VendorId, name: &str) -> String {
    key.digest("openid grant", &[vendor.0.as_bytes(), name.as_bytes()])
}

/// A sign-in to one of the vendor's apps.
#[derive(Serialize, ToSchema)]
pub struct ExportedGrant {
    client_id: ClientId,
    /// What the app may be told.
    scope: String,
    session_id: SessionId,
    signed_in_at: Timestamp,
}

impl From<Grant> for ExportedGrant {
    fn from(Grant { client_id, scope, session_id, created_at, .. }: Grant) -> Self {
        Self { client_id, scope, session_id, signed_in_at: created_at }
    }
}
