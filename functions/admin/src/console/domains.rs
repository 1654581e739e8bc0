use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::features::domains::{self, DomainRequest, Domains, SenderRequest};
use regulars_http::{ApiResult, Json, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(view_domains))
        .routes(routes!(request_domain, remove_domain))
        .routes(routes!(verify_domain))
        .routes(routes!(request_sender, remove_sender))
        .routes(routes!(verify_sender))
}

/// The custom domain and sender address, with the DNS records to add
#[utoipa::path(
    get, path = "/api/v1/admin/domains", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Domains))
)]
async fn view_domains(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::view(&ctx, &scope).await?))
}

/// Ask for a custom domain
///
/// It is then checked in the background. A domain that is in use stays so until the new one is connected.
#[utoipa::path(
    put, path = "/api/v1/admin/domain", tag = "console", security(("owner" = [])),
    request_body = DomainRequest, responses((status = OK, body = Domains))
)]
async fn request_domain(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<DomainRequest>,
) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::request_domain(&ctx, &scope, &body).await?))
}

/// Look for the domain's proof now
///
/// A missing record is refused with the reason `proof_not_found`. Links use the domain only once `connection.step` is
/// `CONNECTED`, which follows in the background.
#[utoipa::path(
    post, path = "/api/v1/admin/domain/verify", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Domains))
)]
async fn verify_domain(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::verify_domain(&ctx, &scope).await?))
}

/// Give up the custom domain
#[utoipa::path(
    delete, path = "/api/v1/admin/domain", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Domains))
)]
async fn remove_domain(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::remove_domain(&ctx, &scope).await?))
}

/// Ask for a sender address
#[utoipa::path(
    put, path = "/api/v1/admin/sender", tag = "console", security(("owner" = [])),
    request_body = SenderRequest, responses((status = OK, body = Domains))
)]
async fn request_sender(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<SenderRequest>,
) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::request_sender(&ctx, &scope, &body).await?))
}

/// Look for the sender's proof, then ask SES
///
/// A missing record is refused with the reason `proof_not_found`. Once it is found, the reply lists the
/// records that SES needs. Add those and call this again.
#[utoipa::path(
    post, path = "/api/v1/admin/sender/verify", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Domains))
)]
async fn verify_sender(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::verify_sender(&ctx, &scope).await?))
}

/// Go back to the installation's sender address
#[utoipa::path(
    delete, path = "/api/v1/admin/sender", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Domains))
)]
async fn remove_sender(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<Domains>> {
    Ok(Json(domains::remove_sender(&ctx, &scope).await?))
}
