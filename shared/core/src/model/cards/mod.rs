//! Stamp cards, rewards and their ledger. The ledger only grows, and what a member holds always equals the sum of its
//! entries.

mod card;
mod ledger;
mod printed;
mod reward;
mod rules;

pub use card::{Card, Loyalty};
pub(crate) use ledger::Counted;
pub use ledger::{EntryType, Flag, Identification, LedgerEntry, Undone};
pub(crate) use printed::{HolderCode, PrintedCard, PrintedQr};
pub(crate) use reward::{MOST_HELD, id_for};
pub use reward::{Reward, RewardMention};
pub(crate) use rules::{REPEATED_REFUSALS, count_staff_action};
