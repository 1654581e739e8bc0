//! A challenge for a member's new address holds an address that is not yet theirs, so erasure could not
//! find it from the member. This leads there.

use serde::{Deserialize, Serialize};

use super::MemberChallenge;
use crate::base::ids::{ChallengeId, MemberId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::keys::member_partition;
use crate::{Ctx, Result, Timestamp};

const WITHDRAWN_AT_ONCE: usize = 25;

#[derive(Serialize, Deserialize)]
pub(crate) struct PendingChange {
    challenge_id: ChallengeId,
    expires_at: Timestamp,
}

impl Item for PendingChange {
    const KIND: &'static str = "pending_change";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl PendingChange {
    pub(super) fn note(
        tx: &mut Transaction,
        vendor: VendorId,
        member: MemberId,
        challenge: &MemberChallenge,
    ) {
        let pending = Self { challenge_id: challenge.challenge_id, expires_at: challenge.usable_until() };
        let sort_key = format!("CHANGE#{}", pending.challenge_id);
        tx.create(&Key::new(Table::Otps, member_partition(vendor, member), sort_key), &pending);
    }

    /// Deletes some of the member's, with their challenges. Says whether that was all.
    pub async fn withdraw(ctx: &Ctx, vendor: VendorId, member: MemberId) -> Result<bool> {
        let all = Query::<Self>::partition(Table::Otps, member_partition(vendor, member), "CHANGE#");
        let page = ctx.db().page(all, WITHDRAWN_AT_ONCE, None).await?;
        let mut tx = ctx.db().transaction();
        for pending in &page.items {
            tx.discard(&MemberChallenge::key_at(vendor, pending.challenge_id));
            tx.discard(pending.key());
        }
        tx.commit().await.map(|_| page.next_cursor.is_none())
    }
}
