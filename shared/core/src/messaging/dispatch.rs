//! Sending one message: budget first, then the provider, then the books.

use crate::base::channel::Channel;
use crate::base::metrics::Metric;
use crate::messaging::budget::Spending;
use crate::messaging::health::{self, Stage};
use crate::messaging::message::{Content, Message};
use crate::messaging::opt_out;
use crate::messaging::report::DeliveryReport;
use crate::messaging::sender::{FailureKind, SendFailure};
use crate::{Ctx, Error, Result};

/// Returns the channel that took the message: `fallback`, if the message's own refused it.
pub(crate) async fn deliver(
    ctx: &Ctx,
    message: Message,
    fallback: Option<Channel>,
    spending: &Spending,
) -> Result<Channel> {
    try_channels(ctx, message, fallback, spending).await?.map_err(undelivered)
}

/// For a job, which is tried again if this fails. That is no use once the recipient has been refused.
pub(crate) async fn deliver_in_job(ctx: &Ctx, message: Message, spending: &Spending) -> Result<()> {
    match try_channels(ctx, message, None, spending).await? {
        Err(failures) if failures.iter().any(|it| it.kind != FailureKind::Recipient) => {
            Err(undelivered(failures))
        }
        _ => Ok(()),
    }
}

async fn try_channels(
    ctx: &Ctx,
    mut message: Message,
    fallback: Option<Channel>,
    spending: &Spending,
) -> Result<Result<Channel, Vec<SendFailure>>> {
    spending.reserve(ctx).await?;
    let mut failures = Vec::new();
    for channel in std::iter::once(message.channel).chain(fallback) {
        message.channel = channel;
        match attempt(ctx, &message).await? {
            None => return Ok(Ok(channel)),
            Some(failure) => failures.push(failure),
        }
    }
    if failures.iter().all(|failure| failure.kind != FailureKind::NoAnswer) {
        spending.release(ctx).await;
    }
    Ok(Err(failures))
}

fn undelivered(failures: Vec<SendFailure>) -> Error {
    // The last channel tried is the one that the person can still put right.
    if failures.last().is_some_and(SendFailure::is_opt_out) {
        return Error::OptedOut;
    }
    let causes: Vec<_> = failures.into_iter().map(|failure| failure.cause).collect();
    Error::DeliveryFailed { cause: causes.join("; ") }
}

async fn attempt(ctx: &Ctx, message: &Message) -> Result<Option<SendFailure>> {
    let Err(failure) = ctx.app.sender()?.send(message).await else {
        if matches!(message.content, Content::Code(_)) {
            Metric::CodesSent.count_for(message.channel);
        }
        health::note_success(ctx, message.channel, Stage::Send).await;
        return Ok(None);
    };
    tracing::warn!(channel = message.channel.as_str(), cause = failure.cause, "a message was not sent");
    Metric::DeliveryFailures.count_for(message.channel);
    if failure.kind != FailureKind::Recipient {
        health::note_failure(ctx, message.channel, Stage::Send).await;
    }
    DeliveryReport::unsent(message, &failure.cause, ctx.now).record_or_log(ctx).await;
    if failure.is_opt_out() {
        let noted = opt_out::note(ctx, message.brand.vendor_id, &message.to, message.channel).await;
        noted.unwrap_or_else(|error| error.log("an opt-out was not noted"));
    }
    Ok(Some(failure))
}
