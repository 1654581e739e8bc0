//! Reading the log, and exporting it in parts.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{OwnerScope, PlatformScope};
use crate::base::ids::VendorId;
use crate::base::spreadsheet;
use crate::model::audit::{Actor, AuditEntry};
use crate::store::db::{Cursor, Page, Query};
use crate::store::paging::{ExportPart, FULL_PART};
use crate::{Ctx, Error, Result, Timestamp};

const PAGE_SIZE: usize = 50;
const EXPORT_PAGE_SIZE: usize = 100;
const PAGES_IN_A_PART: usize = 20;
const COLUMNS: [&str; 8] =
    ["at", "entry_id", "vendor_id", "actor_type", "actor_id", "impersonated_by", "action", "payload"];

/// The first and last day wanted, as typed.
#[derive(Clone, Copy)]
pub struct Days<'a> {
    pub from: Option<&'a str>,
    pub to: Option<&'a str>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = AuditExportFormat)]
pub enum ExportFormat {
    #[default]
    Csv,
    Jsonl,
}

/// The entries that one caller may see, between two moments.
pub struct AuditLog {
    reader: Actor,
    vendor: Option<VendorId>,
    first: Option<Timestamp>,
    last: Option<Timestamp>,
}

impl AuditLog {
    /// Days are the vendor's own.
    pub fn of_vendor(scope: &OwnerScope, days: Days) -> Result<Self> {
        Self::new(scope.actor, Some(scope.vendor.vendor_id), days, scope.vendor.time_zone.as_str())
    }

    /// Days are UTC. `vendor` may have been deleted.
    pub fn of_platform(scope: &PlatformScope, vendor: Option<VendorId>, days: Days) -> Result<Self> {
        Self::new(scope.admin.actor(), vendor, days, "UTC")
    }

    fn new(reader: Actor, vendor: Option<VendorId>, days: Days, zone: &str) -> Result<Self> {
        let midnight = |field: &str, typed: &str, days_later: i32| {
            let day =
                typed.parse::<Date>().and_then(|day| day.checked_add(jiff::Span::new().days(days_later)));
            let start = day.and_then(|day| day.in_tz(zone));
            start
                .map(|start| start.timestamp().as_millisecond())
                .map_err(|_| Error::invalid(field, "Use a date such as 2030-01-31."))
        };
        let given = |typed: &&str| !typed.is_empty();
        let first = days.from.filter(given).map(|day| midnight("from", day, 0)).transpose()?;
        let last = days.to.filter(given).map(|day| midnight("to", day, 1).map(|end| end - 1)).transpose()?;
        if first.zip(last).is_some_and(|(first, last)| last < first) {
            return Err(Error::invalid("to", "The last day cannot be before the first."));
        }
        let (first, last) = (first.map(Timestamp::from_millis), last.map(Timestamp::from_millis));
        Ok(Self { reader, vendor, first, last })
    }

    fn query(&self) -> Query<AuditEntry> {
        let position = |moment: Option<Timestamp>| moment.map(String::from).unwrap_or_default();
        AuditEntry::log(self.vendor).between(&position(self.first), &position(self.last))
    }

    pub async fn page(&self, ctx: &Ctx, cursor: Option<&Cursor>) -> Result<Page<AuditEntry>> {
        ctx.db().page(self.query(), PAGE_SIZE, cursor).await
    }

    /// No part is handed over before its own entry is written.
    pub async fn export(
        &self,
        ctx: &Ctx,
        format: ExportFormat,
        mut cursor: Option<Cursor>,
    ) -> Result<ExportPart> {
        let continued = cursor.is_some();
        let mut content = match format {
            ExportFormat::Csv if !continued => spreadsheet::heading(COLUMNS)?,
            _ => Vec::new(),
        };
        let mut entries = 0;
        for _ in 0..PAGES_IN_A_PART {
            let page = ctx.db().page(self.query(), EXPORT_PAGE_SIZE, cursor.as_ref()).await?;
            for entry in &page.items {
                content.extend(line(entry, format)?);
            }
            entries += page.items.len();
            cursor = page.next_cursor;
            if cursor.is_none() || content.len() >= FULL_PART {
                break;
            }
        }
        let payload = json!({
            "format": format, "from": self.first, "to": self.last, "entries": entries, "continued": continued,
        });
        self.reader.transaction(ctx, self.vendor, "audit.export", payload).commit().await?;
        Ok(ExportPart { content, next_cursor: cursor })
    }
}

fn line(entry: &AuditEntry, format: ExportFormat) -> Result<Vec<u8>> {
    let entry = serde_json::to_value(entry).map_err(Error::internal)?;
    match format {
        ExportFormat::Jsonl => Ok(format!("{entry}\n").into_bytes()),
        ExportFormat::Csv => spreadsheet::row_of_fields(&COLUMNS, &entry),
    }
}
