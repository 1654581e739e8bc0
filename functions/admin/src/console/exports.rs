use axum::response::Response;
use regulars_core::Ctx;
use regulars_core::access::scope::InPerson;
use regulars_core::access::scope::OwnerScope;
use regulars_core::workflows::export::{self, Subject};
use regulars_http::{ApiResult, Path, Query, Routes};
use utoipa_axum::routes;

use crate::download::{CSV, NextPart, download};

pub fn router() -> Routes {
    Routes::new().routes(routes!(export_data))
}

/// Export a part of the vendor's members, ledger, points, appointments or documents
///
/// The parts, joined in order, make one CSV file. The file of members can be imported as it is.
#[utoipa::path(
    get, path = "/api/v1/admin/exports/{subject}", tag = "import and export", security(("owner" = [])),
    params(("subject" = inline(Subject), Path), NextPart),
    responses((
        status = OK, content((String = "text/csv")),
        headers(("X-Next-Cursor" = String, description = "Where the next part begins. The last part has none."))
    ))
)]
async fn export_data(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(subject): Path<Subject>,
    Query(next): Query<NextPart>,
) -> ApiResult<Response> {
    let part = export::part(&ctx, &scope, subject, next.cursor).await?;
    Ok(download(&format!("{}.csv", subject.as_str()), CSV, part))
}
