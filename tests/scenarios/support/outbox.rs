//! Captures messages, and plays a provider that refuses them.

use std::collections::HashMap;
use std::sync::Mutex;

use async_trait::async_trait;
use regulars::demo::{Inbox, InboxMessage};
use regulars_core::delivery::{Channel, Content, FailureKind, Message, SendFailure, Sender};

#[derive(Default)]
pub struct Outbox {
    inbox: Inbox,
    failing: Mutex<HashMap<Channel, FailureKind>>,
    latest_code: Mutex<Option<String>>,
}

impl Outbox {
    pub fn fail(&self, channel: Channel, kind: FailureKind) {
        self.failing.lock().unwrap().insert(channel, kind);
    }

    pub fn recover(&self) {
        self.failing.lock().unwrap().clear();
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
        if let Some(kind) = self.failing.lock().unwrap().get(&message.channel) {
            return Err(SendFailure { kind: *kind, cause: "refused by the test".to_owned() });
        }
        self.inbox.send(message).await?;
        if let Content::Code(content) = &message.content {
            assert!(self.latest().text.contains(content.code.expose()));
            *self.latest_code.lock().unwrap() = Some(content.code.expose().to_owned());
        }
        Ok(())
    }
}
