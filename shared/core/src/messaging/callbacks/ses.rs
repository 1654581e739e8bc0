//! SES's events. They carry no signature of their own: only the stack's topic can invoke the worker with one.

use serde_json::Value;

use super::record_outcome;
use crate::base::channel::Channel;
use crate::base::input::Email;
use crate::messaging::bounces::{SentEmail, Setback};
use crate::messaging::providers::MESSAGE_TAG;
use crate::messaging::report::MessageRef;
use crate::messaging::sender::FailureKind;
use crate::model::vendor::Vendor;
use crate::{Ctx, Result};

/// Bounces of messages that SES never tried to deliver, and does not hold against the account.
const NEVER_TRIED: [&str; 2] = ["OnAccountSuppressionList", "OnTenantSuppressionList"];

/// Takes any JSON. What is not a bounce of one of our messages, or a complaint about one, is ignored.
pub async fn receive_ses_event(ctx: &Ctx, event: &Value) -> Result<()> {
    let text = |pointer: &str| event.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
    // The bounce may name an address that ours forwards to, and a complaint may name none.
    let to = Email::parse(text("/mail/destination/0"));
    let message = text(&format!("/mail/tags/{MESSAGE_TAG}/0")).parse::<MessageRef>();
    let (Ok(to), Ok(message)) = (to, message) else { return Ok(()) };
    if let Some(vendor) = message.vendor_id
        && ctx.db().get(&Vendor::key(vendor)).await?.is_none()
    {
        return Ok(());
    }
    let email = SentEmail { message, to: &to, sent_at: text("/mail/timestamp").parse().unwrap_or(ctx.now) };

    match (text("/eventType"), text("/bounce/bounceType"), text("/bounce/bounceSubType")) {
        ("Bounce", kind @ ("Permanent" | "Transient" | "Undetermined"), detail) => {
            if kind == "Permanent" && !NEVER_TRIED.contains(&detail) {
                email.note(ctx, Setback::Bounce).await?;
            }
            let detail: String = detail.chars().take_while(char::is_ascii_alphabetic).take(40).collect();
            let failure = FailureKind::Recipient.because(format!("SES: {kind} bounce, {detail}"));
            record_outcome(ctx, message, Channel::Email, Some(failure)).await.map(drop)
        }
        // The reader has taken the message out of their spam folder.
        ("Complaint", ..) if text("/complaint/complaintFeedbackType") == "not-spam" => Ok(()),
        // With a subtype, it only repeats that an earlier complaint has the address on a list of SES's own.
        ("Complaint", ..)
            if event.get("complaint").is_some() && text("/complaint/complaintSubType").is_empty() =>
        {
            email.note(ctx, Setback::Complaint).await
        }
        _ => Ok(()),
    }
}
