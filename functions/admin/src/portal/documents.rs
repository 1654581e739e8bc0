use axum::extract::DefaultBodyLimit;
use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::base::ids::MemberId;
use regulars_core::features::portal::documents::{
    self, DocumentContent, DocumentEdit, DocumentPreview, DocumentRecord, DocumentRecords, DocumentSending,
    NewDocument, SentDocument,
};
use regulars_core::model::doctype::Doctype;
use regulars_core::store::paging::Paging;
use regulars_http::{ApiResult, Changes, Json, Path, Query, Routes};
use utoipa_axum::routes;

/// Room for the longest document in any script.
const BODY_LIMIT: usize = 256 * 1024;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_documents, create_document))
        .routes(routes!(view_document, edit_document))
        .routes(routes!(send_document))
        .routes(routes!(preview_document))
        .layer(DefaultBodyLimit::max(BODY_LIMIT))
}

/// A member's documents with the drafts, newest first
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/documents", tag = "portal", security(("owner" = [])),
    params(Paging), responses((status = OK, body = DocumentRecords))
)]
async fn list_documents(
    ctx: Ctx,
    scope: OwnerScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<DocumentRecords>> {
    Ok(Json(documents::records(&ctx, &scope, id, &paging).await?))
}

/// Write a draft
///
/// The body may be up to 256 KiB.
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/documents", tag = "portal", security(("owner" = [])),
    request_body = NewDocument, responses((status = OK, body = DocumentRecord))
)]
async fn create_document(
    ctx: Ctx,
    scope: OwnerScope,
    Path(id): Path<MemberId>,
    Json(body): Json<NewDocument>,
) -> ApiResult<Json<DocumentRecord>> {
    Ok(Json(documents::create(&ctx, &scope, id, &body).await?))
}

/// A document as it was written
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/documents/{doctype}/{doc_no}", tag = "portal",
    security(("owner" = [])),
    params(("doctype" = Doctype, Path), ("doc_no" = u32, Path)),
    responses((status = OK, body = DocumentRecord))
)]
async fn view_document(
    ctx: Ctx,
    scope: OwnerScope,
    Path(at): Path<(MemberId, Doctype, u32)>,
) -> ApiResult<Json<DocumentRecord>> {
    Ok(Json(documents::view(&ctx, &scope, at).await?))
}

/// Change a document's content or status
///
/// A field that is left out stays as it is. The body may be up to 256 KiB.
#[utoipa::path(
    put, path = "/api/v1/admin/members/{member_id}/documents/{doctype}/{doc_no}", tag = "portal",
    security(("owner" = [])),
    params(("doctype" = Doctype, Path), ("doc_no" = u32, Path)),
    request_body = DocumentEdit, responses((status = OK, body = DocumentRecord))
)]
async fn edit_document(
    ctx: Ctx,
    scope: OwnerScope,
    Path(at): Path<(MemberId, Doctype, u32)>,
    body: Changes<DocumentEdit>,
) -> ApiResult<Json<DocumentRecord>> {
    let body = body.keeping("", &documents::view(&ctx, &scope, at).await?)?.whole()?;
    Ok(Json(documents::edit(&ctx, &scope, at, &body).await?))
}

/// Mark a document sent, and deliver or copy its invitation
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/documents/{doctype}/{doc_no}/send", tag = "portal",
    security(("owner" = [])),
    params(("doctype" = Doctype, Path), ("doc_no" = u32, Path)),
    request_body = DocumentSending, responses((status = OK, body = SentDocument))
)]
async fn send_document(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(at): Path<(MemberId, Doctype, u32)>,
    Json(body): Json<DocumentSending>,
) -> ApiResult<Json<SentDocument>> {
    Ok(Json(documents::send(&ctx, &scope, at, &body).await?))
}

/// Content as a member would read it
///
/// It stores nothing. The body may be up to 256 KiB.
#[utoipa::path(
    post, path = "/api/v1/admin/documents/preview", tag = "portal", security(("owner" = [])),
    request_body = DocumentContent, responses((status = OK, body = DocumentPreview))
)]
async fn preview_document(
    ctx: Ctx,
    scope: OwnerScope,
    Json(body): Json<DocumentContent>,
) -> ApiResult<Json<DocumentPreview>> {
    Ok(Json(documents::preview(&ctx, &scope, &body).await?))
}
