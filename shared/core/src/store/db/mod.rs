//! The one way to DynamoDB.
//!
//! Use cases read, decide, and write on the condition that what they read is unchanged; [`retrying`] starts
//! them over when it is not. Reads are always consistent. TTL only tidies: readers check expiry themselves.

mod addition;
mod counter;
mod discard;
mod item;
mod listed;
mod page;
mod purge;
mod read;
mod receipt;
mod retry;
mod transaction;
mod unknown;

use std::sync::atomic::AtomicU32;
use std::time::Duration;

use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::StalledStreamProtectionConfig;
use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::config::timeout::TimeoutConfig;

pub(crate) use addition::Addition;
pub(crate) use counter::Increment;
pub(crate) use item::revision_of;
pub use item::{FORMAT, Index, Item, Key, Listing, RawKey, Revision, Stored};
pub(crate) use page::Query;
pub use page::{Cursor, Page};
pub(crate) use purge::{PurgeFilter, ScanPosition};
pub(crate) use read::Found;
pub(crate) use retry::retrying;
pub(crate) use transaction::{Gathered, Transaction, commit_with};

use crate::base::settings::Settings;
use crate::base::tables::{Table, TableNames};
use crate::store::queue::Wakers;

/// A client that gives up well inside the gateway's 30 seconds. The SDK's own read timeout is 5 minutes.
pub fn client(config: aws_sdk_dynamodb::config::Builder) -> Client {
    let timeouts = TimeoutConfig::builder()
        .operation_attempt_timeout(Duration::from_secs(3))
        .operation_timeout(Duration::from_secs(7));
    let retries =
        RetryConfig::standard().with_max_attempts(4).with_initial_backoff(Duration::from_millis(25));
    let config = config.timeout_config(timeouts.build()).retry_config(retries);
    // The time limits already cover a stalled body, and watching for one costs CPU on every call.
    Client::from_conf(config.stalled_stream_protection(StalledStreamProtectionConfig::disabled()).build())
}

/// Opens the client's connection ahead of the first request, by reading an item that does not exist.
pub async fn connect(client: &Client, settings: &Settings) {
    let nothing = RawKey {
        table: Table::Data,
        pk: format!("NOTHING#{}", rand::random::<u32>()),
        sk: "NOTHING".to_owned(),
    };
    let db = Db::new(client.clone(), settings);
    // If this fails, the first request tries again and reports it.
    drop(tokio::time::timeout(Duration::from_millis(500), db.read(vec![nothing])).await);
}

pub(crate) struct Db {
    client: Client,
    tables: TableNames,
    pub job_lists: u32,
    pub wakers: Wakers,
    /// How many entries this process has added to event logs.
    pub entries_logged: AtomicU32,
}

impl Db {
    pub fn new(client: Client, settings: &Settings) -> Self {
        Self {
            client,
            tables: settings.tables.clone(),
            job_lists: settings.job_lists,
            wakers: Wakers::default(),
            entries_logged: AtomicU32::default(),
        }
    }
}
