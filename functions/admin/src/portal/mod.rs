//! Running a customer portal, and connecting other systems to it.

mod apps;
mod clients;
mod connections;
mod documents;

use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, OwnerScope};
use regulars_core::features::portal::settings::{self, PortalSettings};
use regulars_http::{ApiResult, Changes, Json, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(view_portal, edit_portal))
        .merge(clients::router())
        .merge(documents::router())
        .merge(connections::router())
        .merge(apps::router())
}

/// The portal's parts and the payment methods
#[utoipa::path(
    get, path = "/api/v1/admin/portal", tag = "portal", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = PortalSettings))
)]
async fn view_portal(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<PortalSettings>> {
    Ok(Json(settings::view(&ctx, &scope).await?))
}

/// Switch the portal's parts, and replace the payment methods
#[utoipa::path(
    put, path = "/api/v1/admin/portal", tag = "portal", security(("owner" = [])),
    request_body = PortalSettings, responses((status = OK, body = PortalSettings))
)]
async fn edit_portal(
    ctx: Ctx,
    scope: OwnerScope,
    body: Changes<PortalSettings>,
) -> ApiResult<Json<PortalSettings>> {
    let stored = settings::view(&ctx, &scope).await?;
    let mut body = body.keeping("/portal", &stored.portal)?;
    for method in &stored.payment_methods {
        if let Some(place) =
            body.sent.payment_methods.iter().position(|sent| sent.method_id == method.method_id)
        {
            body = body.keeping(&format!("/payment_methods/{place}"), method)?;
        }
    }
    Ok(Json(settings::edit(&ctx, &scope, body.whole()?).await?))
}
