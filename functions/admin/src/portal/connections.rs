use regulars_core::Ctx;
use regulars_core::access::scope::InPerson;
use regulars_core::access::scope::OwnerScope;
use regulars_core::base::ids::{ApiKeyId, EndpointId, EventId};
use regulars_core::consumers::webhooks::deliveries::{self, WebhookDeliveries, WebhookDelivery};
use regulars_core::consumers::webhooks::endpoints::{
    self, CreatedEndpoint, EndpointEdit, EndpointRecord, Endpoints, NewEndpoint,
};
use regulars_core::features::api_keys::{self, ApiKeys, CreatedApiKey, NewApiKey};
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_api_keys, create_api_key))
        .routes(routes!(revoke_api_key))
        .routes(routes!(list_webhooks, create_webhook))
        .routes(routes!(edit_webhook, delete_webhook))
        .routes(routes!(webhook_log))
        .routes(routes!(replay_webhook))
}

/// The API keys
#[utoipa::path(
    get, path = "/api/v1/admin/api-keys", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = ApiKeys))
)]
async fn list_api_keys(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<ApiKeys>> {
    Ok(Json(api_keys::list(&ctx, &scope).await?))
}

/// Make an API key
#[utoipa::path(
    post, path = "/api/v1/admin/api-keys", tag = "connections", security(("owner" = [])),
    request_body = NewApiKey, responses((status = OK, body = CreatedApiKey))
)]
async fn create_api_key(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<NewApiKey>,
) -> ApiResult<Json<CreatedApiKey>> {
    Ok(Json(api_keys::create(&ctx, &scope, body).await?))
}

/// Revoke an API key
#[utoipa::path(
    delete, path = "/api/v1/admin/api-keys/{key_id}", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn revoke_api_key(ctx: Ctx, scope: OwnerScope, Path(id): Path<ApiKeyId>) -> ApiResult<Json<Done>> {
    api_keys::revoke(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}

/// The webhook endpoints
#[utoipa::path(
    get, path = "/api/v1/admin/webhooks", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = Endpoints))
)]
async fn list_webhooks(ctx: Ctx, scope: OwnerScope) -> ApiResult<Json<Endpoints>> {
    Ok(Json(endpoints::list(&ctx, &scope).await?))
}

/// Add a webhook endpoint
#[utoipa::path(
    post, path = "/api/v1/admin/webhooks", tag = "connections", security(("owner" = [])),
    request_body = NewEndpoint, responses((status = OK, body = CreatedEndpoint))
)]
async fn create_webhook(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<NewEndpoint>,
) -> ApiResult<Json<CreatedEndpoint>> {
    Ok(Json(endpoints::create(&ctx, &scope, &body).await?))
}

/// Change an endpoint, or switch it off or on
#[utoipa::path(
    put, path = "/api/v1/admin/webhooks/{endpoint_id}", tag = "connections", security(("owner" = [])),
    request_body = EndpointEdit, responses((status = OK, body = EndpointRecord))
)]
async fn edit_webhook(
    ctx: Ctx,
    scope: OwnerScope,
    Path(id): Path<EndpointId>,
    Json(body): Json<EndpointEdit>,
) -> ApiResult<Json<EndpointRecord>> {
    Ok(Json(endpoints::edit(&ctx, &scope, id, &body).await?))
}

/// Delete an endpoint
#[utoipa::path(
    delete, path = "/api/v1/admin/webhooks/{endpoint_id}", tag = "connections", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn delete_webhook(ctx: Ctx, scope: OwnerScope, Path(id): Path<EndpointId>) -> ApiResult<Json<Done>> {
    endpoints::delete(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}

/// An endpoint's deliveries of the last 30 days
#[utoipa::path(
    get, path = "/api/v1/admin/webhooks/{endpoint_id}/deliveries", tag = "connections",
    security(("owner" = [])),
    params(Paging), responses((status = OK, body = WebhookDeliveries))
)]
async fn webhook_log(
    ctx: Ctx,
    scope: OwnerScope,
    Path(id): Path<EndpointId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<WebhookDeliveries>> {
    Ok(Json(deliveries::log(&ctx, &scope, id, &paging).await?))
}

/// Send an event again
#[utoipa::path(
    post, path = "/api/v1/admin/webhooks/{endpoint_id}/deliveries/{event_id}/replay", tag = "connections",
    security(("owner" = [])),
    responses((status = OK, body = WebhookDelivery))
)]
async fn replay_webhook(
    ctx: Ctx,
    scope: OwnerScope,
    Path(at): Path<(EndpointId, EventId)>,
) -> ApiResult<Json<WebhookDelivery>> {
    Ok(Json(deliveries::replay(&ctx, &scope, at).await?))
}
