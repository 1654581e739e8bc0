//! Stamp cards. The ledger only grows, and a card's count always equals the sum of its entries: the two
//! are written in one transaction, on the condition that the member's item is unchanged.

mod card;
mod counter;
mod ledger;
mod outcome;
mod rules;
mod till;
mod token;
mod wallet;

pub use card::{Card, CardStatus, CardSummary, Loyalty};
pub use counter::{IdempotencyKey, Scan, redeem, stamp};
pub(crate) use ledger::add_opening_balance;
pub use ledger::{EntryType, Flag, Identification, LedgerEntry};
pub use outcome::{CardRefusal, Holder, Obstacle, RedeemOffer, Redeemed, Stamped};
pub use rules::CounterRules;
pub(crate) use till::stamp_from_till;
pub use token::RotatingToken;
pub use wallet::{HistoryEntry, Wallet, wallet};
