//! Stamp cards and rewards. The ledger only grows, and what a member holds always equals the sum of its entries:
//! a [`Book`] changes both together, and saving the member writes both, provided the member is unchanged.

mod book;
mod calendar;
mod card;
mod counter;
mod ledger;
mod outcome;
mod reward;
mod rules;
mod till;
mod token;
mod undo;
mod wallet;

pub(crate) use book::{Book, Origin};
pub use card::{Card, CardStatus, CardSummary, Loyalty};
pub use counter::{IdempotencyKey, LookedUp, Scan, look_up, read_card, redeem, stamp, undo_own};
pub use ledger::{EntryType, Flag, Identification, LedgerEntry, Undone};
pub use outcome::{CardRefusal, Holder, Obstacle, RedeemOffer, Redeemed, Stamped, Standing};
pub(crate) use reward::MOST_HELD;
pub use reward::{Reward, RewardKind, RewardMention, RewardView};
pub use rules::CounterRules;
pub(crate) use till::stamp_from_till;
pub use token::RotatingToken;
pub(crate) use undo::undo;
pub use wallet::{HistoryEntry, Wallet, wallet};
