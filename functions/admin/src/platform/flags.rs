use regulars_core::Ctx;
use regulars_core::access::scope::{PlatformScope, WriterScope};
use regulars_core::features::ceilings::{self, Trial};
use regulars_core::features::platform;
use regulars_core::model::platform::FeatureFlags;
use regulars_core::store::db::{Revision, Stored};
use regulars_http::{ApiResult, Json, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(public_platform))
        .routes(routes!(trial_allowance))
        .routes(routes!(get_feature_flags, set_feature_flags))
}

#[derive(Serialize, ToSchema)]
struct PublicPlatform {
    name: String,
    sign_up_open: bool,
}

/// The platform's name, and whether a business can sign up
#[utoipa::path(
    get, path = "/api/v1/platform/public", tag = "owners", security(()),
    responses((status = OK, body = PublicPlatform))
)]
async fn public_platform(ctx: Ctx) -> ApiResult<Json<PublicPlatform>> {
    let sign_up_open = FeatureFlags::read(&ctx).await?.owner_sign_up;
    Ok(Json(PublicPlatform { name: ctx.app.settings.platform_name.clone(), sign_up_open }))
}

/// What a business that signs up may send in a day
#[utoipa::path(
    get, path = "/api/v1/platform/trial", tag = "owners", security(()), responses((status = OK, body = Trial))
)]
async fn trial_allowance(ctx: Ctx) -> ApiResult<Json<Trial>> {
    Ok(Json(ceilings::trial(&ctx)))
}

#[derive(Serialize, Deserialize, ToSchema)]
struct RevisedFlags {
    flags: FeatureFlags,
    /// Null until the flags are first set.
    #[schema(required)]
    revision: Option<Revision>,
}

impl From<Stored<FeatureFlags>> for RevisedFlags {
    fn from(flags: Stored<FeatureFlags>) -> Self {
        Self { revision: flags.revision().cloned(), flags: flags.into_inner() }
    }
}

/// The feature flags
#[utoipa::path(
    get, path = "/api/v1/platform/flags", tag = "platform",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = RevisedFlags))
)]
async fn get_feature_flags(ctx: Ctx, _: PlatformScope) -> ApiResult<Json<RevisedFlags>> {
    Ok(Json(FeatureFlags::read(&ctx).await?.into()))
}

/// Set the feature flags
#[utoipa::path(
    put, path = "/api/v1/platform/flags", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    request_body = RevisedFlags, responses((status = OK, body = RevisedFlags))
)]
async fn set_feature_flags(
    ctx: Ctx,
    scope: WriterScope,
    Json(body): Json<RevisedFlags>,
) -> ApiResult<Json<RevisedFlags>> {
    Ok(Json(platform::set_flags(&ctx, &scope, body.revision.as_ref(), body.flags).await?.into()))
}
