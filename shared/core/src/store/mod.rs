//! DynamoDB, paging, rate limits, idempotency, files, the job queues and the event log. It knows no feature.

pub mod app;
pub mod db;
pub mod erasures;
pub mod event_log;
pub mod files;
pub mod idempotency;
pub(crate) mod jobs;
pub(crate) mod keys;
pub mod limits;
pub mod paging;
pub mod queue;
pub(crate) mod strays;
pub mod waiting;
pub(crate) mod worker;
