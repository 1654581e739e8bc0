//! Gives the members of a vendor from version 0.1.0 the search entries that it did not write. The vendor's first look
//! at its members starts a job, which walks them once.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::{Member, names};
use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Cursor, Item, Key, Transaction, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::vendor_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result};

const MEMBERS_AT_ONCE: usize = 100;

/// Says that the vendor's job has been queued. A field of the vendor would make its owner's open forms stale.
#[derive(Serialize, Deserialize)]
struct BackfillMark {}

impl Item for BackfillMark {
    const KIND: &'static str = "name_backfill_mark";
}

fn mark(vendor: VendorId) -> Key<BackfillMark> {
    Key::new(Table::Data, format!("{}#NAMES", vendor_partition(vendor)), "BACKFILL")
}

#[derive(Serialize, Deserialize)]
pub(crate) struct BackfillNames {
    vendor_id: VendorId,
    cursor: Option<Cursor>,
}

impl BackfillNames {
    pub async fn start_if_needed(ctx: &Ctx, vendor: &Vendor) -> Result<()> {
        let vendor_id = vendor.vendor_id;
        if vendor.began_with_all_name_words || ctx.db().get(&mark(vendor_id)).await?.is_some() {
            return Ok(());
        }
        let mut tx = ctx.db().transaction();
        tx.create(&mark(vendor_id), &BackfillMark {});
        jobs::enqueue(&mut tx, Some(vendor_id), Self { vendor_id, cursor: None }, ctx.now);
        match tx.commit().await {
            // Stale means that another request has just started it.
            Ok(_) | Err(Error::Stale(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }
}

#[async_trait]
impl Task for BackfillNames {
    const KIND: &'static str = "backfill_names";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let page = ctx.db().page(Member::of(self.vendor_id), MEMBERS_AT_ONCE, self.cursor.as_ref()).await?;
        for listed in page.items.iter().filter(|member| names::has_more_than_basic_words(member)) {
            retrying(|| async {
                let Some(member) = ctx.db().get(listed.key()).await? else { return Ok(()) };
                let mut tx = ctx.db().transaction();
                // An entry written after the member is renamed or erased would stay for ever.
                tx.require_unchanged(&member);
                names::write_entries(&mut tx, &member);
                tx.commit().await.map(drop)
            })
            .await?;
        }
        self.cursor = page.next_cursor;
        Ok(Progress::done_if(self.cursor.is_none()))
    }
}
