//! A member who follows a link. A browser adds no `X-Vendor` to that, so `?vendor=` names the cookie instead.

use axum::extract::FromRequestParts;
use axum::http::HeaderValue;
use axum::http::request::Parts;
use regulars_core::access::scope::MemberCredential;
use serde::Deserialize;

use crate::auth::VENDOR_HEADER;
use crate::{ApiError, ApiResult, AppState, Query};

pub struct Navigating(pub MemberCredential);

#[derive(Deserialize)]
struct Named {
    vendor: Option<String>,
}

impl FromRequestParts<AppState> for Navigating {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let Query(Named { vendor }) = Query::from_request_parts(parts, state).await?;
        // The header is also the guard against another site's requests. This takes its place.
        let is_ours =
            parts.headers.get("sec-fetch-site").is_none_or(|it| it == "same-origin" || it == "none");
        if let Some(slug) = vendor.filter(|_| is_ours).and_then(|slug| HeaderValue::try_from(slug).ok()) {
            parts.headers.entry(VENDOR_HEADER).or_insert(slug);
        }
        MemberCredential::from_request_parts(parts, state).await.map(Self)
    }
}
