//! What a TLS proxy asks before it gets a certificate.

use regulars_core::Ctx;
use regulars_core::features::domains;
use regulars_http::{ApiResult, Done, Json, Query, Routes};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(served_domain))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DomainQuery {
    domain: String,
}

/// Whether the installation serves a domain
///
/// For the `ask` option of Caddy's on-demand TLS. It answers 200 for the installation's own name and for a domain that
/// a vendor has proven, and 404 for any other.
#[utoipa::path(
    get, path = "/api/v1/domains/served", tag = "site", security(()), params(DomainQuery),
    responses((status = OK, body = Done))
)]
async fn served_domain(ctx: Ctx, Query(query): Query<DomainQuery>) -> ApiResult<Json<Done>> {
    domains::require_served(&ctx, &query.domain).await?;
    Ok(Done::REPLY)
}
