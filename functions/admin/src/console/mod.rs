//! Running a shop.

mod activity;
mod branding;
mod domains;
mod members;
mod settings;
mod team;

use regulars_core::audit::Actor;
use regulars_core::session::AdminScope;
use regulars_core::vendor::Slug;
use regulars_http::{Json, Routes};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(console_session))
        .merge(settings::router())
        .merge(branding::router())
        .merge(team::router())
        .merge(members::router())
        .merge(domains::router())
        .merge(activity::router())
}

#[derive(Serialize, ToSchema)]
struct ConsoleSession {
    vendor_slug: Slug,
    actor: Actor,
    expires_at: regulars_core::Timestamp,
}

/// Who is in the console
#[utoipa::path(
    get, path = "/api/v1/admin/session", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = ConsoleSession))
)]
async fn console_session(scope: AdminScope) -> Json<ConsoleSession> {
    Json(ConsoleSession {
        vendor_slug: scope.vendor.slug.clone(),
        actor: scope.actor,
        expires_at: scope.session.expires_at,
    })
}
