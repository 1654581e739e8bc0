use regulars_core::Ctx;
use regulars_core::access::scope::{AdminScope, InPerson, OwnerScope};
use regulars_core::base::calendar::TimeZone;
use regulars_core::base::input::Country;
use regulars_core::base::language::Language;
use regulars_core::features::ceilings::{self, NewCeilingRequest};
use regulars_core::features::programs::{self, NewProgram, ProgramChoice, Programs};
use regulars_core::features::settings::{
    self, BusinessDetails, BusinessEdit, CounterEdit, RetentionEdit, SignInEdit, VendorSettings,
};
use regulars_core::model::vendor::SignInPolicy;
use regulars_core::store::db::Revision;
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Changes, Json, Query, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(vendor_settings))
        .routes(routes!(edit_business))
        .routes(routes!(edit_counter_rules))
        .routes(routes!(edit_retention))
        .routes(routes!(edit_sign_in_policy))
        .routes(routes!(sign_in_presets))
        .routes(routes!(request_higher_ceilings))
        .routes(routes!(list_programs, create_program))
        .routes(routes!(activate_program))
}

/// Business details, branding, the active program and settings
///
/// They share one `revision`, and every edit of one answers with all of them.
#[utoipa::path(
    get, path = "/api/v1/admin/vendor", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = VendorSettings))
)]
async fn vendor_settings(ctx: Ctx, scope: AdminScope) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(settings::view(&ctx, &scope.vendor)?))
}

/// Change names, country, time zone or language
///
/// Only the owner may change the country.
#[utoipa::path(
    put, path = "/api/v1/admin/business", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = BusinessEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_business(
    ctx: Ctx,
    scope: AdminScope,
    Json(BusinessRequest { revision, business }): Json<BusinessRequest>,
) -> ApiResult<Json<VendorSettings>> {
    let TypedBusiness { legal_name, trading_name, country, time_zone, language } = business;
    let language = language.unwrap_or(scope.vendor.language);
    let business = BusinessDetails { legal_name, trading_name, country, time_zone, language };
    Ok(Json(settings::edit_business(&ctx, &scope, BusinessEdit { revision, business }).await?))
}

/// A [`BusinessEdit`] as it arrives, when its language may be one that we lack.
#[derive(Deserialize)]
struct BusinessRequest {
    revision: Revision,
    business: TypedBusiness,
}

#[derive(Deserialize)]
struct TypedBusiness {
    legal_name: String,
    trading_name: String,
    country: Country,
    time_zone: TimeZone,
    #[serde(deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
}

/// Change the cooldown and the counter's limits
///
/// A rule that is left out stays as it is.
#[utoipa::path(
    put, path = "/api/v1/admin/counter-rules", tag = "console", security(("owner" = [])),
    request_body = CounterEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_counter_rules(
    ctx: Ctx,
    scope: OwnerScope,
    body: Changes<CounterEdit>,
) -> ApiResult<Json<VendorSettings>> {
    let body = body.keeping("/counter", &scope.vendor.counter)?.whole()?;
    Ok(Json(settings::edit_counter(&ctx, &scope, body).await?))
}

/// Change how long inactive members are kept
///
/// The next daily run erases those who have been inactive for longer. That cannot be undone.
#[utoipa::path(
    put, path = "/api/v1/admin/retention", tag = "console", security(("owner" = [])),
    request_body = RetentionEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_retention(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<RetentionEdit>,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(settings::edit_retention(&ctx, &scope, body).await?))
}

/// Change the sign-in policy
///
/// Budgets and countries above the platform's ceilings are refused. A `link_url` that is left out stays as it is.
#[utoipa::path(
    put, path = "/api/v1/admin/sign-in-policy", tag = "console", security(("owner" = [])),
    request_body = SignInEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_sign_in_policy(
    ctx: Ctx,
    scope: OwnerScope,
    body: Changes<SignInEdit>,
) -> ApiResult<Json<VendorSettings>> {
    let body = body.keeping("/sign_in", &scope.vendor.sign_in)?.whole()?;
    Ok(Json(settings::edit_sign_in(&ctx, &scope, body).await?))
}

#[derive(Serialize, ToSchema)]
struct Presets {
    presets: Vec<SignInPolicy>,
}

/// The presets, within this vendor's ceilings
#[utoipa::path(
    get, path = "/api/v1/admin/sign-in-presets", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = Presets))
)]
async fn sign_in_presets(scope: AdminScope) -> ApiResult<Json<Presets>> {
    Ok(Json(Presets { presets: settings::presets(&scope.vendor) }))
}

/// Ask the operator for higher ceilings
///
/// The request stands until a ceiling is raised, and may be repeated after a day.
#[utoipa::path(
    post, path = "/api/v1/admin/ceiling-request", tag = "console", security(("owner" = [])),
    request_body = NewCeilingRequest, responses((status = OK, body = VendorSettings))
)]
async fn request_higher_ceilings(
    ctx: Ctx,
    scope: OwnerScope,
    Json(body): Json<NewCeilingRequest>,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(ceilings::ask_for_more(&ctx, &scope, &body).await?))
}

/// Every version of the program
#[utoipa::path(
    get, path = "/api/v1/admin/programs", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = Programs))
)]
async fn list_programs(
    ctx: Ctx,
    scope: AdminScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Programs>> {
    Ok(Json(programs::list(&ctx, &scope, &paging).await?))
}

/// Create and activate a new version
///
/// Cards in progress keep their terms.
#[utoipa::path(
    post, path = "/api/v1/admin/programs", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = NewProgram, responses((status = OK, body = VendorSettings))
)]
async fn create_program(
    ctx: Ctx,
    scope: AdminScope,
    Json(body): Json<NewProgram>,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(programs::create(&ctx, &scope, &body).await?))
}

/// Activate an earlier version, or switch the card off
#[utoipa::path(
    put, path = "/api/v1/admin/programs/active", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = ProgramChoice, responses((status = OK, body = VendorSettings))
)]
async fn activate_program(
    ctx: Ctx,
    scope: AdminScope,
    Json(body): Json<ProgramChoice>,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(programs::activate(&ctx, &scope, &body).await?))
}
