//! Documents as their member reads them. These types have no field for what is the vendor's alone.

use crate::model::events::{self, Event};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Document, DocumentAddress, DocumentBody, DocumentSummary, NO_SUCH_DOCUMENT};
use crate::access::scope::MemberScope;
use crate::features::portal::settings::PaymentMethods;
use crate::model::member::Folder;
use crate::store::db::{Cursor, retrying};
use crate::store::paging::Paging;
use crate::{Ctx, Result};

#[derive(Default, Serialize, ToSchema)]
pub struct Documents {
    /// Newest first.
    pub documents: Vec<DocumentSummary>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn list(ctx: &Ctx, scope: &MemberScope, paging: &Paging) -> Result<Documents> {
    if !scope.vendor.portal.documents {
        return Ok(Documents::default());
    }
    let page = paging.sift(ctx, || Document::of(Folder::of(&scope.member)), Document::is_visible).await?;
    Ok(Documents {
        documents: page.items.iter().map(|it| it.summary()).collect(),
        next_cursor: page.next_cursor,
    })
}

#[derive(Serialize, ToSchema)]
#[schema(as = Document)]
pub struct DocumentView {
    #[serde(flatten)]
    pub summary: DocumentSummary,
    #[serde(flatten)]
    pub body: DocumentBody,
    /// The vendor's legal name.
    pub issued_by: String,
    /// The member's name.
    #[schema(required)]
    pub issued_to: Option<String>,
}

/// The first opening since the document was sent is noted, and announced.
pub async fn open(ctx: &Ctx, scope: &MemberScope, address: &DocumentAddress) -> Result<DocumentView> {
    let (vendor, folder) = (&scope.vendor, Folder::of(&scope.member));
    let opened = retrying(|| async {
        let mut document = Document::find(ctx, folder, address).await?;
        if !(vendor.portal.documents && document.is_visible()) {
            return Err(NO_SUCH_DOCUMENT);
        }
        if document.opened_at.is_none() {
            document.opened_at = Some(ctx.now);
            let mut tx = ctx.db().transaction();
            tx.save(&document);
            let opened = Event::DocumentOpened { doctype: document.doctype, doc_no: document.doc_no };
            events::record(&mut tx, vendor, folder.member_id, vec![opened], false, ctx.now)?;
            tx.commit().await?;
        }
        Ok(document)
    });
    let (document, methods) = futures::try_join!(opened, PaymentMethods::of(ctx, vendor.vendor_id))?;
    Ok(DocumentView {
        summary: document.summary(),
        body: document.content.body(methods),
        issued_by: vendor.legal_name.clone(),
        issued_to: scope.member.name.clone(),
    })
}
