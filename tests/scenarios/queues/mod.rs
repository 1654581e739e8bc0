//! The job queues and the event log.

mod events;
mod fairness;
mod versions;

use serde_json::{Value, json};

use crate::console::Console;
use crate::platform::ACME_OWNER;
use crate::support::*;

const EVERY_EVENT: [&str; 7] = [
    "member.joined",
    "member.merged",
    "card.stamped",
    "reward.earned",
    "reward.redeemed",
    "entry.undone",
    "document.opened",
];

impl Console<'_> {
    pub async fn subscribe(&self, url: &str) -> Value {
        self.post("/webhooks", json!({"url": url, "events": EVERY_EVENT})).await.ok()
    }
}

impl TestApp {
    async fn jobs_of(&self, kind: &str) -> Vec<Value> {
        self.stored("job").await.into_iter().filter(|job| job["task"]["type"] == kind).collect()
    }

    /// The studio is invite-only, so its codes are sent by the worker.
    async fn queue_a_code(&self) {
        self.request_code(STUDIO, recipient(CLIENT)).await.ok();
    }
}
