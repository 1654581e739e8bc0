//! A change to the vendor that all of its passes may show.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::pictures::Look;
use super::refresh::RefreshPass;
use crate::base::ids::VendorId;
use crate::model::pass::{Pass, PassKind};
use crate::model::vendor::Vendor;
use crate::store::db::{Cursor, Transaction};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result, Timestamp};

const QUEUED_IN_A_STEP: usize = 90;
/// Half of what Google is sent at most, so that a stamp's update does not wait behind thousands of these.
const APART: Duration = Duration::from_millis(200);

/// `tx` is to save `vendor`.
pub(crate) async fn restyle_if_changed(ctx: &Ctx, tx: &mut Transaction<'_>, vendor: &Vendor) -> Result<()> {
    if PassKind::available(&ctx.app.settings).is_empty() {
        return Ok(());
    }
    let before = ctx.db().get(&Vendor::key(vendor.vendor_id)).await?;
    if before.and_then(|before| shown(&before)) != shown(vendor) {
        enqueue(ctx, tx, vendor);
    }
    Ok(())
}

/// For a change outside the vendor's own item.
pub(crate) fn restyle(ctx: &Ctx, tx: &mut Transaction, vendor: &Vendor) {
    if !PassKind::offered(&ctx.app.settings, vendor).is_empty() {
        enqueue(ctx, tx, vendor);
    }
}

fn enqueue(ctx: &Ctx, tx: &mut Transaction, &Vendor { vendor_id, .. }: &Vendor) {
    jobs::enqueue(tx, Some(vendor_id), RestylePasses { vendor_id, after: None, next_at: ctx.now }, ctx.now);
}

/// All of the vendor that a pass's face depends on.
fn shown(vendor: &Vendor) -> Option<Value> {
    let Vendor { trading_name, language, time_zone, program, counter, branding, .. } = vendor;
    let rules = (counter.card_expiry_months, &counter.birthday_reward, vendor.holds_rewards());
    let words = (trading_name, language, time_zone, &branding.card_title);
    vendor.has_passes_on().then(|| json!([Look::of(vendor), words, program, rules]))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct RestylePasses {
    vendor_id: VendorId,
    after: Option<Cursor>,
    next_at: Timestamp,
}

#[async_trait]
impl Task for RestylePasses {
    const KIND: &'static str = "restyle_passes";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        let page = ctx.db().page(Pass::of(self.vendor_id), QUEUED_IN_A_STEP, self.after.as_ref()).await?;
        for pass in page.items.iter().filter(|pass| pass.voided_at.is_none()) {
            RefreshPass::enqueue(tx, pass, self.next_at);
            self.next_at = self.next_at + APART;
        }
        self.after = page.next_cursor;
        Ok(Progress::done_if(self.after.is_none()))
    }
}
