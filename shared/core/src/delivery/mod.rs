//! Messages to people: what they say, what they may cost, and who carries them.
//!
//! `dispatch` is the only way out. It reserves the message's budget first, and keeps track of failures.

mod budget;
mod callbacks;
mod dispatch;
mod health;
mod identity;
mod message;
mod notice;
mod providers;
mod render;
mod report;

use async_trait::async_trait;

use crate::Result;

pub use budget::Budgets;
pub(crate) use budget::{Audience, Spending, sent_on};
pub use callbacks::{
    CallbackKeys, confirm_meta_subscription, receive_meta_callback, receive_twilio_callback,
};
pub(crate) use dispatch::{deliver, deliver_in_job};
pub(crate) use health::RecentFailures;
pub use health::{ChannelStatus, channel_statuses};
pub use identity::{Dkim, DkimRecord, SenderIdentity};
pub use message::{
    Brand, Channel, CodeContent, CodePurpose, Content, Language, LinkContent, Message, Notice,
};
pub(crate) use notice::{PendingNotice, queue_notice, send_notice};
pub use providers::Providers;
pub use providers::readiness::{Finding, examine};
pub use render::Rendered;
pub use report::{DeliveryReport, DeliveryStatus, MessageRef};

#[async_trait]
pub trait Sender: Send + Sync {
    /// `Ok` means that the provider accepted the message, which is not yet delivery.
    async fn send(&self, message: &Message) -> Result<(), SendFailure>;

    /// Registers `domain` for sending, or finds it registered already.
    async fn create_identity(&self, _domain: &str) -> Result<Dkim> {
        Err(identity::needs_ses())
    }

    /// Whether the provider will send from `domain`. That says nothing of whose domain it is.
    async fn is_identity_verified(&self, _domain: &str) -> Result<bool> {
        Err(identity::needs_ses())
    }
}

#[derive(Debug)]
pub struct SendFailure {
    pub kind: FailureKind,
    /// For logs and owners. It holds the provider's error code, never its text, which may quote the recipient.
    pub cause: String,
}

impl SendFailure {
    fn provider(cause: impl ToString) -> Self {
        FailureKind::Provider.because(cause)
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
