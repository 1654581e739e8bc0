//! The passkeys of one member, owner or platform admin. They are one item, apart from the account's own, so that
//! no other request pays for reading them, and one write removes them all.

use serde::{Deserialize, Serialize};

use crate::Timestamp;
use crate::access::session::Principal;
use crate::base::ids::PasskeyId;
use crate::base::tables::Table;
use crate::model::member::Member;
use crate::store::db::{Item, Key, Transaction};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Passkeys {
    /// Oldest first.
    pub passkeys: Vec<Passkey>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Passkey {
    pub passkey_id: PasskeyId,
    pub name: String,
    /// The host that it was made on. It works on no other.
    pub rp_id: String,
    /// As base64url, like the next.
    pub credential_id: String,
    /// A COSE key.
    pub public_key: String,
    pub sign_count: u32,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
}

impl Item for Passkeys {
    const KIND: &'static str = "passkeys";
}

impl Passkeys {
    pub fn key(holder: Principal) -> Key<Self> {
        Key::new(Table::Data, holder.partition(), "PASSKEYS")
    }

    /// For an account that ends, or is taken back from someone who may have added a passkey of their own.
    /// `tx` must also write the account, which stops a passkey that is being added at that moment.
    pub fn remove_all(tx: &mut Transaction, holder: Principal) {
        tx.discard(&Self::key(holder));
    }

    pub fn remove_members(tx: &mut Transaction, member: &Member) {
        Self::remove_all(tx, Principal::member(member.vendor_id, member.member_id));
    }
}
