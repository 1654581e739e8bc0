use regulars_core::access::scope::{PlatformScope, SuperAdminScope, WriterScope};
use regulars_core::base::calendar::TimeZone;
use regulars_core::base::ids::VendorId;
use regulars_core::base::input::{Country, Email};
use regulars_core::base::language::Language;
use regulars_core::features::platform::{self, VendorChanges, VendorFile, VendorSearch};
use regulars_core::messaging::reputation::EmailStanding;
use regulars_core::model::vendor::{
    BillingStatus, Business, CeilingRequest, Ceilings, EmailStop, Slug, Suspension, Vendor, VendorStatus,
};
use regulars_core::store::db::{Cursor, Page, Revision, Stored};
use regulars_core::workflows::delete_vendor;
use regulars_core::{Ctx, Error, Timestamp};
use regulars_http::consoles::OwnerView;
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_platform_vendors, create_platform_vendor))
        .routes(routes!(get_platform_vendor, update_platform_vendor, delete_platform_vendor))
        .routes(routes!(list_ceiling_requests))
        .routes(routes!(suspend_vendor))
        .routes(routes!(reactivate_vendor))
        .routes(routes!(vendor_email_standing))
        .routes(routes!(resume_vendor_email))
}

#[derive(Serialize, ToSchema)]
struct PlatformVendor {
    vendor_id: VendorId,
    slug: Slug,
    trading_name: String,
    legal_name: String,
    country: Country,
    time_zone: TimeZone,
    status: VendorStatus,
    #[schema(required)]
    suspension: Option<Suspension>,
    billing_plan: String,
    billing_status: BillingStatus,
    ceilings: Ceilings,
    /// Raising any ceiling clears it.
    #[schema(required)]
    ceiling_request: Option<CeilingRequest>,
    #[schema(required)]
    domain: Option<String>,
    /// Set while its email is stopped for its bounces or complaints.
    #[schema(required)]
    email_stop: Option<EmailStop>,
    /// It signed up from a throwaway address.
    disposable_email: bool,
    created_at: Timestamp,
    #[schema(value_type = Revision)]
    revision: Option<Revision>,
}

impl From<Stored<Vendor>> for PlatformVendor {
    fn from(vendor: Stored<Vendor>) -> Self {
        let revision = vendor.revision().cloned();
        let vendor = vendor.into_inner();
        Self {
            vendor_id: vendor.vendor_id,
            slug: vendor.slug,
            trading_name: vendor.trading_name,
            legal_name: vendor.legal_name,
            country: vendor.country,
            time_zone: vendor.time_zone,
            status: vendor.status,
            suspension: vendor.suspension,
            billing_plan: vendor.billing_plan,
            billing_status: vendor.billing_status,
            ceilings: vendor.ceilings,
            ceiling_request: vendor.ceiling_request,
            domain: vendor.domain,
            email_stop: vendor.email_stop,
            disposable_email: vendor.disposable_email,
            created_at: vendor.created_at,
            revision,
        }
    }
}

#[derive(Serialize, ToSchema)]
struct PlatformVendorDetail {
    #[serde(flatten)]
    vendor: PlatformVendor,
    #[schema(required)]
    owner: Option<OwnerView>,
}

type Detail = ApiResult<Json<PlatformVendorDetail>>;

fn detail(file: VendorFile) -> Detail {
    Ok(Json(PlatformVendorDetail { vendor: file.vendor.into(), owner: file.owner.map(Into::into) }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct VendorQuery {
    /// Part of a name or slug, or an owner's whole email address.
    q: Option<String>,
    status: Option<VendorStatus>,
    /// Only vendors that signed up from a throwaway address.
    flagged: Option<bool>,
    cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
struct PlatformVendorList {
    vendors: Vec<PlatformVendor>,
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

impl From<Page<Vendor>> for PlatformVendorList {
    fn from(page: Page<Vendor>) -> Self {
        Self { vendors: page.items.into_iter().map(Into::into).collect(), next_cursor: page.next_cursor }
    }
}

/// List or search the vendors
///
/// In order of slug. One call looks at 500 vendors at most, so a search's page may be empty and still have
/// a `next_cursor`.
#[utoipa::path(
    get, path = "/api/v1/platform/vendors", tag = "platform", params(VendorQuery),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformVendorList))
)]
async fn list_platform_vendors(
    ctx: Ctx,
    scope: PlatformScope,
    Query(query): Query<VendorQuery>,
) -> ApiResult<Json<PlatformVendorList>> {
    let search =
        VendorSearch { text: query.q, status: query.status, only_flagged: query.flagged == Some(true) };
    Ok(Json(platform::list_vendors(&ctx, &scope, &search, query.cursor).await?.into()))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct RequestsQuery {
    cursor: Option<Cursor>,
}

/// The vendors that have asked for higher ceilings
#[utoipa::path(
    get, path = "/api/v1/platform/ceiling-requests", tag = "platform", params(RequestsQuery),
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformVendorList))
)]
async fn list_ceiling_requests(
    ctx: Ctx,
    scope: PlatformScope,
    Query(query): Query<RequestsQuery>,
) -> ApiResult<Json<PlatformVendorList>> {
    Ok(Json(platform::list_ceiling_requests(&ctx, &scope, query.cursor.as_ref()).await?.into()))
}

#[derive(Deserialize, ToSchema)]
struct NewPlatformVendor {
    #[schema(max_length = 60)]
    business_name: String,
    /// Made from the name if left out.
    slug: Option<Slug>,
    country: Country,
    time_zone: TimeZone,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    /// The owner signs in with a code sent to it.
    owner_email: String,
    #[schema(max_length = 100)]
    owner_name: Option<String>,
}

/// Create a vendor and its owner
#[utoipa::path(
    post, path = "/api/v1/platform/vendors", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    request_body = NewPlatformVendor, responses((status = OK, body = PlatformVendorDetail))
)]
async fn create_platform_vendor(ctx: Ctx, scope: WriterScope, Json(body): Json<NewPlatformVendor>) -> Detail {
    let language = body.language.unwrap_or_default();
    let business = Business::new(&body.business_name, body.slug, body.country, body.time_zone, language)?;
    let email = Email::parse(&body.owner_email).map_err(|error| Error::invalid("owner_email", error))?;
    detail(platform::create_vendor(&ctx, &scope, &business, &email, body.owner_name.as_deref()).await?)
}

/// A vendor and its owner
#[utoipa::path(
    get, path = "/api/v1/platform/vendors/{vendor_id}", tag = "platform",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformVendorDetail))
)]
async fn get_platform_vendor(ctx: Ctx, scope: PlatformScope, Path(id): Path<VendorId>) -> Detail {
    detail(platform::view_vendor(&ctx, &scope, id).await?)
}

/// Set a vendor's billing and ceilings, or end its trial
#[utoipa::path(
    patch, path = "/api/v1/platform/vendors/{vendor_id}", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    request_body = VendorChanges, responses((status = OK, body = PlatformVendorDetail))
)]
async fn update_platform_vendor(
    ctx: Ctx,
    scope: WriterScope,
    Path(id): Path<VendorId>,
    Json(changes): Json<VendorChanges>,
) -> Detail {
    detail(platform::update_vendor(&ctx, &scope, id, &changes).await?)
}

#[derive(Deserialize, ToSchema)]
struct SuspensionRequest {
    /// The vendor's owner can read it in their audit log.
    #[schema(max_length = 300)]
    reason: Option<String>,
}

/// Suspend a vendor
#[utoipa::path(
    post, path = "/api/v1/platform/vendors/{vendor_id}/suspend", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    request_body = SuspensionRequest, responses((status = OK, body = PlatformVendorDetail))
)]
async fn suspend_vendor(
    ctx: Ctx,
    scope: WriterScope,
    Path(id): Path<VendorId>,
    Json(body): Json<SuspensionRequest>,
) -> Detail {
    detail(platform::suspend_vendor(&ctx, &scope, id, body.reason.as_deref()).await?)
}

/// Return a suspended vendor to the status it had
#[utoipa::path(
    post, path = "/api/v1/platform/vendors/{vendor_id}/reactivate", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformVendorDetail))
)]
async fn reactivate_vendor(ctx: Ctx, scope: WriterScope, Path(id): Path<VendorId>) -> Detail {
    detail(platform::reactivate_vendor(&ctx, &scope, id).await?)
}

/// A vendor's bounces and complaints of the last days
#[utoipa::path(
    get, path = "/api/v1/platform/vendors/{vendor_id}/email", tag = "platform",
    security(("platform_read_only" = []), ("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = EmailStanding))
)]
async fn vendor_email_standing(
    ctx: Ctx,
    scope: PlatformScope,
    Path(id): Path<VendorId>,
) -> ApiResult<Json<EmailStanding>> {
    Ok(Json(platform::email_standing(&ctx, &scope, id).await?))
}

/// Resume a vendor's email after a stop
///
/// From then on it is judged only by the email that it sends afterwards.
#[utoipa::path(
    post, path = "/api/v1/platform/vendors/{vendor_id}/email/resume", tag = "platform",
    security(("platform_admin" = []), ("super_admin" = [])),
    responses((status = OK, body = PlatformVendorDetail))
)]
async fn resume_vendor_email(ctx: Ctx, scope: WriterScope, Path(id): Path<VendorId>) -> Detail {
    detail(platform::resume_email(&ctx, &scope, id).await?)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DeletionQuery {
    /// The vendor's slug, as confirmation.
    #[serde(default)]
    #[param(required = true)]
    slug: String,
}

/// Delete a vendor
///
/// Access ends at once. A job then removes all its data, except its audit trail.
#[utoipa::path(
    delete, path = "/api/v1/platform/vendors/{vendor_id}", tag = "platform", params(DeletionQuery),
    security(("super_admin" = [])), responses((status = OK, body = Done))
)]
async fn delete_platform_vendor(
    ctx: Ctx,
    scope: SuperAdminScope,
    Path(id): Path<VendorId>,
    Query(query): Query<DeletionQuery>,
) -> ApiResult<Json<Done>> {
    delete_vendor::delete_vendor(&ctx, &scope, id, &query.slug).await?;
    Ok(Done::REPLY)
}
