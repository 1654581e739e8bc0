use axum::extract::DefaultBodyLimit;
use axum::response::Response;
use regulars_core::Ctx;
use regulars_core::access::scope::InPerson;
use regulars_core::access::scope::OwnerScope;
use regulars_core::base::ids::ImportId;
use regulars_core::workflows::import::{
    self, Choices, ImportStart, ImportView, Imports, NewImport, RowFilter, RowReports, UPLOAD_PART_BYTES,
};
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes, Upload};
use utoipa_axum::routes;

use crate::download::{CSV, NextPart, download};

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(upload_import_part))
        .layer(DefaultBodyLimit::max(UPLOAD_PART_BYTES))
        .routes(routes!(list_imports, create_import))
        .routes(routes!(view_import, discard_import))
        .routes(routes!(preview_import))
        .routes(routes!(start_import))
        .routes(routes!(import_rows))
        .routes(routes!(refused_import_rows))
}

/// The last day's imports
#[utoipa::path(
    get, path = "/api/v1/admin/imports", tag = "import and export",
    security(("owner" = [])),
    responses((status = OK, body = Imports))
)]
async fn list_imports(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<Imports>> {
    Ok(Json(import::list(&ctx, &scope).await?))
}

/// Begin an import of a member list
///
/// The file may be CSV, xlsx, xls, ods, vCard or Mailchimp's ZIP. Then upload its parts, preview it, and start it.
#[utoipa::path(
    post, path = "/api/v1/admin/imports", tag = "import and export",
    security(("owner" = [])),
    request_body = NewImport, responses((status = OK, body = ImportView))
)]
async fn create_import(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Json(body): Json<NewImport>,
) -> ApiResult<Json<ImportView>> {
    Ok(Json(import::create(&ctx, &scope, &body).await?))
}

/// Upload one part of the file
#[utoipa::path(
    put, path = "/api/v1/admin/imports/{import_id}/parts/{part}", tag = "import and export",
    security(("owner" = [])),
    params(("part" = u32, Path)), request_body(content(("application/octet-stream"))),
    responses((status = OK, body = ImportView))
)]
async fn upload_import_part(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(part): Path<(ImportId, u32)>,
    Upload(bytes): Upload,
) -> ApiResult<Json<ImportView>> {
    Ok(Json(import::upload_part(&ctx, &scope, part, &bytes).await?))
}

/// Read the file and say what would happen to each row
///
/// It runs as a job: poll the import until it is `READY` or `UNUSABLE`. Call it again with other choices, or
/// to answer the layout's `questions`.
#[utoipa::path(
    post, path = "/api/v1/admin/imports/{import_id}/preview", tag = "import and export",
    security(("owner" = [])),
    request_body = Choices, responses((status = OK, body = ImportView))
)]
async fn preview_import(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
    Json(body): Json<Choices>,
) -> ApiResult<Json<ImportView>> {
    Ok(Json(import::preview(&ctx, &scope, id, &body).await?))
}

/// Import the rows, as previewed
///
/// It runs as a job: poll the import until it is `DONE`. While a required question is open, the answer is `CONFLICT`.
#[utoipa::path(
    post, path = "/api/v1/admin/imports/{import_id}/start", tag = "import and export",
    security(("owner" = [])),
    request_body = ImportStart, responses((status = OK, body = ImportView))
)]
async fn start_import(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
    Json(body): Json<ImportStart>,
) -> ApiResult<Json<ImportView>> {
    Ok(Json(import::start(&ctx, &scope, id, &body).await?))
}

/// An import's state and progress
#[utoipa::path(
    get, path = "/api/v1/admin/imports/{import_id}", tag = "import and export",
    security(("owner" = [])),
    responses((status = OK, body = ImportView))
)]
async fn view_import(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
) -> ApiResult<Json<ImportView>> {
    Ok(Json(import::view(&ctx, &scope, id).await?))
}

/// Stop an import and delete its files
///
/// Members who have been imported stay.
#[utoipa::path(
    delete, path = "/api/v1/admin/imports/{import_id}", tag = "import and export",
    security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn discard_import(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
) -> ApiResult<Json<Done>> {
    import::discard(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}

/// What would happen, or has happened, to each row
#[utoipa::path(
    get, path = "/api/v1/admin/imports/{import_id}/rows", tag = "import and export",
    security(("owner" = [])),
    params(RowFilter), responses((status = OK, body = RowReports))
)]
async fn import_rows(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
    Query(filter): Query<RowFilter>,
) -> ApiResult<Json<RowReports>> {
    Ok(Json(import::rows(&ctx, &scope, id, &filter).await?))
}

/// A part of the file of refused rows
///
/// The parts, joined in order, make one CSV file, which can be corrected and imported.
#[utoipa::path(
    get, path = "/api/v1/admin/imports/{import_id}/refused", tag = "import and export",
    security(("owner" = [])),
    params(NextPart),
    responses((
        status = OK, content((String = "text/csv")),
        headers(("X-Next-Cursor" = String, description = "Where the next part begins. The last part has none."))
    ))
)]
async fn refused_import_rows(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<ImportId>,
    Query(next): Query<NextPart>,
) -> ApiResult<Response> {
    Ok(download("refused.csv", CSV, import::refused_rows(&ctx, &scope, id, next.cursor.as_ref()).await?))
}
