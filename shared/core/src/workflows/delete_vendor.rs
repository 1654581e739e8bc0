//! Deleting a vendor. The request removes the item that every other request reads, which cuts access. A job
//! then scans every table for the rest, so a kind of item added later needs no code here.

use std::time::Duration;

use crate::store::erasures;
use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::access::scope::SuperAdminScope;
use crate::base::ids::VendorId;
use crate::base::input::plain;
use crate::base::tables::Table;
use crate::features::domains;
use crate::features::passes;
use crate::features::platform::{VendorFile, view_vendor};
use crate::features::signin::{Realm, withdraw_challenges};
use crate::model::audit::{Actor, AuditEntry};
use crate::model::owner::{Owner, OwnerClaim};
use crate::model::vendor::Address;
use crate::store::db::{Cursor, Item, PurgeFilter, ScanPosition, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::vendor_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result};

/// Longer than any request or job step that began before the first pass can go on writing.
const SECOND_PASS_AFTER: Duration = Duration::from_mins(5);

pub async fn delete_vendor(ctx: &Ctx, scope: &SuperAdminScope, id: VendorId, typed_slug: &str) -> Result<()> {
    retrying(|| async {
        let VendorFile { mut vendor, owner } = view_vendor(ctx, scope, id).await?;
        if plain(typed_slug) != vendor.slug.as_str() {
            return Err(Error::invalid(
                "slug",
                "Type the vendor's slug to confirm that it is to be deleted.",
            ));
        }
        let mut tx = scope.transaction(ctx, Some(id), "vendor.delete", json!({"slug": vendor.slug}));
        tx.delete(&vendor);
        domains::release_all(&mut tx, &mut vendor, ctx.now);
        tx.discard(&Address::Slug(vendor.slug.clone()).key());
        if let Some(owner) = owner {
            tx.discard(&OwnerClaim::key(owner.email.as_str()));
            tx.discard(&Owner::key(id, owner.owner_id));
            withdraw_challenges(ctx, &mut tx, Realm::owners(), &owner.contact()).await?;
        }
        // The job is not the vendor's, or it would delete itself.
        jobs::enqueue(&mut tx, None, Purge::begin(id, false), ctx.now);
        tx.commit().await.map(drop)
    })
    .await
}

/// How far a deletion has come.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Purge {
    vendor_id: VendorId,
    is_last_pass: bool,
    /// The label of the table being scanned.
    table: String,
    after: Option<ScanPosition>,
    /// Passes are voided first, since the scan would delete them before their wallets were told.
    #[serde(default)]
    passes_are_void: bool,
    #[serde(default)]
    after_pass: Option<Cursor>,
}

impl Purge {
    /// Jobs go first, so that none of the vendor's writes behind the scan.
    fn tables() -> impl Iterator<Item = Table> {
        std::iter::once(Table::Jobs).chain(Table::ALL.into_iter().filter(|table| *table != Table::Jobs))
    }

    fn begin(vendor_id: VendorId, is_last_pass: bool) -> Self {
        Self {
            vendor_id,
            is_last_pass,
            table: Table::Jobs.label().to_owned(),
            after: None,
            passes_are_void: false,
            after_pass: None,
        }
    }
}

#[async_trait]
impl Task for Purge {
    const KIND: &'static str = "purge_vendor";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        let id = self.vendor_id;
        if !self.passes_are_void {
            self.after_pass = passes::void_some_of_vendor(ctx, id, self.after_pass.as_ref()).await?;
            self.passes_are_void = self.after_pass.is_none();
            if !self.passes_are_void {
                return Ok(Progress::Again);
            }
        }
        let mut tables = Self::tables().skip_while(|table| table.label() != self.table);
        let table =
            tables.next().ok_or_else(|| Error::internal(format!("there is no {} table", self.table)))?;
        let filter = PurgeFilter {
            prefix: vendor_partition(id),
            vendor: id.to_string(),
            spared_kind: AuditEntry::KIND,
        };
        self.after = ctx.db().purge(table, &filter, self.after.take()).await?;
        if let Some(table) = if self.after.is_some() { Some(table) } else { tables.next() } {
            self.table = table.label().to_owned();
            return Ok(Progress::Again);
        }
        erasures::note(ctx);
        if self.is_last_pass {
            Actor::SYSTEM.record(tx, Some(id), "vendor.purge", json!({}), ctx.now);
        } else {
            jobs::enqueue(tx, None, Self::begin(id, true), ctx.now + SECOND_PASS_AFTER);
        }
        Ok(Progress::Done)
    }
}
