//! Sending one message: the budget and the suppression list first, then the provider, then the books.

use crate::base::channel::Channel;
use crate::base::input::Contact;
use crate::base::metrics::Metric;
use crate::messaging::bounces::{SentEmail, Setback};
use crate::messaging::budget::Spending;
use crate::messaging::health::{self, Stage};
use crate::messaging::message::{Content, Message};
use crate::messaging::opt_out;
use crate::messaging::report::DeliveryReport;
use crate::messaging::sender::{FailureKind, SendFailure};
use crate::messaging::suppression::{BOUNCED, BOUNCED_REFUSAL, Suppression};
use crate::store::db::Stored;
use crate::{Ctx, Error, Result};

/// Returns the channel that took the message: `fallback`, if the message's own refused it.
pub(crate) async fn deliver(
    ctx: &Ctx,
    message: Message,
    fallback: Option<Channel>,
    spending: &Spending,
) -> Result<Channel> {
    let channel = deliver_discreetly(ctx, message, fallback, spending).await?;
    health::publish_success(ctx, channel).await;
    Ok(channel)
}

/// For a code that goes only to members. Its success stays out of `/health`, where anyone could watch for it.
pub(crate) async fn deliver_discreetly(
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
        Ok(channel) => health::publish_success(ctx, channel).await,
        Err(failures) if failures.iter().any(|it| it.kind != FailureKind::Recipient) => {
            return Err(undelivered(failures));
        }
        Err(_) => {}
    }
    Ok(())
}

async fn try_channels(
    ctx: &Ctx,
    mut message: Message,
    fallback: Option<Channel>,
    spending: &Spending,
) -> Result<Result<Channel, Vec<SendFailure>>> {
    // Together, so that the list costs a sign-in no round trip.
    let (reserved, entry) = futures::join!(spending.reserve(ctx), list_entry(ctx, &message));
    reserved?;
    let obstacle = screen(ctx, &message, entry, spending).await;
    if !matches!(obstacle, Ok(None)) {
        spending.release(ctx).await;
    }
    if let Some(cause) = obstacle? {
        DeliveryReport::unsent(&message, cause, ctx.now).record_or_log(ctx).await;
        return Ok(Err(vec![FailureKind::Recipient.because(cause)]));
    }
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

/// `None` for a message to a phone.
async fn list_entry(ctx: &Ctx, message: &Message) -> Result<Option<Stored<Suppression>>> {
    let Contact::Email(email) = &message.to else { return Ok(None) };
    Suppression::of(ctx, message.brand.vendor_id, email).await.map(Some)
}

/// Why an email must not go, if so.
async fn screen(
    ctx: &Ctx,
    message: &Message,
    entry: Result<Option<Stored<Suppression>>>,
    spending: &Spending,
) -> Result<Option<&'static str>> {
    let Some(mut entry) = entry? else { return Ok(None) };
    // A code was refused when it was asked for, unless by a browser that has signed in with the address before.
    if spending.is_email_stopped && !matches!(message.content, Content::Code(_)) {
        return Ok(Some("email_stopped"));
    }
    let obstacle = entry.obstacle_to(&message.content, ctx.now).filter(|_| !spending.hides_bounces);
    if obstacle.is_none() && entry.bounced_at.is_some() {
        entry.forgive_bounce(ctx.now);
        ctx.db()
            .save(&entry)
            .await
            .map(drop)
            .unwrap_or_else(|error| error.log("an address stayed suppressed"));
    }
    Ok(obstacle)
}

fn undelivered(failures: Vec<SendFailure>) -> Error {
    if failures.iter().any(|failure| failure.cause == BOUNCED) {
        return BOUNCED_REFUSAL;
    }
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
    if let Contact::Email(to) = &message.to
        && failure.is_bounce()
    {
        let noted =
            SentEmail { message: message.into(), to, sent_at: ctx.now }.note(ctx, Setback::Bounce).await;
        noted.unwrap_or_else(|error| error.log("a bounce was not noted"));
    }
    Ok(Some(failure))
}
