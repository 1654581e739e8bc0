//! The use cases, by subject. Each takes the request's context and a scope.
//!
//! A write in a console begins with its scope's `transaction`, which adds the audit entry. An edit names the revision
//! that it was made from, so two admins cannot overwrite each other unawares.

pub mod api_keys;
pub mod audit_log;
pub mod branding;
pub mod card_view;
pub mod ceilings;
pub mod contacts;
pub mod counter;
pub mod domains;
pub mod integration;
pub mod ledger;
pub mod members;
pub mod message_usage;
pub mod openid;
pub mod owners;
pub mod passes;
pub mod passkeys;
pub mod platform;
pub mod portal;
pub mod printed_cards;
pub mod profile;
pub mod programs;
pub mod sessions;
pub mod settings;
pub mod sign_in_email;
pub mod signin;
pub mod team;
