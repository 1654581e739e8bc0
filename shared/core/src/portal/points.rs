//! Points. Entries are numbered and only ever added, and each holds the balance after it. Of two writers who
//! saw the same balance only one can take the next number, so the balance never goes below zero.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{Clerk, Folder};
use crate::console::Paging;
use crate::db::{Cursor, Item, Query, Stored, Transaction, retrying};
use crate::ids::MemberId;
use crate::input::{in_range, text};
use crate::integration::Attempt;
use crate::loyalty::IdempotencyKey;
use crate::member::Member;
use crate::session::AdminScope;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "POINTS#";
const LARGEST_CHANGE: i64 = 1_000_000_000;
const LARGEST_BALANCE: i64 = 1_000_000_000_000;
const SHOWN: usize = 5;

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct PointsEntry {
    /// Counts from 1 for each member.
    pub sequence: u32,
    /// Below zero for a debit.
    pub points: i64,
    pub balance: i64,
    pub reason: String,
    pub at: Timestamp,
}

impl Item for PointsEntry {
    const KIND: &'static str = "points_entry";
}

impl PointsEntry {
    /// Newest first.
    pub(super) fn of(folder: Folder) -> Query<Self> {
        folder.query(PREFIX).descending()
    }

    pub(super) fn append(&self, tx: &mut Transaction, folder: Folder) {
        tx.create(&folder.key(format!("{PREFIX}{:010}", self.sequence)), self);
    }
}

#[derive(Deserialize, ToSchema)]
pub struct PointsChange {
    /// Above zero to credit, below zero to debit.
    pub points: i64,
    /// The member sees it.
    pub reason: String,
}

impl PointsChange {
    pub(super) fn after(&self, last: Option<&PointsEntry>, at: Timestamp) -> Result<PointsEntry> {
        let points = in_range("points", self.points, -LARGEST_CHANGE..=LARGEST_CHANGE)?;
        if points == 0 {
            return Err(Error::invalid(
                "points",
                "Use a number above zero to credit, or below zero to debit.",
            ));
        }
        let reason = text::line("reason", &self.reason, 120)?;
        let (sequence, before) = last.map_or((0, 0), |last| (last.sequence, last.balance));
        match before + points {
            ..0 => Err(Error::conflict("points", format!("The member has only {before} points."))),
            balance @ ..=LARGEST_BALANCE => {
                Ok(PointsEntry { sequence: sequence + 1, points, balance, reason, at })
            }
            _ => Err(Error::conflict("points", format!("A balance is at most {LARGEST_BALANCE}."))),
        }
    }
}

#[derive(Default, Serialize, ToSchema)]
pub struct PointsSummary {
    pub points: i64,
    /// The latest five, newest first.
    pub transactions: Vec<PointsEntry>,
}

pub(super) async fn summary(ctx: &Ctx, folder: Folder) -> Result<PointsSummary> {
    let latest = ctx.db().page(PointsEntry::of(folder), SHOWN, None).await?.items;
    let points = latest.first().map_or(0, |entry| entry.balance);
    Ok(PointsSummary { points, transactions: latest.into_iter().map(Stored::into_inner).collect() })
}

#[derive(Serialize, ToSchema)]
pub struct PointsLedger {
    /// Newest first, so the first page begins with the balance.
    pub transactions: Vec<PointsEntry>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn ledger(
    ctx: &Ctx,
    scope: &AdminScope,
    member: MemberId,
    paging: &Paging,
) -> Result<PointsLedger> {
    let folder = Clerk::of(scope).folder(member);
    let (_, page) = futures::try_join!(folder.member(ctx), paging.page(ctx, PointsEntry::of(folder)))?;
    let transactions = page.items.into_iter().map(Stored::into_inner).collect();
    Ok(PointsLedger { transactions, next_cursor: page.next_cursor })
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct PointsPosted {
    pub member_id: MemberId,
    pub sequence: u32,
    pub balance: i64,
}

pub async fn post(
    ctx: &Ctx,
    scope: &AdminScope,
    member: MemberId,
    change: &PointsChange,
    key: Option<&IdempotencyKey>,
) -> Result<PointsPosted> {
    let clerk = Clerk::of(scope);
    retrying(|| async { post_to(ctx, clerk, clerk.folder(member).member(ctx).await?, change, key).await })
        .await
}

pub(crate) async fn post_to(
    ctx: &Ctx,
    clerk: Clerk<'_>,
    mut member: Stored<Member>,
    change: &PointsChange,
    key: Option<&IdempotencyKey>,
) -> Result<PointsPosted> {
    let folder = Folder::of(&member);
    let last = ctx.db().page(PointsEntry::of(folder), 1, None).await?.items.pop();
    let request = [member.member_id.0.as_bytes(), &change.points.to_be_bytes()[..], change.reason.as_bytes()];
    let attempt = Attempt::<PointsPosted>::begin(ctx, clerk, key, "points", &request).await?;
    if let Some(answer) = attempt.earlier_answer()? {
        return Ok(answer);
    }

    let entry = change.after(last.as_deref(), ctx.now)?;
    let action = if entry.points > 0 { "points.credit" } else { "points.debit" };
    let facts = json!({"points": entry.points, "sequence": entry.sequence});
    let mut tx = clerk.transaction(ctx, &mut member, action, facts);
    entry.append(&mut tx, folder);
    attempt
        .commit(
            tx,
            PointsPosted { member_id: member.member_id, sequence: entry.sequence, balance: entry.balance },
        )
        .await
}
