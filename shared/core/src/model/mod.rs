//! What is stored about vendors and people, the rules of cards, and the events that saving a member records.

pub mod audit;
pub mod cards;
pub mod doctype;
pub(crate) mod events;
pub mod linked_account;
pub mod member;
pub mod owner;
pub mod pass;
pub mod platform;
pub mod staff;
pub mod vendor;
