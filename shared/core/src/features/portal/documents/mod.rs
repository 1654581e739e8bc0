//! Private documents. They are stored in order of creation, and claims lead to one from its number and from its
//! slug. None is deleted while its member exists, so numbers have no gaps.

mod as_meant;
mod content;
mod invitation;
mod markdown;
mod read;
mod write;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use content::{DocumentBody, DocumentContent, LineItem};
pub(crate) use invitation::Invitation;
pub use invitation::{DocumentSending, SentDocument, send};
pub use read::{DocumentView, Documents, list, open};
pub(crate) use write::record;
pub use write::{
    DocumentEdit, DocumentPreview, DocumentRecord, DocumentRecords, NewDocument, create, edit, preview,
    records, view,
};

use crate::model::doctype::Doctype;
use crate::model::member::Folder;
use crate::model::vendor::Slug;
use crate::store::db::{Item, Key, Query, Stored, Transaction};
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "DOCUMENT#";
const CLAIM_PREFIX: &str = "DOCUMENT_AT#";
const NO_SUCH_DOCUMENT: Error = Error::NotFound("document");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum DocumentStatus {
    /// The member cannot see it.
    Draft,
    Sent,
    Accepted,
    Paid,
    Void,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Document {
    /// Counts from 1 for each member, over all types.
    sequence: u32,
    doctype: Doctype,
    doc_no: u32,
    doc_year: i16,
    slug: Slug,
    pub(super) status: DocumentStatus,
    content: DocumentContent,
    internal_notes: String,
    created_at: Timestamp,
    pub(super) sent_at: Option<Timestamp>,
    /// The first time since it was last sent.
    opened_at: Option<Timestamp>,
}

impl Item for Document {
    const KIND: &'static str = "document";
}

impl Document {
    fn key(folder: Folder, sequence: u32) -> Key<Self> {
        folder.key(format!("{PREFIX}{sequence:010}"))
    }

    /// Newest first.
    pub(crate) fn of(folder: Folder) -> Query<Self> {
        folder.query(PREFIX).descending()
    }

    pub(super) fn oldest_first(folder: Folder) -> Query<Self> {
        folder.query(PREFIX)
    }

    async fn find(ctx: &Ctx, folder: Folder, address: &DocumentAddress) -> Result<Stored<Self>> {
        let claim = ctx.db().get(&address.key(folder)).await?.ok_or(NO_SUCH_DOCUMENT)?;
        ctx.db().get(&Self::key(folder, claim.sequence)).await?.ok_or(NO_SUCH_DOCUMENT)
    }

    fn is_visible(&self) -> bool {
        self.status != DocumentStatus::Draft
    }

    fn claim(&self) -> DocumentClaim {
        DocumentClaim { sequence: self.sequence }
    }

    fn slug_key(&self, folder: Folder) -> Key<DocumentClaim> {
        DocumentAddress::Slug(self.doc_year, self.slug.clone()).key(folder)
    }

    pub(super) fn claim_addresses(&self, tx: &mut Transaction, folder: Folder) {
        tx.create(&DocumentAddress::Number(self.doctype, self.doc_no).key(folder), &self.claim());
        tx.create(&self.slug_key(folder), &self.claim());
    }

    fn summary(&self) -> DocumentSummary {
        DocumentSummary {
            doctype: self.doctype,
            doc_no: self.doc_no,
            doc_year: self.doc_year,
            slug: self.slug.clone(),
            title: self.content.title.clone(),
            status: self.status,
            sent_at: self.sent_at,
            currency: self.content.currency.clone(),
            total: self.content.total(),
        }
    }

    pub(super) fn exported(self) -> Option<ExportedDocument> {
        self.is_visible().then(|| ExportedDocument {
            summary: self.summary(),
            opened_at: self.opened_at,
            body_markdown: self.content.body_markdown,
            line_items: self.content.line_items,
        })
    }
}

pub enum DocumentAddress {
    Number(Doctype, u32),
    Slug(i16, Slug),
}

impl DocumentAddress {
    fn key(&self, folder: Folder) -> Key<DocumentClaim> {
        folder.key(match self {
            Self::Number(doctype, doc_no) => format!("{CLAIM_PREFIX}NUMBER#{}#{doc_no}", doctype.as_str()),
            Self::Slug(year, slug) => format!("{CLAIM_PREFIX}SLUG#{year}#{slug}"),
        })
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct DocumentClaim {
    sequence: u32,
}

impl Item for DocumentClaim {
    const KIND: &'static str = "document_claim";
}

impl DocumentClaim {
    pub fn of(folder: Folder) -> Query<Self> {
        folder.query(CLAIM_PREFIX)
    }
}

/// How many documents a member has of each type.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct DocumentCounts {
    counts: BTreeMap<String, u32>,
}

impl Item for DocumentCounts {
    const KIND: &'static str = "document_counts";
}

impl DocumentCounts {
    pub fn key(folder: Folder) -> Key<Self> {
        folder.key("DOCUMENT_COUNTS")
    }

    /// The next document's sequence and number.
    fn take(&mut self, doctype: Doctype) -> (u32, u32) {
        let count = self.counts.entry(doctype.as_str().to_owned()).or_default();
        *count += 1;
        let doc_no = *count;
        (self.counts.values().sum(), doc_no)
    }
}

#[derive(Serialize, ToSchema)]
pub struct DocumentSummary {
    pub doctype: Doctype,
    /// Counts from 1 for each member and type.
    pub doc_no: u32,
    /// The year it was created, in the vendor's zone.
    pub doc_year: i16,
    pub slug: Slug,
    pub title: String,
    pub status: DocumentStatus,
    /// When it was first sent.
    #[schema(required)]
    pub sent_at: Option<Timestamp>,
    #[schema(required)]
    pub currency: Option<String>,
    /// In the currency's minor units; `null` without line items.
    #[schema(required)]
    pub total: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub struct ExportedDocument {
    #[serde(flatten)]
    summary: DocumentSummary,
    opened_at: Option<Timestamp>,
    body_markdown: String,
    line_items: Vec<LineItem>,
}
