pub mod app;
pub mod db;
pub mod files;
pub mod idempotency;
pub mod jobs;
pub(crate) mod keys;
pub mod limits;
pub mod paging;
