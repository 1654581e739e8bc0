//! Extractors whose refusals are our own error replies, naming the field at fault.

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, RawPathParams, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use regulars_core::access::vendor::{VendorAddress, VendorScope};
use regulars_core::{Ctx, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{ApiError, ApiResult, AppState};

pub struct Json<T>(pub T);

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

impl<T: DeserializeOwned> FromRequest<AppState> for Json<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        Ok(Self(parse(&json_body(request, state).await?)?))
    }
}

pub(crate) async fn json_body(request: Request, state: &AppState) -> ApiResult<Vec<u8>> {
    // Another site's page cannot send this type without a CORS preflight.
    let media_type =
        request.headers().get(header::CONTENT_TYPE).and_then(|it| it.to_str().ok()?.split(';').next());
    if !media_type.is_some_and(|it| it.trim().eq_ignore_ascii_case("application/json")) {
        return Err(malformed("Send JSON, with the header Content-Type: application/json.").into());
    }
    Ok(Upload::from_request(request, state).await?.0)
}

pub(crate) fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Error> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    // Serde would also fill a struct from an array.
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(malformed("The body must be a JSON object."));
    }
    let mut json = serde_json::Deserializer::from_slice(body);
    let value = serde_path_to_error::deserialize(&mut json).map_err(|error| explain(&error))?;
    json.end().map_err(|error| malformed(format!("The body is not valid JSON: {error}.")))?;
    Ok(value)
}

/// The request's body, as it is.
pub struct Upload(pub Vec<u8>);

impl FromRequest<AppState> for Upload {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        let body =
            Bytes::from_request(request, state).await.map_err(|rejection| match rejection.status() {
                StatusCode::PAYLOAD_TOO_LARGE => Error::PayloadTooLarge,
                _ => malformed("The request body could not be read."),
            })?;
        Ok(Self(body.into()))
    }
}

fn malformed(message: impl Into<String>) -> Error {
    Error::Validation { field: None, message: message.into() }
}

fn explain(error: &serde_path_to_error::Error<serde_json::Error>) -> Error {
    let problem = error.inner().to_string();
    if !error.inner().is_data() {
        return malformed(format!("The body is not valid JSON: {problem}."));
    }
    let problem = problem.rsplit_once(" at line ").map_or(problem.as_str(), |(problem, _)| problem);
    at_field(error.path(), problem)
}

fn at_field(path: &serde_path_to_error::Path, problem: &str) -> Error {
    let missing = problem.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
    let path: Vec<_> = path.iter().map(ToString::to_string).chain(missing.map(str::to_owned)).collect();
    match (path.join("."), missing) {
        (field, _) if field.is_empty() => malformed(format!("The request is not as expected: {problem}.")),
        (field, Some(_)) => Error::invalid(&field, format!("{field} is required.")),
        (field, None) => Error::invalid(&field, format!("{field}: {problem}.")),
    }
}

/// A path's parameters. One that cannot be read names nothing, so it answers 404.
pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<AppState> for Path<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        Ok(Self(path.map_err(|_| Error::NotFound("address"))?.0))
    }
}

pub struct Query<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<AppState> for Query<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let pairs = url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let query = serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs));
        Ok(Self(query.map_err(|error| at_field(error.path(), &error.inner().to_string()))?))
    }
}

pub(crate) fn ctx(parts: &Parts) -> Result<&Ctx, Error> {
    parts.extensions.get().ok_or_else(|| Error::internal("a router is served without the middleware"))
}

impl FromRequestParts<AppState> for Ctx {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        Ok(ctx(parts)?.clone())
    }
}

/// The `{slug}` of the matched route, if it has one.
pub(crate) async fn path_slug(parts: &mut Parts, state: &AppState) -> Option<String> {
    let parameters = RawPathParams::from_request_parts(parts, state).await.ok()?;
    parameters.iter().find(|(name, _)| *name == "slug").map(|(_, slug)| slug.to_owned())
}

impl FromRequestParts<AppState> for VendorAddress {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let slug = path_slug(parts, state).await.unwrap_or_default();
        Ok(Self::parse(ctx(parts)?, &slug)?)
    }
}

impl FromRequestParts<AppState> for VendorScope {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let address = VendorAddress::from_request_parts(parts, state).await?;
        Ok(address.open(ctx(parts)?).await?)
    }
}
