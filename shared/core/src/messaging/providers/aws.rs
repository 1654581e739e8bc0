//! What SNS and SES have in common.

use std::error::Error;
use std::io;

use aws_sdk_sns::error::{ProvideErrorMetadata, SdkError};

use super::kind_by_status;
use crate::messaging::sender::{FailureKind, SendFailure};

pub(super) fn failure<E: ProvideErrorMetadata + Error + 'static>(
    service: &str,
    error: &SdkError<E>,
    is_about_recipient: bool,
) -> SendFailure {
    let (kind, what) = match (error, error.raw_response().map(|response| response.status().as_u16())) {
        (SdkError::ServiceError(_), Some(status)) if status >= 300 => (
            if is_about_recipient { FailureKind::Recipient } else { kind_by_status(status) },
            error.code().map_or_else(|| format!("HTTP {status}"), str::to_owned),
        ),
        _ if was_refused_a_connection(error) => (FailureKind::Provider, "could not connect".to_owned()),
        _ if never_left(error) => (FailureKind::Provider, "check the AWS region and credentials".to_owned()),
        _ => (FailureKind::NoAnswer, "no answer".to_owned()),
    };
    kind.because(format!("{service}: {what}"))
}

fn was_refused_a_connection(error: &(dyn Error + 'static)) -> bool {
    std::iter::successors(Some(error), |&error| error.source())
        .filter_map(|error| error.downcast_ref::<io::Error>())
        .any(|error| error.kind() == io::ErrorKind::ConnectionRefused)
}

fn never_left<E>(error: &SdkError<E>) -> bool {
    match error {
        SdkError::ConstructionFailure(_) => true,
        SdkError::DispatchFailure(failure) => {
            !failure.is_io() && !failure.is_timeout() && failure.as_other().is_none()
        }
        _ => false,
    }
}
