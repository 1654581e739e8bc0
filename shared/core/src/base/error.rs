//! Every way a use case can fail. The message is shown to the caller; a cause goes only to the log.

use std::fmt::Display;

use crate::base::cards::CardRefusal;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{message}")]
    Validation { field: Option<String>, message: String },
    /// Well-formed input that a vendor's policy does not take.
    #[error("{message}")]
    AgainstPolicy { field: &'static str, reason: &'static str, message: &'static str },
    #[error("{reason}")]
    OtpInvalid { reason: OtpFailure, attempts_left: Option<u32> },
    #[error("This is not a card of this business.")]
    TokenInvalid,
    #[error("This code has expired. Scan the card again.")]
    TokenExpired,
    #[error("This code has already been used.")]
    TokenReplayed,
    #[error("{0}")]
    Unauthenticated(&'static str),
    #[error("{0}")]
    RoleForbidden(&'static str),
    #[error("Sign in again to confirm that it is you.")]
    RecentSignInRequired,
    #[error(
        "This number had not been used here for a long time, so it opens only the card. Sign in with your email address, or ask the business to confirm your number."
    )]
    SecondProofRequired,
    #[error("This staff account is disabled.")]
    StaffDisabled,
    #[error("This business is suspended.")]
    VendorSuspended,
    #[error("No such {0}.")]
    NotFound(&'static str),
    #[error("This address does not take that method.")]
    MethodNotAllowed,
    #[error("The request body is larger than this address takes.")]
    PayloadTooLarge,
    #[error("{0}")]
    Card(Box<CardRefusal>),
    #[error("{message}")]
    Conflict { field: Option<&'static str>, message: String },
    /// A well-formed request that the state of things rules out, for a reason that a client can put in its own words.
    #[error("{message}")]
    Impossible { reason: &'static str, message: &'static str },
    #[error("Too many requests. Try again in {retry_after_seconds} seconds.")]
    RateLimited { reason: &'static str, retry_after_seconds: u64 },
    #[error("The message could not be sent. Try again, or use another way to sign in.")]
    DeliveryFailed { cause: String },
    #[error(
        "This number replied STOP to our texts. Text START to the number that sent them and try again, or use email."
    )]
    OptedOut,
    /// An item of this kind changed between its read and its write. [`crate::db::retrying`] starts over.
    #[error("This was changed by someone else. Try again.")]
    Stale(&'static str),
    #[error("The service is busy. It is safe to try again.")]
    Unavailable { cause: String },
    #[error("Something went wrong on our side.")]
    Internal { cause: String },
}

impl Error {
    pub const SIGNED_OUT: Self = Self::Unauthenticated("Sign in to continue.");

    /// The message of the [`Self::RoleForbidden`] that an impersonator gets.
    pub const OUTLASTS_IMPERSONATION: &str = "This would outlast the impersonation. Ask the owner to do it.";

    pub fn invalid(field: &str, message: impl Display) -> Self {
        Self::Validation { field: Some(field.to_owned()), message: message.to_string() }
    }

    pub fn conflict(field: &'static str, message: impl Display) -> Self {
        Self::Conflict { field: Some(field), message: message.to_string() }
    }

    pub fn internal(cause: impl Display) -> Self {
        Self::Internal { cause: cause.to_string() }
    }

    /// For a failure that the caller need not hear of.
    pub fn log(&self, what: &str) {
        tracing::warn!(error = %self, cause = self.cause(), "{what}");
    }

    /// What the log, or an operator's terminal, should say beyond the public message.
    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::DeliveryFailed { cause } | Self::Unavailable { cause } | Self::Internal { cause } => {
                Some(cause)
            }
            Self::Stale(kind) => Some(kind),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OtpFailure {
    #[error("That code is not right.")]
    InvalidCode,
    #[error("That code is no longer valid. Ask for a new one.")]
    Expired,
    #[error("Too many wrong codes. Ask for a new one.")]
    TooManyAttempts,
    #[error("This link was opened in another browser. Enter the code from the same message.")]
    CodeRequired,
}

impl OtpFailure {
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::InvalidCode => "invalid_code",
            Self::Expired => "expired",
            Self::TooManyAttempts => "too_many_attempts",
            Self::CodeRequired => "code_required",
        }
    }
}

impl From<OtpFailure> for Error {
    fn from(reason: OtpFailure) -> Self {
        Self::OtpInvalid { reason, attempts_left: None }
    }
}
