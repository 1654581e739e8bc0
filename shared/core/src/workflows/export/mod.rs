//! All of a vendor's data as CSV, for its owner. Each part is made when it is asked for and stored nowhere, so an
//! export leaves no copy for an erasure to miss.

mod members;
mod per_member;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use members::COLUMNS;

use crate::access::scope::{InPerson, OwnerScope};
use crate::base::spreadsheet;
use crate::features::ledger::with_names;
use crate::features::portal::appointments::Appointment;
use crate::features::portal::documents::{self, Document};
use crate::features::portal::points::PointsEntry;
use crate::model::cards::LedgerEntry;
use crate::store::db::{Cursor, Stored};
use crate::store::paging::{ExportPart, FULL_PART};
use crate::{Ctx, Result};

const PAGES_IN_A_PART: usize = 10;
const ENTRIES_AT_ONCE: usize = 250;
/// A document can take 200 KB.
const DOCUMENTS_AT_ONCE: usize = 8;

#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = ExportSubject)]
pub enum Subject {
    Members,
    Ledger,
    Points,
    Appointments,
    Documents,
}

/// Some rows, each an object with the subject's columns among its fields.
struct Rows {
    rows: Vec<Value>,
    next_cursor: Option<Cursor>,
}

impl Subject {
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Members => "members",
            Self::Ledger => "ledger",
            Self::Points => "points",
            Self::Appointments => "appointments",
            Self::Documents => "documents",
        }
    }

    fn columns(self) -> Vec<&'static str> {
        let columns = match self {
            Self::Members => COLUMNS,
            Self::Ledger => {
                "at member_id member_name merged_into sequence continues type stamps card_id program_version \
                 rewards_added rewards_removed redeemed undoes reason identified_by branch_id staff_id staff_name ip flags \
                 token_id device_fingerprint received_at"
            }
            Self::Points => "member_id member_name record_id sequence at points balance reason",
            Self::Appointments => {
                "member_id member_name appointment_id external_id title starts_at ends_at status location note"
            }
            Self::Documents => {
                "member_id member_name doctype doc_no doc_year slug title status created_at sent_at opened_at currency \
                 total line_items payment_method_ids body_markdown internal_notes"
            }
        };
        columns.split_whitespace().collect()
    }

    const fn pages_in_a_part(self) -> usize {
        match self {
            Self::Members | Self::Ledger => PAGES_IN_A_PART,
            Self::Points | Self::Appointments | Self::Documents => 1,
        }
    }

    async fn page(self, ctx: &Ctx, scope: &OwnerScope, cursor: Option<&Cursor>) -> Result<Rows> {
        let vendor = scope.vendor.vendor_id;
        match self {
            Self::Members => members::page(ctx, &scope.vendor, cursor).await,
            Self::Ledger => {
                let page = ctx.db().page(LedgerEntry::of_vendor(vendor), ENTRIES_AT_ONCE, cursor).await?;
                let ledger = with_names(ctx, scope, page).await?;
                Ok(Rows {
                    rows: ledger.entries.iter().map(|it| json!(it)).collect(),
                    next_cursor: ledger.next_cursor,
                })
            }
            Self::Points => {
                let row = |entry: &Stored<PointsEntry>| Ok(json!(**entry));
                per_member::part(ctx, vendor, cursor, (PointsEntry::of, ENTRIES_AT_ONCE), row).await
            }
            Self::Appointments => {
                let row = |it: &Stored<Appointment>| {
                    let ids = json!({"appointment_id": it.appointment_id, "external_id": it.external_id});
                    Ok(joined(json!(it.booking), ids))
                };
                per_member::part(ctx, vendor, cursor, (Appointment::of, ENTRIES_AT_ONCE), row).await
            }
            Self::Documents => {
                let row = |it: &Stored<Document>| {
                    documents::record(it).map(|it| joined(json!(it), json!(it.content)))
                };
                per_member::part(ctx, vendor, cursor, (Document::of, DOCUMENTS_AT_ONCE), row).await
            }
        }
    }
}

fn joined(mut object: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut object, more) {
        fields.extend(more);
    }
    object
}

/// No part is handed over before its own audit entry is written.
pub async fn part(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    subject: Subject,
    mut cursor: Option<Cursor>,
) -> Result<ExportPart> {
    let (columns, continued) = (subject.columns(), cursor.is_some());
    let mut content = if continued { Vec::new() } else { spreadsheet::heading(&columns)? };
    let mut rows = 0;
    for _ in 0..subject.pages_in_a_part() {
        let page = Box::pin(subject.page(ctx, scope, cursor.as_ref())).await?;
        for row in &page.rows {
            content.extend(spreadsheet::row_of_fields(&columns, row)?);
        }
        (rows, cursor) = (rows + page.rows.len(), page.next_cursor);
        if cursor.is_none() || content.len() >= FULL_PART {
            break;
        }
    }
    let facts = json!({"subject": subject, "rows": rows, "continued": continued});
    scope.transaction(ctx, "data.export", facts).commit().await?;
    Ok(ExportPart { content, next_cursor: cursor })
}
