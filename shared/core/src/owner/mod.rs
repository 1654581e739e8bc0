//! The person who holds a vendor. Owners sign in by email, and one address holds one vendor.

use serde::{Deserialize, Serialize};

use crate::db::{Item, Key, Table};
use crate::ids::{OwnerId, VendorId};
use crate::input::Email;
use crate::password::PasswordHash;
use crate::{Timestamp, vendor};

#[derive(Clone, Serialize, Deserialize)]
pub struct Owner {
    pub vendor_id: VendorId,
    pub owner_id: OwnerId,
    pub email: Email,
    pub name: Option<String>,
    pub(crate) password: Option<PasswordHash>,
    /// Raising it ends every session at once.
    pub(crate) session_epoch: u32,
    pub created_at: Timestamp,
}

impl Item for Owner {
    const KIND: &'static str = "owner";
}

impl Owner {
    pub(crate) fn key(vendor: VendorId, owner: OwnerId) -> Key<Self> {
        Key::new(Table::Data, vendor::partition(vendor), format!("OWNER#{owner}"))
    }
}
