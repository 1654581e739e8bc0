//! Documents in the console. They are the owner's alone: a PIN does not open them.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{
    Document, DocumentAddress, DocumentBody, DocumentContent, DocumentCounts, DocumentStatus, DocumentSummary,
};
use crate::access::scope::{OwnerScope, VendorActor};
use crate::base::ids::MemberId;
use crate::base::input::text;
use crate::features::portal::settings::PaymentMethods;
use crate::model::doctype::Doctype;
use crate::model::member::{Folder, Member};
use crate::model::vendor::{Slug, Vendor};
use crate::store::db::{Cursor, Revision, Stored, Transaction, commit_with, retrying, revision_of};
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result, Timestamp};

const SLUGS_TRIED: usize = 3;

#[derive(Serialize, ToSchema)]
pub struct DocumentRecord {
    pub revision: Revision,
    #[serde(flatten)]
    pub listed: ListedDocument,
    pub content: DocumentContent,
    pub internal_notes: String,
}

#[derive(Serialize, ToSchema)]
pub struct ListedDocument {
    #[serde(flatten)]
    pub summary: DocumentSummary,
    pub created_at: Timestamp,
    /// When the member first opened it since it was last sent.
    #[schema(required)]
    pub opened_at: Option<Timestamp>,
}

#[derive(Serialize, ToSchema)]
pub struct DocumentRecords {
    pub documents: Vec<ListedDocument>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub(crate) fn record(document: &Stored<Document>) -> Result<DocumentRecord> {
    Ok(DocumentRecord {
        revision: revision_of(document)?,
        listed: document.listed(),
        content: document.content.clone(),
        internal_notes: document.internal_notes.clone(),
    })
}

pub async fn records(
    ctx: &Ctx,
    scope: &OwnerScope,
    member: MemberId,
    paging: &Paging,
) -> Result<DocumentRecords> {
    let folder = VendorActor::of(scope).folder(member);
    let (_, page) = futures::try_join!(folder.member(ctx), paging.page(ctx, Document::of(folder)))?;
    let documents = page.items.iter().map(|it| it.listed()).collect();
    Ok(DocumentRecords { documents, next_cursor: page.next_cursor })
}

pub async fn view(ctx: &Ctx, scope: &OwnerScope, at: (MemberId, Doctype, u32)) -> Result<DocumentRecord> {
    record(&with_member(ctx, scope, at).await?.1)
}

pub(super) async fn with_member(
    ctx: &Ctx,
    scope: &OwnerScope,
    (member, doctype, doc_no): (MemberId, Doctype, u32),
) -> Result<(Stored<Member>, Stored<Document>)> {
    let (folder, address) = (VendorActor::of(scope).folder(member), DocumentAddress::Number(doctype, doc_no));
    futures::try_join!(folder.member(ctx), Document::find(ctx, folder, &address))
}

#[derive(Serialize, ToSchema)]
pub struct DocumentPreview {
    #[serde(flatten)]
    pub body: DocumentBody,
    #[schema(required)]
    pub currency: Option<String>,
    #[schema(required)]
    pub total: Option<i64>,
}

pub async fn preview(ctx: &Ctx, scope: &OwnerScope, content: &DocumentContent) -> Result<DocumentPreview> {
    let content = content.tidied()?;
    let body = content.body(PaymentMethods::of(ctx, scope.vendor.vendor_id).await?);
    Ok(DocumentPreview { body, total: content.total(), currency: content.currency })
}

#[derive(Deserialize, ToSchema)]
pub struct NewDocument {
    pub doctype: Doctype,
    /// Made from the title, by default.
    pub slug: Option<Slug>,
    pub content: DocumentContent,
    /// Never shown to the member.
    #[serde(default)]
    pub internal_notes: String,
}

pub async fn create(
    ctx: &Ctx,
    scope: &OwnerScope,
    id: MemberId,
    new: &NewDocument,
) -> Result<DocumentRecord> {
    let caller = VendorActor::of(scope);
    let folder = caller.folder(id);
    retrying(|| async {
        let (mut member, mut counts) = folder.member_with(ctx, &DocumentCounts::key(folder)).await?;
        let mut document = Document::draft(&scope.vendor, folder, new, &mut counts, ctx.now)?;
        document.free_slug(ctx, folder, new.slug.is_none()).await?;

        let mut tx = caller.transaction(ctx, &mut member, "document.create", document.facts())?;
        tx.save(&counts);
        document.claim_addresses(&mut tx, folder);
        commit_with(tx, &mut document).await?;
        record(&document)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct DocumentEdit {
    pub revision: Revision,
    /// Left out, it stays.
    pub slug: Option<Slug>,
    /// Left out, it stays. `DRAFT` hides the document again; a draft leaves that state by being sent.
    pub status: Option<DocumentStatus>,
    pub content: DocumentContent,
    #[serde(default)]
    pub internal_notes: String,
}

pub async fn edit(
    ctx: &Ctx,
    scope: &OwnerScope,
    at: (MemberId, Doctype, u32),
    edit: &DocumentEdit,
) -> Result<DocumentRecord> {
    retrying(|| async {
        let (mut member, mut document) = with_member(ctx, scope, at).await?;
        document.require_revision(&edit.revision)?;
        // What a client can read may tell them where to pay.
        if document.is_visible() {
            scope.forbid_impersonation()?;
        }
        let status = edit.status.unwrap_or(document.status);
        if !document.is_visible() && status != DocumentStatus::Draft {
            return Err(Error::conflict("status", "Send this draft first."));
        }
        (document.status, document.content) = (status, edit.content.tidied()?);
        document.internal_notes = notes(&edit.internal_notes)?;

        let folder = Folder::of(&member);
        let mut tx =
            VendorActor::of(scope).transaction(ctx, &mut member, "document.edit", document.facts())?;
        if let Some(slug) = edit.slug.clone().filter(|slug| *slug != document.slug) {
            tx.discard(&document.slug_key(folder));
            document.slug = slug;
            document.free_slug(ctx, folder, false).await?;
            tx.create(&document.slug_key(folder), &document.claim());
        }
        commit_with(tx, &mut document).await?;
        record(&document)
    })
    .await
}

fn notes(typed: &str) -> Result<String> {
    text::paragraphs("internal_notes", typed, 2000)
}

impl Document {
    pub(crate) fn draft(
        vendor: &Vendor,
        folder: Folder,
        new: &NewDocument,
        counts: &mut DocumentCounts,
        now: Timestamp,
    ) -> Result<Stored<Self>> {
        let (content, (sequence, doc_no)) = (new.content.tidied()?, counts.take(new.doctype));
        let numbered =
            || Slug::try_from(format!("{}-{doc_no}", new.doctype.as_str())).map_err(Error::internal);
        let document = Self {
            sequence,
            doctype: new.doctype,
            doc_no,
            doc_year: now.date_in(&vendor.time_zone)?.year(),
            slug: new.slug.clone().or_else(|| Slug::from_words(&content.title)).map_or_else(numbered, Ok)?,
            status: DocumentStatus::Draft,
            content,
            internal_notes: notes(&new.internal_notes)?,
            created_at: now,
            sent_at: None,
            opened_at: None,
        };
        Ok(Stored::new(Self::key(folder, sequence), document))
    }

    /// Numbers count for each member, so the document takes the next one of its new holder's.
    pub(crate) async fn move_to(
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        (from, to): (Folder, Folder),
        mut document: Stored<Self>,
    ) -> Result<()> {
        tx.delete(&document);
        tx.discard(&document.slug_key(from));
        tx.discard(&DocumentAddress::Number(document.doctype, document.doc_no).key(from));

        let mut counts = ctx.db().get_or_default(&DocumentCounts::key(to)).await?;
        (document.sequence, document.doc_no) = counts.take(document.doctype);
        if let Err(Error::Conflict { .. }) = document.free_slug(ctx, to, true).await {
            document.slug = uuid::Uuid::new_v4().to_string().try_into().map_err(Error::internal)?;
        }
        document.claim_addresses(tx, to);
        let key = Self::key(to, document.sequence);
        tx.save(&document.moved_to(key));
        tx.save(&counts);
        Ok(())
    }

    /// A slug that is taken is refused, unless we chose it: then it gets a number.
    async fn free_slug(&mut self, ctx: &Ctx, folder: Folder, may_number: bool) -> Result<()> {
        let wanted = self.slug.clone();
        let numbered = (self.sequence..).take(if may_number { SLUGS_TRIED } else { 0 });
        let others = numbered.filter_map(|number| format!("{wanted}-{number}").try_into().ok());
        let slugs: Vec<Slug> = std::iter::once(wanted.clone()).chain(others).collect();
        let year = self.doc_year;
        let key = |slug: &Slug| DocumentAddress::Slug(year, slug.clone()).key(folder);
        let mut found = ctx.db().read(slugs.iter().map(|slug| key(slug).raw()).collect()).await?;
        for slug in &slugs {
            if found.take(&key(slug))?.is_none() {
                self.slug = slug.clone();
                return Ok(());
            }
        }
        Err(Error::conflict("slug", "Another of this member's documents of that year has this slug."))
    }

    fn listed(&self) -> ListedDocument {
        ListedDocument { summary: self.summary(), created_at: self.created_at, opened_at: self.opened_at }
    }

    /// For the audit log, which outlives the member. A title or a slug could name them.
    pub(super) fn facts(&self) -> Value {
        json!({"doctype": self.doctype, "doc_no": self.doc_no, "status": self.status})
    }
}
