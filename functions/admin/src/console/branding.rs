use axum::extract::DefaultBodyLimit;
use regulars_core::Ctx;
use regulars_core::access::scope::AdminScope;
use regulars_core::features::branding::{self, BrandingEdit, ImageKind, LARGEST_UPLOAD};
use regulars_core::features::settings::VendorSettings;
use regulars_core::store::db::Revision;
use regulars_http::{ApiResult, Changes, Json, Path, Query, Routes, Upload};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

pub fn router() -> Routes {
    let uploads = Routes::new().routes(routes!(upload_image)).layer(DefaultBodyLimit::max(LARGEST_UPLOAD));
    uploads.routes(routes!(edit_branding))
}

/// Change colours, words and image addresses
///
/// A field that is left out stays as it is. An uploaded image that is replaced, or set to `null`, is deleted.
#[utoipa::path(
    put, path = "/api/v1/admin/branding", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = BrandingEdit, responses((status = OK, body = VendorSettings))
)]
async fn edit_branding(
    ctx: Ctx,
    scope: AdminScope,
    body: Changes<BrandingEdit>,
) -> ApiResult<Json<VendorSettings>> {
    let body = body.keeping("/branding", &scope.vendor.branding)?.whole()?;
    Ok(Json(branding::edit(&ctx, &scope, body).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Seen {
    /// The vendor's.
    #[param(value_type = String)]
    revision: Revision,
}

/// Upload the logo, wordmark or card background
///
/// The body is a PNG or JPEG file of at most 4 MB, with sides of 32 to 6,000 pixels. A fault in it has the
/// field `image`. The logo also becomes the app icons.
#[utoipa::path(
    put, path = "/api/v1/admin/branding/{image}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    params(("image" = inline(ImageKind), Path), Seen),
    request_body(content(("image/png"), ("image/jpeg"))),
    responses((status = OK, body = VendorSettings))
)]
async fn upload_image(
    ctx: Ctx,
    scope: AdminScope,
    Path(kind): Path<ImageKind>,
    Query(seen): Query<Seen>,
    Upload(file): Upload,
) -> ApiResult<Json<VendorSettings>> {
    Ok(Json(branding::upload_image(&ctx, &scope, &seen.revision, kind, file).await?))
}
