//! From a bearer token or a cookie to a credential or a scope.

use axum::extract::FromRequestParts;
use axum::http::header;
use axum::http::request::Parts;
use regulars_core::Error;
use regulars_core::access::scope::InPerson;
use regulars_core::access::scope::{
    AdminScope, ApiScope, MemberCredential, MemberScope, OwnerScope, PlatformScope, StaffCredential,
    StaffScope, SuperAdminScope, WriterScope,
};
use regulars_core::access::session::{Credential, Role};
use regulars_core::model::vendor::Slug;

use crate::extract::ctx;
use crate::{ApiError, ApiResult, AppState, SessionMode, cookies};

pub(crate) const VENDOR_HEADER: &str = "x-vendor";
/// What the platform console sends as `X-Vendor`. No slug can be this.
const NO_VENDOR: &str = "@platform";

/// The bearer token, or else the cookie of `role` for the vendor in `X-Vendor`. Another site cannot set
/// that header unasked, so needing it is also the guard against forged requests.
pub fn credential(parts: &Parts, role: Role) -> Result<Credential, Error> {
    let ctx = ctx(parts)?;
    let vendor = parts
        .headers
        .get(VENDOR_HEADER)
        .map(|slug| slug.to_str().map_err(|_| Error::SIGNED_OUT))
        .transpose()?;
    let token = match bearer_token(parts) {
        Some(token) => Some(token.to_owned()),
        None => vendor.and_then(|vendor| cookies::session(ctx, &parts.headers, role, vendor)),
    };
    Credential::verify(ctx, &token.ok_or(Error::SIGNED_OUT)?, vendor)
}

/// A member's cookie on a visit from another site, which cannot carry `X-Vendor`. Any site can cause such a visit, so
/// the caller must do nothing with it that a stranger could gain from.
pub fn member_cookie(parts: &Parts, vendor: &Slug) -> Option<MemberCredential> {
    let ctx = ctx(parts).ok()?;
    let token = cookies::session(ctx, &parts.headers, Role::Member, vendor.as_str())?;
    Credential::verify(ctx, &token, Some(vendor.as_str())).and_then(MemberCredential::new).ok()
}

pub fn bearer_token(parts: &Parts) -> Option<&str> {
    let (scheme, token) = parts.headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// How the caller's session came. Answering the same way keeps a cookie's token from page scripts.
impl FromRequestParts<AppState> for SessionMode {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        Ok(if bearer_token(parts).is_some() { Self::Token } else { Self::Cookie })
    }
}

macro_rules! callers {
    ($($role:ident: $credential:ty => $scope:ty),+) => {$(
        impl FromRequestParts<AppState> for $credential {
            type Rejection = ApiError;

            async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
                Ok(Self::new(credential(parts, Role::$role)?)?)
            }
        }

        impl FromRequestParts<AppState> for $scope {
            type Rejection = ApiError;

            async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
                let credential = <$credential>::from_request_parts(parts, state).await?;
                Ok(credential.authorize(ctx(parts)?).await?)
            }
        }
    )+};
}

impl FromRequestParts<AppState> for AdminScope {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let ctx = ctx(parts)?;
        let authorize = async |role| Self::authorize(ctx, credential(parts, role)?).await;
        // A browser may hold a cookie for each of the two roles, and the owner's may have lapsed.
        match authorize(Role::Owner).await {
            Err(Error::Unauthenticated(_)) if bearer_token(parts).is_none() => {
                Ok(authorize(Role::Staff).await?)
            }
            outcome => Ok(outcome?),
        }
    }
}

impl FromRequestParts<AppState> for PlatformScope {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let ctx = ctx(parts)?;
        let cookie = || {
            parts.headers.get(VENDOR_HEADER).filter(|guard| *guard == NO_VENDOR)?;
            cookies::session(ctx, &parts.headers, Role::PlatformAdmin, "")
        };
        let token = bearer_token(parts).map(str::to_owned).or_else(cookie).ok_or(Error::SIGNED_OUT)?;
        Ok(Self::authorize(ctx, Credential::verify(ctx, &token, None)?).await?)
    }
}

macro_rules! narrower_scopes {
    ($($wide:ty => $narrow:ty),+) => {$(
        impl FromRequestParts<AppState> for $narrow {
            type Rejection = ApiError;

            async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
                Ok(Self::new(<$wide>::from_request_parts(parts, state).await?)?)
            }
        }
    )+};
}

narrower_scopes!(AdminScope => OwnerScope, AdminScope => InPerson<AdminScope>, OwnerScope => InPerson<OwnerScope>, PlatformScope => WriterScope, WriterScope => SuperAdminScope);

impl FromRequestParts<AppState> for ApiScope {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let vendor = parts.headers.get(VENDOR_HEADER).map(|slug| slug.to_str().unwrap_or_default());
        Ok(Self::authorize(ctx(parts)?, bearer_token(parts), vendor).await?)
    }
}

callers!(Member: MemberCredential => MemberScope, Staff: StaffCredential => StaffScope);
