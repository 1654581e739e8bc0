//! What a provider must do, and how a send can fail.

use std::sync::Arc;

use async_trait::async_trait;

use crate::messaging::message::Message;
use crate::model::vendor::Dkim;
use crate::{App, Error, Result};

#[async_trait]
pub trait Sender: Send + Sync {
    /// `Ok` means that the provider accepted the message, which is not yet delivery.
    async fn send(&self, message: &Message) -> Result<(), SendFailure>;

    /// Where this is false, no vendor offers to sign in by email.
    fn sends_email(&self) -> bool {
        true
    }

    /// Registers `domain` for sending, or finds it registered already.
    async fn create_identity(&self, _domain: &str) -> Result<Dkim> {
        Err(needs_ses())
    }

    /// Whether the provider will send from `domain`. That says nothing of whose domain it is.
    async fn is_identity_verified(&self, _domain: &str) -> Result<bool> {
        Err(needs_ses())
    }
}

#[derive(Debug)]
pub struct SendFailure {
    pub kind: FailureKind,
    /// For logs and owners. It holds the provider's error code, never its text, which may quote the recipient.
    pub cause: String,
}

impl SendFailure {
    pub(crate) fn provider(cause: impl ToString) -> Self {
        FailureKind::Provider.because(cause)
    }

    /// Whether the recipient has replied STOP. Twilio gives this code both at once and in a later callback.
    pub(crate) fn is_opt_out(&self) -> bool {
        self.cause == "Twilio: 21610"
    }

    /// Whether an SMTP server has refused the address for good. 552 is a full mailbox.
    pub(crate) fn is_bounce(&self) -> bool {
        let code = self.cause.strip_prefix("SMTP: ").and_then(|refusal| refusal.rsplit(' ').next());
        self.kind == FailureKind::Recipient && code.is_some_and(|code| code.starts_with('5') && code != "552")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// Refused because of this recipient. The channel itself is well.
    Recipient,
    /// Refused for a reason that will hit other messages too.
    Provider,
    /// No clear answer came, so the message may have been sent and billed.
    NoAnswer,
}

impl FailureKind {
    pub fn because(self, cause: impl ToString) -> SendFailure {
        SendFailure { kind: self, cause: cause.to_string() }
    }
}

pub(crate) fn needs_ses() -> Error {
    Error::AgainstPolicy {
        field: "address",
        reason: "sender_needs_ses",
        message: "This installation does not send email through Amazon SES, so it cannot send from your address.",
    }
}

#[derive(Default)]
struct GivenSender(Option<Arc<dyn Sender>>);

impl App {
    /// Only functions that send messages call this, so the others link no provider.
    pub fn with_sender(mut self, sender: Arc<dyn Sender>) -> Self {
        self.settings.email_configured = sender.sends_email();
        self.with_part(GivenSender(Some(sender)))
    }

    pub(crate) fn sender(&self) -> Result<Arc<dyn Sender>> {
        let given = self.part::<GivenSender>().0.clone();
        given.ok_or_else(|| Error::internal("this function was given no message sender"))
    }
}
