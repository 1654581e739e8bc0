use regulars_core::Ctx;
use regulars_core::access::scope::AdminScope;
use regulars_core::base::ids::MemberId;
use regulars_core::features::members::{self, MemberRecord};
use regulars_http::{ApiResult, Json, Path, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(revoke_member_passes))
}

/// Stop a member's wallet passes from working
///
/// The stamps stay, and the member can add a new pass.
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}/passes", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MemberRecord))
)]
async fn revoke_member_passes(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::revoke_passes(&ctx, &scope, id).await?))
}
