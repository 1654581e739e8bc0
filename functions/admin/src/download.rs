//! Files that are handed over in parts, since a Lambda's reply holds 6 MB at most.

use axum::http::header;
use axum::response::{AppendHeaders, IntoResponse, Response};
use regulars_core::store::db::Cursor;
use regulars_core::store::paging::ExportPart;
use serde::Deserialize;
use utoipa::IntoParams;

pub const CSV: &str = "text/csv; charset=utf-8";

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct NextPart {
    /// The `X-Next-Cursor` of the previous part.
    #[param(value_type = Option<String>)]
    pub cursor: Option<Cursor>,
}

pub fn download(file_name: &str, media_type: &str, part: ExportPart) -> Response {
    let headers = [
        (header::CONTENT_TYPE, media_type.to_owned()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{file_name}\"")),
    ];
    let next = AppendHeaders(part.next_cursor.map(|cursor| ("x-next-cursor", String::from(cursor))));
    (headers, next, part.content).into_response()
}
