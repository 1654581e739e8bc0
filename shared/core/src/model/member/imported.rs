//! Which rows of which imports made a member and gave them their balances.

use serde::{Deserialize, Serialize};

/// Names one row of one import.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct RowMark(pub u64);

/// The rows that made a member and gave them their opening balances. Each happens once.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Imported {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub created_by: Option<RowMark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stamps_by: Option<RowMark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) points_by: Option<RowMark>,
}

impl Imported {
    pub fn is_never(&self) -> bool {
        *self == Self::default()
    }

    pub fn forget_stamps(&mut self) {
        self.stamps_by = None;
    }

    pub fn complete_from(&mut self, other: &Self) {
        self.stamps_by = self.stamps_by.or(other.stamps_by);
        self.points_by = self.points_by.or(other.points_by);
    }
}
