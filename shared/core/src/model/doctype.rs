//! The types of document in a portal.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Doctype {
    Quote,
    Proposal,
    Contract,
    Invoice,
    Receipt,
    Report,
    Letter,
}

impl Doctype {
    pub(crate) const fn as_str(self) -> &'static str {
        match self {
            Self::Quote => "quote",
            Self::Proposal => "proposal",
            Self::Contract => "contract",
            Self::Invoice => "invoice",
            Self::Receipt => "receipt",
            Self::Report => "report",
            Self::Letter => "letter",
        }
    }
}
