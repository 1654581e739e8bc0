//! The person who holds a vendor. One address holds one vendor.

use serde::{Deserialize, Serialize};

use crate::base::ids::{OwnerId, VendorId};
use crate::base::input::{Contact, Email};
use crate::base::password::PasswordHash;
use crate::base::tables::Table;
use crate::model::audit::{Actor, ActorType};
use crate::model::linked_account::LinkedAccount;
use crate::store::db::{Item, Key, Query, Stored, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

#[derive(Clone, Serialize, Deserialize)]
pub struct Owner {
    pub vendor_id: VendorId,
    pub owner_id: OwnerId,
    pub email: Email,
    /// When a code or link sent to the address was first used.
    pub email_verified_at: Option<Timestamp>,
    pub name: Option<String>,
    pub(crate) password: Option<PasswordHash>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) linked_accounts: Vec<LinkedAccount>,
    /// Raising it ends every session at once.
    pub(crate) session_epoch: u32,
    pub created_at: Timestamp,
}

impl Item for Owner {
    const KIND: &'static str = "owner";
}

/// Makes an address unique among owners, and leads from it to its owner.
#[derive(Serialize, Deserialize)]
pub(crate) struct OwnerClaim {
    pub vendor_id: VendorId,
    owner_id: OwnerId,
}

impl Item for OwnerClaim {
    const KIND: &'static str = "owner_claim";
}

impl OwnerClaim {
    pub fn key(address: &str) -> Key<Self> {
        Key::new(Table::Data, format!("OWNER_EMAIL#{address}"), "CLAIM")
    }
}

impl Owner {
    pub(crate) fn key(vendor: VendorId, owner: OwnerId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), format!("OWNER#{owner}"))
    }

    pub(crate) fn new(vendor_id: VendorId, email: Email, name: Option<String>, now: Timestamp) -> Self {
        Self {
            vendor_id,
            owner_id: OwnerId::random(),
            email,
            email_verified_at: None,
            name,
            password: None,
            linked_accounts: Vec::new(),
            session_epoch: 0,
            created_at: now,
        }
    }

    pub(crate) fn actor(&self) -> Actor {
        Actor::new(ActorType::Owner, self.owner_id.0)
    }

    pub(crate) fn contact(&self) -> Contact {
        Contact::Email(self.email.clone())
    }

    pub(crate) fn create(&self, tx: &mut Transaction) {
        let (vendor_id, owner_id) = (self.vendor_id, self.owner_id);
        tx.create(&OwnerClaim::key(self.email.as_str()), &OwnerClaim { vendor_id, owner_id });
        tx.create(&Self::key(vendor_id, owner_id), self);
    }

    /// A vendor that an operator seeded may have none.
    pub(crate) async fn of(ctx: &Ctx, vendor: VendorId) -> Result<Option<Self>> {
        let owners = Query::partition(Table::Data, vendor_partition(vendor), "OWNER#");
        Ok(ctx.db().page(owners, 1, None).await?.items.pop().map(Stored::into_inner))
    }

    /// Reads twice whether or not there is one, so that timing reveals no accounts.
    pub(crate) async fn at(ctx: &Ctx, address: &Contact) -> Result<Option<Stored<Self>>> {
        let key = match ctx.db().get(&OwnerClaim::key(address.as_str())).await? {
            Some(claim) => Self::key(claim.vendor_id, claim.owner_id),
            None => Self::key(VendorId::random(), OwnerId::random()),
        };
        ctx.db().get(&key).await
    }
}
