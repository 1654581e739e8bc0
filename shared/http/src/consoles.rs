//! The replies to an owner's and a platform admin's sign-in, which more than one function gives.

use regulars_core::access::session::IssuedSession;
use regulars_core::base::ids::{OwnerId, PlatformAdminId, VendorId};
use regulars_core::features::owners;
use regulars_core::features::platform::AdminSignedIn;
use regulars_core::model::owner::Owner;
use regulars_core::model::platform::{AdminRole, AdminStatus, PlatformAdmin};
use regulars_core::model::vendor::Slug;
use regulars_core::store::db::{Revision, Stored};
use regulars_core::{Ctx, Timestamp};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Json, SessionMode, SetCookies};

#[derive(Serialize, ToSchema)]
pub struct HandedSession {
    /// Absent when the session is a cookie.
    #[serde(skip_serializing_if = "Option::is_none")]
    token: Option<String>,
    /// Send it with later sign-in requests, for an allowance that strangers cannot use up. Absent with cookies.
    #[serde(skip_serializing_if = "Option::is_none")]
    device_token: Option<String>,
    expires_at: Timestamp,
}

impl HandedSession {
    pub fn new(ctx: &Ctx, session: IssuedSession, mode: Option<SessionMode>) -> (SetCookies, Self) {
        let expires_at = session.expires_at;
        let (cookies, in_body) = SetCookies::hand_over(ctx, session, mode);
        let (token, device_token) = in_body.map_or((None, None), |it| (Some(it.token), it.device_token));
        (cookies, Self { token, device_token, expires_at })
    }
}

#[derive(Serialize, ToSchema)]
pub struct OwnerView {
    owner_id: OwnerId,
    email: String,
    email_verified: bool,
    #[schema(required)]
    name: Option<String>,
}

impl From<Owner> for OwnerView {
    fn from(owner: Owner) -> Self {
        Self {
            owner_id: owner.owner_id,
            email: owner.email.as_str().to_owned(),
            email_verified: owner.email_verified_at.is_some(),
            name: owner.name,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct OwnerSignedIn {
    #[serde(flatten)]
    session: HandedSession,
    vendor_id: VendorId,
    /// The console is at `/v/{vendor_slug}/admin`.
    vendor_slug: Slug,
    owner: OwnerView,
}

impl OwnerSignedIn {
    pub fn reply(
        ctx: &Ctx,
        signed_in: owners::OwnerSignedIn,
        mode: Option<SessionMode>,
    ) -> (SetCookies, Json<Self>) {
        let owners::OwnerSignedIn { session, owner, vendor } = signed_in;
        let (cookies, session) = HandedSession::new(ctx, session, mode);
        (
            cookies,
            Json(Self {
                session,
                vendor_id: vendor.vendor_id,
                vendor_slug: vendor.slug,
                owner: owner.into(),
            }),
        )
    }
}

#[derive(Serialize, ToSchema)]
pub struct PlatformAdminView {
    admin_id: PlatformAdminId,
    email: String,
    name: String,
    role: AdminRole,
    status: AdminStatus,
    created_at: Timestamp,
    #[schema(value_type = Revision)]
    revision: Option<Revision>,
}

impl From<Stored<PlatformAdmin>> for PlatformAdminView {
    fn from(admin: Stored<PlatformAdmin>) -> Self {
        Self {
            admin_id: admin.admin_id,
            email: admin.email.as_str().to_owned(),
            name: admin.name.clone(),
            role: admin.role,
            status: admin.status,
            created_at: admin.created_at,
            revision: admin.revision().cloned(),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct PlatformSignedIn {
    #[serde(flatten)]
    session: HandedSession,
    admin: PlatformAdminView,
}

impl PlatformSignedIn {
    pub fn reply(ctx: &Ctx, signed_in: AdminSignedIn, mode: Option<SessionMode>) -> (SetCookies, Json<Self>) {
        let (cookies, session) = HandedSession::new(ctx, signed_in.session, mode);
        (cookies, Json(Self { session, admin: signed_in.admin.into() }))
    }
}
