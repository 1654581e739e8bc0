use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, OwnerScope};
use regulars_core::base::ids::MemberId;
use regulars_core::features::members::{self, EmailBlock};
use regulars_http::{ApiResult, Json, Path, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(member_email_block, unblock_member_email))
}

/// Whether a member's email address is blocked after a bounce or a complaint
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/email-block", tag = "console",
    security(("owner" = []), ("admin_staff" = [])), responses((status = OK, body = EmailBlock))
)]
async fn member_email_block(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<EmailBlock>> {
    Ok(Json(members::email_block(&ctx, &scope, id).await?))
}

/// Send email to a member's address again
///
/// Consent to marketing that a complaint withdrew stays withdrawn.
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}/email-block", tag = "console", security(("owner" = [])),
    responses((status = OK, body = EmailBlock))
)]
async fn unblock_member_email(
    ctx: Ctx,
    scope: OwnerScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<EmailBlock>> {
    Ok(Json(members::unblock_email(&ctx, &scope, id).await?))
}
