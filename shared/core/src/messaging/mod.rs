//! Messages to people: what they say, what they may cost, and who carries them.
//!
//! `dispatch` is the only way out. It reserves the message's budget, asks the suppression list, and keeps track of
//! failures.

pub(crate) mod alert;
mod alert_delivery;
mod bounces;
pub(crate) mod budget;
pub mod callbacks;
pub(crate) mod console_notice;
pub(crate) mod dispatch;
pub mod health;
pub mod message;
pub(crate) mod message_count;
pub(crate) mod notice;
pub(crate) mod opt_out;
pub mod providers;
pub mod render;
pub mod report;
pub mod reputation;
pub mod sender;
pub(crate) mod suppression;
