//! The one place where a failure becomes a status, a public code and a body.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use regulars_core::Error;
use regulars_core::base::cards::{CardMember, CardRefusal, CardSummary, Obstacle, RewardView};
use serde::Serialize;
use utoipa::ToSchema;

use crate::Json;

pub type ApiResult<T> = Result<T, ApiError>;

pub struct ApiError(pub Error);

impl From<Error> for ApiError {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum ErrorCode {
    ValidationFailed,
    OtpInvalid,
    TokenInvalid,
    TokenExpired,
    Unauthenticated,
    RoleForbidden,
    StaffDisabled,
    VendorSuspended,
    NotFound,
    MethodNotAllowed,
    PayloadTooLarge,
    TokenReplayed,
    CooldownActive,
    CardFull,
    CardNotEligible,
    Conflict,
    RateLimited,
    OtpDeliveryFailed,
    Unavailable,
    #[default]
    Internal,
}

impl ErrorCode {
    fn of(error: &Error) -> Self {
        match error {
            Error::Validation { .. } | Error::AgainstPolicy { .. } => Self::ValidationFailed,
            Error::OtpInvalid { .. } => Self::OtpInvalid,
            Error::TokenInvalid => Self::TokenInvalid,
            Error::TokenExpired => Self::TokenExpired,
            Error::TokenReplayed => Self::TokenReplayed,
            Error::Unauthenticated(_) => Self::Unauthenticated,
            Error::RoleForbidden(_) | Error::RecentSignInRequired | Error::SecondProofRequired => {
                Self::RoleForbidden
            }
            Error::StaffDisabled => Self::StaffDisabled,
            Error::VendorSuspended => Self::VendorSuspended,
            Error::NotFound(_) => Self::NotFound,
            Error::MethodNotAllowed => Self::MethodNotAllowed,
            Error::PayloadTooLarge => Self::PayloadTooLarge,
            Error::Card(refusal) => match refusal.obstacle {
                Obstacle::Full => Self::CardFull,
                Obstacle::NotFull | Obstacle::RewardNotHeld | Obstacle::NotActive => Self::CardNotEligible,
                Obstacle::CoolingDown { .. } => Self::CooldownActive,
            },
            Error::Conflict { .. } | Error::Impossible { .. } | Error::Stale(_) => Self::Conflict,
            Error::RateLimited { .. } => Self::RateLimited,
            Error::DeliveryFailed { .. } | Error::OptedOut => Self::OtpDeliveryFailed,
            Error::Unavailable { .. } => Self::Unavailable,
            Error::Internal { .. } => Self::Internal,
        }
    }

    fn status(self) -> StatusCode {
        match self {
            Self::ValidationFailed | Self::OtpInvalid | Self::TokenInvalid | Self::TokenExpired => {
                StatusCode::BAD_REQUEST
            }
            Self::Unauthenticated => StatusCode::UNAUTHORIZED,
            Self::RoleForbidden | Self::StaffDisabled | Self::VendorSuspended => StatusCode::FORBIDDEN,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Self::PayloadTooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TokenReplayed
            | Self::CooldownActive
            | Self::CardFull
            | Self::CardNotEligible
            | Self::Conflict => StatusCode::CONFLICT,
            Self::RateLimited => StatusCode::TOO_MANY_REQUESTS,
            Self::OtpDeliveryFailed => StatusCode::BAD_GATEWAY,
            Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ErrorReply {
    error: ErrorDetail,
}

#[derive(Default, Serialize, ToSchema)]
struct ErrorDetail {
    code: ErrorCode,
    /// In English. Clients show their own words for the code and reason.
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    retry_after_seconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attempts_left: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<CardMember>,
    #[serde(skip_serializing_if = "Option::is_none")]
    card: Option<CardSummary>,
    /// Those that the member holds for later.
    #[serde(skip_serializing_if = "Option::is_none")]
    rewards: Option<Vec<RewardView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    redeem_token: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    redeem_token_expires_in_seconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds_since_last_stamp: Option<u64>,
}

impl ErrorDetail {
    fn of(error: Error) -> Self {
        let plain = Self { code: ErrorCode::of(&error), message: error.to_string(), ..Self::default() };
        match error {
            Error::Validation { field, .. } => Self { field, ..plain },
            Error::Conflict { field, .. } => Self { field: field.map(str::to_owned), ..plain },
            Error::AgainstPolicy { field, reason, .. } => {
                Self { field: Some(field.to_owned()), reason: Some(reason), ..plain }
            }
            Error::OtpInvalid { reason, attempts_left } => {
                Self { reason: Some(reason.as_str()), attempts_left, ..plain }
            }
            Error::RoleForbidden(Error::OUTLASTS_IMPERSONATION) => {
                Self { reason: Some("impersonation"), ..plain }
            }
            Error::SecondProofRequired => Self { reason: Some("second_proof_required"), ..plain },
            Error::Impossible { reason, .. } => Self { reason: Some(reason), ..plain },
            Error::OptedOut => Self { reason: Some("opted_out"), ..plain },
            Error::RecentSignInRequired => Self { reason: Some("recent_sign_in_required"), ..plain },
            Error::RateLimited { reason, retry_after_seconds } => {
                Self { reason: Some(reason), retry_after_seconds: Some(retry_after_seconds), ..plain }
            }
            Error::Card(refusal) => plain.at_the_counter(*refusal),
            _ => plain,
        }
    }

    fn at_the_counter(mut self, CardRefusal { obstacle, member, standing, redeem, at }: CardRefusal) -> Self {
        match obstacle {
            Obstacle::Full => {}
            Obstacle::NotFull => self.reason = Some("not_full"),
            Obstacle::RewardNotHeld => self.reason = Some("reward_not_held"),
            Obstacle::NotActive => self.reason = Some("not_active"),
            Obstacle::CoolingDown { last_stamp_at, until } => {
                self.seconds_since_last_stamp = Some(last_stamp_at.seconds_until(at));
                self.retry_after_seconds = Some(at.seconds_until(until));
            }
        }
        let (redeem_token, redeem_token_expires_in_seconds) =
            redeem.map(|offer| (offer.token, offer.expires_in_seconds)).unzip();
        let (card, rewards) = (standing.card, Some(standing.rewards));
        Self { member: Some(member), card, rewards, redeem_token, redeem_token_expires_in_seconds, ..self }
    }
}

/// What the request's log line says about a failure. Public messages may quote input, so they stay out.
#[derive(Clone)]
pub(crate) struct Failure {
    pub code: ErrorCode,
    pub reason: Option<&'static str>,
    pub cause: Option<String>,
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let cause = self.0.cause().map(str::to_owned);
        let error = ErrorDetail::of(self.0);
        let (code, reason, retry_after) = (error.code, error.reason, error.retry_after_seconds);

        let mut response = (code.status(), Json(ErrorReply { error })).into_response();
        if let (ErrorCode::RateLimited, Some(seconds)) = (code, retry_after) {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(seconds));
        }
        response.extensions_mut().insert(Failure { code, reason, cause });
        response
    }
}
