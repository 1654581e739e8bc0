//! Captures messages, and plays a provider that refuses them.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use async_trait::async_trait;
use regulars::demo::{Inbox, InboxMessage};
use regulars_core::base::channel::Channel;
use regulars_core::messaging::message::{Content, Message};
use regulars_core::messaging::sender::{FailureKind, SendFailure, Sender};
use regulars_core::model::vendor::Dkim;

use super::record;

#[derive(Default)]
pub struct Outbox {
    inbox: Inbox,
    failing: Mutex<HashMap<Channel, FailureKind>>,
    latest_code: Mutex<Option<String>>,
    verified_domains: Mutex<HashSet<String>>,
}

impl Outbox {
    pub fn fail(&self, channel: Channel, kind: FailureKind) {
        self.failing.lock().unwrap().insert(channel, kind);
    }

    pub fn recover(&self) {
        self.failing.lock().unwrap().clear();
    }

    /// Plays SES finding the domain's DKIM records, or losing them.
    pub fn set_domain_verified(&self, domain: &str, verified: bool) {
        let mut domains = self.verified_domains.lock().unwrap();
        if verified {
            domains.insert(domain.to_owned())
        } else {
            domains.remove(domain)
        };
    }

    /// Newest first.
    pub fn all(&self) -> Vec<InboxMessage> {
        self.inbox.messages(None)
    }

    pub fn to(&self, contact: &str) -> Vec<InboxMessage> {
        self.inbox.messages(Some(contact))
    }

    pub fn latest(&self) -> InboxMessage {
        self.all().into_iter().next().expect("a message")
    }

    pub fn latest_code(&self) -> String {
        self.latest_code.lock().unwrap().clone().expect("a code")
    }

    /// The fragment of the link in the newest message.
    pub fn latest_link_token(&self) -> String {
        self.latest().link().expect("a link").split_once('#').expect("a fragment").1.to_owned()
    }
}

#[async_trait]
impl Sender for Outbox {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        record::note_action(
            if message.channel == Channel::Email { "ses:SendEmail" } else { "sns:Publish" },
            "*",
        );
        record::note_private(message.to.as_str());
        if let Some(kind) = self.failing.lock().unwrap().get(&message.channel) {
            return Err(kind.because("refused by the test"));
        }
        self.inbox.send(message).await?;
        if let Content::Code(content) = &message.content {
            record::note_private(content.code.expose());
            assert!(self.latest().text.contains(content.code.expose()));
            *self.latest_code.lock().unwrap() = Some(content.code.expose().to_owned());
        }
        Ok(())
    }

    async fn create_identity(&self, domain: &str) -> regulars_core::Result<Dkim> {
        record::note_action("ses:CreateEmailIdentity", "*");
        self.inbox.create_identity(domain).await
    }

    async fn is_identity_verified(&self, domain: &str) -> regulars_core::Result<bool> {
        record::note_action("ses:GetEmailIdentity", "*");
        Ok(self.verified_domains.lock().unwrap().contains(domain))
    }
}
