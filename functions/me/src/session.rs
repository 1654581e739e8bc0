//! What a vendor's own app asks before it believes a token.

use regulars_core::access::scope::MemberCredential;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::ids::{SessionId, VendorId};
use regulars_core::features::profile::MemberView;
use regulars_core::model::vendor::Slug;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Json, Routes};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(check_session))
}

#[derive(Serialize, ToSchema)]
struct CheckedSession {
    vendor_id: VendorId,
    vendor_slug: Slug,
    member: MemberView,
    session_id: SessionId,
    signed_in_at: Timestamp,
    expires_at: Timestamp,
}

/// Check a member's token
///
/// A token of any other vendor is `UNAUTHENTICATED`. A session that opens only the stamp card does not prove who its
/// holder is, so it is `ROLE_FORBIDDEN` with the reason `second_proof_required`.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/members/session", tag = "sign-in", security(("member" = [])),
    responses((status = OK, body = CheckedSession))
)]
async fn check_session(
    ctx: Ctx,
    member: MemberCredential,
    vendor: VendorAddress,
) -> ApiResult<Json<CheckedSession>> {
    let scope = member.only_of(vendor).authorize(&ctx).await?;
    Ok(Json(CheckedSession {
        vendor_id: scope.vendor.vendor_id,
        vendor_slug: scope.vendor.slug.clone(),
        member: MemberView::from(&*scope.member),
        session_id: scope.session.session_id,
        signed_in_at: scope.session.signed_in_at,
        expires_at: scope.session.expires_at,
    }))
}
