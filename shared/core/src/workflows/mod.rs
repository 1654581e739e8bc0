//! What spans features, and the table of jobs.

pub mod delete_vendor;
pub mod erase;
pub mod export;
pub mod import;
pub mod jobs;
pub mod member_data;

pub mod merge;
pub mod printed_card;
pub mod provision;
pub mod retention;
