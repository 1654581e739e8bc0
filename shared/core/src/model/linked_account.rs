//! An owner's account at Google or Microsoft, with which they can sign in.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Timestamp;
use crate::base::ids::{LinkId, OwnerId, VendorId, derived};
use crate::base::tables::Table;
use crate::store::db::{Item, Key};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum OutsideProvider {
    Google,
    Microsoft,
}

impl OutsideProvider {
    pub(crate) const fn as_str(self) -> &'static str {
        match self {
            Self::Google => "google",
            Self::Microsoft => "microsoft",
        }
    }
}

/// Who a provider says that someone is. The issuer and the subject identify them.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct OutsideIdentity {
    pub provider: OutsideProvider,
    pub issuer: String,
    pub subject: String,
    /// Only for the owner to recognise the account by.
    pub email: Option<String>,
}

impl OutsideIdentity {
    pub fn is(&self, other: &Self) -> bool {
        (&self.issuer, &self.subject) == (&other.issuer, &other.subject)
    }

    pub fn claim_key(&self) -> Key<IdentityClaim> {
        let id = derived(&[self.issuer.as_bytes(), self.subject.as_bytes()]);
        Key::new(Table::Data, format!("OWNER_IDENTITY#{id}"), "CLAIM")
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LinkedAccount {
    pub link_id: LinkId,
    pub identity: OutsideIdentity,
    pub linked_at: Timestamp,
}

/// Makes an identity unique among owners, and leads from it to its owner.
#[derive(Serialize, Deserialize)]
pub(crate) struct IdentityClaim {
    pub vendor_id: VendorId,
    pub owner_id: OwnerId,
}

impl Item for IdentityClaim {
    const KIND: &'static str = "owner_identity_claim";
}
