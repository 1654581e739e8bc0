//! The four queues. Each is served apart, so that slow work in one holds up nothing in another.

use serde::{Deserialize, Serialize};
use tokio::sync::Notify;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Queue {
    /// Sign-in codes, for which somebody is waiting.
    Codes,
    Ordinary,
    /// Calls to other people's servers, which may never answer.
    Outbound,
    /// Imports and other work of many steps.
    Bulk,
}

impl Queue {
    pub const ALL: [Self; 4] = [Self::Codes, Self::Ordinary, Self::Outbound, Self::Bulk];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Codes => "CODES",
            Self::Ordinary => "ORDINARY",
            Self::Outbound => "OUTBOUND",
            Self::Bulk => "BULK",
        }
    }

    /// How many steps one worker has under way: for one vendor, and in all.
    pub(super) const fn width(self) -> (usize, usize) {
        match self {
            Self::Codes => (16, 128),
            Self::Ordinary => (8, 64),
            Self::Outbound => (8, 256),
            // A step may hold a whole file in memory.
            Self::Bulk => (2, 4),
        }
    }

    /// One of the index's lists of waiting work.
    pub(super) fn list(self, number: u32) -> String {
        format!("{}#{number}", self.name())
    }
}

/// How a commit reaches a worker in the same process. On AWS the table's stream does that.
#[derive(Default)]
pub(crate) struct Wakers([Notify; 4]);

impl Wakers {
    pub fn of(&self, queue: Queue) -> &Notify {
        let [codes, ordinary, outbound, bulk] = &self.0;
        match queue {
            Queue::Codes => codes,
            Queue::Ordinary => ordinary,
            Queue::Outbound => outbound,
            Queue::Bulk => bulk,
        }
    }
}
