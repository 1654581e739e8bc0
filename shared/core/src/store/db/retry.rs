//! Trying again, with jitter and inside a deadline.

use std::time::{Duration, Instant};

use aws_sdk_dynamodb::error::{DisplayErrorContext, ProvideErrorMetadata, SdkError};

use crate::base::metrics::Metric;
use crate::{Error, Result};

const PATIENCE: Duration = Duration::from_secs(8);
const FIRST_PAUSE: Duration = Duration::from_millis(8);
const LONGEST_CAUSE: usize = 400;
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

pub(super) struct Backoff {
    started: Instant,
    ceiling: Duration,
}

impl Backoff {
    pub fn start() -> Self {
        Self { started: Instant::now(), ceiling: FIRST_PAUSE }
    }

    pub async fn pause(&mut self, cause: &str) -> Result<()> {
        if self.started.elapsed() > PATIENCE {
            return Err(Error::Unavailable { cause: format!("gave up retrying: {cause}") });
        }
        tracing::debug!(cause, "retrying");
        Metric::TransactionRetries.count();
        tokio::time::sleep(self.ceiling.mul_f64(rand::random())).await;
        self.ceiling = LONGEST_PAUSE.min(self.ceiling * 2);
        Ok(())
    }
}

/// Runs a read-decide-write step until its write is not [`Error::Stale`].
pub(crate) async fn retrying<T, Step>(mut step: impl FnMut() -> Step) -> Result<T>
where
    Step: Future<Output = Result<T>>,
{
    let mut backoff = Backoff::start();
    loop {
        match step().await {
            Err(Error::Stale(kind)) => backoff.pause(kind).await?,
            outcome => return outcome,
        }
    }
}

/// An error that the SDK's own retries did not cure.
pub(super) fn failure<E>(error: SdkError<E>) -> Error
where
    E: ProvideErrorMetadata + std::error::Error + 'static,
{
    let ours = matches!(
        error.code(),
        Some("ValidationException" | "ResourceNotFoundException" | "AccessDeniedException")
    );
    // The full text of a service error holds the reply, and so perhaps an item.
    let cause = match error.code() {
        Some(code) => format!("DynamoDB: {code}: {}", without_values(error.message().unwrap_or_default())),
        None => match &error {
            SdkError::ServiceError(_) | SdkError::ResponseError(_) => format!("DynamoDB: {error}"),
            _ => format!("DynamoDB: {}", DisplayErrorContext(&error)),
        },
    };
    if ours { Error::Internal { cause } } else { Error::Unavailable { cause } }
}

/// The start of a message about an item, up to where it might quote the item, and never more than a few lines.
pub(super) fn without_values(message: &str) -> String {
    let quotes = |c: &char| "'\"{[(=".contains(*c) || (*c == '`' && !message.starts_with("missing field"));
    message.chars().take_while(|c| !quotes(c)).take(LONGEST_CAUSE).collect::<String>().trim_end().to_owned()
}
