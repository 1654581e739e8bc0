//! OAuth's own ways of sending parameters and wording errors.

use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use data_encoding::BASE64;
use regulars_core::Error;
use regulars_http::{ApiError, Json};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use url::form_urlencoded;
use utoipa::ToSchema;

const FORM: &str = "application/x-www-form-urlencoded";

pub const fn refusal(code: &'static str, message: &'static str) -> Error {
    Error::AgainstPolicy { field: "request", reason: code, message }
}

/// Reads a query or a form into a struct of optional texts. An empty value counts as none, and no name may repeat.
pub fn parameters<T: DeserializeOwned>(encoded: &[u8]) -> Result<T, Error> {
    let mut all = Map::new();
    for (name, value) in form_urlencoded::parse(encoded).filter(|(_, value)| !value.is_empty()) {
        // RFC 8707 lets this one repeat. It is ignored.
        if all.insert(name.to_string(), value.into()).is_some() && name != "resource" {
            return Err(refusal("invalid_request", "A parameter was sent twice."));
        }
    }
    serde_json::from_value(Value::Object(all)).map_err(Error::internal)
}

pub fn is_form(headers: &HeaderMap) -> bool {
    let media_type = headers.get(header::CONTENT_TYPE).and_then(|it| it.to_str().ok()?.split(';').next());
    media_type.is_some_and(|it| it.trim().eq_ignore_ascii_case(FORM))
}

/// The value of an `Authorization` header of this scheme.
pub fn authorization<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    let (given, value) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    given.eq_ignore_ascii_case(scheme).then(|| value.trim())
}

/// Sent in the form, or else by HTTP Basic.
#[derive(Deserialize)]
pub struct AppCredentials {
    pub client_id: Option<String>,
    /// A public app sends none.
    pub client_secret: Option<String>,
}

impl AppCredentials {
    pub fn read(headers: &HeaderMap, form: &[u8]) -> Result<Self, Error> {
        let posted: Self = parameters(form)?;
        let Some(basic) = authorization(headers, "basic") else { return Ok(posted) };
        let pair = BASE64.decode(basic.as_bytes()).ok().and_then(|pair| String::from_utf8(pair).ok());
        let (id, secret) = (pair.as_deref().and_then(|pair| pair.split_once(':')))
            .ok_or(refusal("invalid_client", "The Authorization header cannot be read."))?;
        // Both halves are form-encoded, and some clients escape even a hyphen.
        let basic: Self = parameters(format!("client_id={id}&client_secret={secret}").as_bytes())?;
        let differs = |posted: &Option<String>, basic: &Option<String>| posted.is_some() && posted != basic;
        if differs(&posted.client_id, &basic.client_id)
            || differs(&posted.client_secret, &basic.client_secret)
        {
            return Err(refusal("invalid_request", "The header and the form name different credentials."));
        }
        Ok(basic)
    }
}

#[derive(Serialize, ToSchema)]
pub struct OAuthErrorReply {
    /// One of OAuth's codes, such as `invalid_grant`.
    error: &'static str,
    error_description: &'static str,
}

/// OAuth has no words for an unknown vendor or a failure on our side, so those stay the API's usual errors.
pub struct OAuthError(Error);

impl From<Error> for OAuthError {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl IntoResponse for OAuthError {
    fn into_response(self) -> Response {
        let (error, error_description) = match self.0 {
            Error::AgainstPolicy { reason, message, .. } => (reason, message),
            // Not `invalid_grant`, at which an app would throw away tokens that will work again.
            Error::VendorSuspended => ("unauthorized_client", "This business is suspended."),
            _ => return ApiError(self.0).into_response(),
        };
        let challenge = match error {
            "invalid_client" => Some(r#"Basic realm="openid""#),
            "invalid_token" => Some(r#"Bearer error="invalid_token""#),
            _ => None,
        };
        let status = if challenge.is_some() { StatusCode::UNAUTHORIZED } else { StatusCode::BAD_REQUEST };
        let mut response = (status, Json(OAuthErrorReply { error, error_description })).into_response();
        response
            .headers_mut()
            .extend(challenge.map(|it| (header::WWW_AUTHENTICATE, HeaderValue::from_static(it))));
        // They hold what the request's log line says.
        *response.extensions_mut() = ApiError(self.0).into_response().into_parts().0.extensions;
        response
    }
}
