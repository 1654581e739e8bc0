use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::features::sign_in_email::{
    self, EmailPreview, EmailPreviewRequest, SignInEmail, SignInEmailEdit,
};
use regulars_http::{ApiResult, Json, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(sign_in_email_wordings, edit_sign_in_email))
        .routes(routes!(preview_sign_in_email))
}

/// The owner's wording of the sign-in email, by language
#[utoipa::path(
    get, path = "/api/v1/admin/sign-in-email", tag = "console", security(("owner" = [])),
    responses((status = OK, body = SignInEmail))
)]
async fn sign_in_email_wordings(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<SignInEmail>> {
    Ok(Json(sign_in_email::view(&ctx, &scope).await?))
}

/// Word the sign-in email in one language
///
/// The other languages stay as they are. Three empty parts bring back the standard email.
#[utoipa::path(
    put, path = "/api/v1/admin/sign-in-email", tag = "console", security(("owner" = [])),
    request_body = SignInEmailEdit, responses((status = OK, body = SignInEmail))
)]
async fn edit_sign_in_email(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<SignInEmailEdit>,
) -> ApiResult<Json<SignInEmail>> {
    Ok(Json(sign_in_email::edit(&ctx, &scope, &body).await?))
}

/// See the sign-in email with a wording
///
/// Nothing is saved or sent.
#[utoipa::path(
    post, path = "/api/v1/admin/sign-in-email/preview", tag = "console", security(("owner" = [])),
    request_body = EmailPreviewRequest, responses((status = OK, body = EmailPreview))
)]
async fn preview_sign_in_email(
    ctx: Ctx,
    scope: OwnerScope,
    Json(body): Json<EmailPreviewRequest>,
) -> ApiResult<Json<EmailPreview>> {
    Ok(Json(sign_in_email::preview(&ctx, &scope, &body)?))
}
