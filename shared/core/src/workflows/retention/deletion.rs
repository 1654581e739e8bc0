//! What deleting adds to erasing: the member's id goes too. The ledger keeps every entry, so that it still
//! agrees with the reports, but under ids that no export, audit entry or other system has seen.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::base::ids::{self, CardId, MemberId, RewardId, VendorId};
use crate::base::tables::Table;
use crate::model::cards::{LedgerEntry, Reward};
use crate::model::member::Member;
use crate::store::db::{Key, Transaction};
use crate::store::jobs::{Progress, Task};
use crate::store::keys::member_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Result};

/// Each takes two of a transaction's hundred writes.
const MOVED_AT_ONCE: usize = 40;

/// The only link between the two ids, and it goes with the job.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Deletion {
    vendor_id: VendorId,
    member_id: MemberId,
    stand_in: MemberId,
}

#[async_trait]
impl Task for Deletion {
    const KIND: &'static str = "delete_erased_member";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        self.step(ctx).await
    }
}

impl Deletion {
    /// One for each of the member's records.
    pub fn of(member: &Member) -> impl Iterator<Item = Self> {
        member.records().map(|member_id| Self {
            vendor_id: member.vendor_id,
            member_id,
            stand_in: MemberId::random(),
        })
    }

    async fn step(&self, ctx: &Ctx) -> Result<Progress> {
        let entries = LedgerEntry::of_member(self.vendor_id, self.member_id);
        let page = ctx.db().page(entries, MOVED_AT_ONCE, None).await?;
        let mut tx = ctx.db().transaction();
        for entry in &page.items {
            let partition = member_partition(self.vendor_id, self.stand_in);
            tx.overwrite(&Key::new(Table::Data, partition, entry.key().sort_key()), &self.detached(entry));
            tx.discard(entry.key());
        }
        let is_last = page.next_cursor.is_none();
        if is_last {
            tx.discard(&Member::key(self.vendor_id, self.member_id));
        }
        tx.commit().await?;
        Ok(Progress::done_if(is_last))
    }

    fn detached(&self, entry: &LedgerEntry) -> LedgerEntry {
        let card_id = CardId(ids::derived(&[self.stand_in.0.as_bytes(), entry.card_id.0.as_bytes()]));
        let mut entry =
            LedgerEntry { member_id: self.stand_in, card_id, jti: None, reason: None, ..entry.clone() };
        let rename = |id: &mut RewardId| id.0 = ids::derived(&[self.stand_in.0.as_bytes(), id.0.as_bytes()]);
        entry
            .rewards_added
            .iter_mut()
            .chain(&mut entry.rewards_removed)
            .for_each(|it| rename(&mut it.reward_id));
        entry.redeemed = entry.redeemed.map(Reward::without_card);
        entry.redeemed.iter_mut().for_each(|it| rename(&mut it.reward_id));
        entry
    }
}
