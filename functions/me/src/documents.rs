use regulars_core::Ctx;
use regulars_core::access::scope::MemberScope;
use regulars_core::features::portal::documents::{self, DocumentAddress, DocumentView, Documents};
use regulars_core::model::doctype::Doctype;
use regulars_core::model::vendor::Slug;
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Json, Path, Query, Routes};
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(my_documents))
        .routes(routes!(my_document_by_number))
        .routes(routes!(my_document))
}

/// The documents that were sent to this member
#[utoipa::path(
    get, path = "/api/v1/me/documents", tag = "member", security(("member" = [])),
    params(Paging), responses((status = OK, body = Documents))
)]
async fn my_documents(
    ctx: Ctx,
    scope: MemberScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Documents>> {
    Ok(Json(documents::list(&ctx, &scope, &paging).await?))
}

/// A document, by its type and number
#[utoipa::path(
    get, path = "/api/v1/me/documents/by-number/{doctype}/{doc_no}", tag = "member",
    security(("member" = [])),
    params(("doctype" = Doctype, Path), ("doc_no" = u32, Path)),
    responses((status = OK, body = DocumentView))
)]
async fn my_document_by_number(
    ctx: Ctx,
    scope: MemberScope,
    Path((doctype, doc_no)): Path<(Doctype, u32)>,
) -> ApiResult<Json<DocumentView>> {
    Ok(Json(documents::open(&ctx, &scope, &DocumentAddress::Number(doctype, doc_no)).await?))
}

/// A document, by its year and slug
#[utoipa::path(
    get, path = "/api/v1/me/documents/{doc_year}/{doc_slug}", tag = "member", security(("member" = [])),
    params(("doc_year" = i16, Path)),
    responses((status = OK, body = DocumentView))
)]
async fn my_document(
    ctx: Ctx,
    scope: MemberScope,
    Path((year, slug)): Path<(i16, Slug)>,
) -> ApiResult<Json<DocumentView>> {
    Ok(Json(documents::open(&ctx, &scope, &DocumentAddress::Slug(year, slug)).await?))
}
