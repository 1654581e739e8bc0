//! Points. Entries are numbered and only ever added, and each holds the balance after it. Of two writers who
//! saw the same balance only one can take the next number, so the balance never goes below zero.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{AdminScope, VendorActor};
use crate::base::ids::MemberId;
use crate::base::input::{in_range, text};
use crate::base::language::Language;
use crate::model::member::{Folder, KeyedRequest, Member};
use crate::store::db::{Cursor, Item, Query, Stored, Transaction, retrying};
use crate::store::idempotency::IdempotencyKey;
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "POINTS#";
const LARGEST_CHANGE: i64 = 1_000_000_000;
pub(crate) const LARGEST_BALANCE: i64 = 1_000_000_000_000;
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
    pub(crate) fn of(folder: Folder) -> Query<Self> {
        folder.query(PREFIX).descending()
    }

    /// Read it after the member, whose unchanged revision then vouches for it.
    pub(crate) async fn latest(ctx: &Ctx, folder: Folder) -> Result<Option<Self>> {
        Ok(ctx.db().page(Self::of(folder), 1, None).await?.items.pop().map(Stored::into_inner))
    }

    pub(crate) fn after(last: Option<&Self>, points: i64, reason: &str, at: Timestamp) -> Result<Self> {
        let (sequence, before) = last.map_or((0, 0), |last| (last.sequence, last.balance));
        match before + points {
            ..0 => Err(Error::conflict("points", format!("The member has only {before} points."))),
            balance @ ..=LARGEST_BALANCE => {
                Ok(Self { sequence: sequence + 1, points, balance, reason: reason.to_owned(), at })
            }
            _ => Err(Error::conflict("points", format!("A balance is at most {LARGEST_BALANCE}."))),
        }
    }

    pub(crate) fn append(&self, tx: &mut Transaction, folder: Folder) {
        tx.create(&folder.key(format!("{PREFIX}{:010}", self.sequence)), self);
    }
}

/// The reason that a member sees for points that came from another system or another record.
pub(crate) const fn carried_over(language: Language) -> &'static str {
    match language {
        Language::En => "Balance carried over",
        Language::Es => "Saldo traspasado",
        Language::Pt => "Saldo transferido",
        Language::Fr => "Solde reporté",
        Language::De => "Übertrag",
        Language::It => "Saldo riportato",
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
        PointsEntry::after(last, points, &text::line("reason", &self.reason, 120)?, at)
    }
}

#[derive(Default, Serialize, ToSchema)]
pub struct PointsSummary {
    pub points: i64,
    /// The latest five, newest first.
    pub transactions: Vec<PointsEntry>,
}

pub(crate) async fn summary(ctx: &Ctx, folder: Folder) -> Result<PointsSummary> {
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
    let folder = VendorActor::of(scope).folder(member);
    let member = folder.member(ctx).await?;
    let page = member.paged(ctx, paging, |id| PointsEntry::of(folder.of_record(id))).await?;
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
    let caller = VendorActor::of(scope);
    retrying(|| async { post_to(ctx, caller, caller.folder(member).member(ctx).await, change, key).await })
        .await
}

/// `member` is the outcome of looking for them.
pub(crate) async fn post_to(
    ctx: &Ctx,
    caller: VendorActor<'_>,
    member: Result<Stored<Member>>,
    change: &PointsChange,
    key: Option<&IdempotencyKey>,
) -> Result<PointsPosted> {
    let values = [&change.points.to_be_bytes()[..], change.reason.as_bytes()];
    let keyed = KeyedRequest { caller: caller.ids(), key, operation: "points", values: &values };
    let mut member = match member {
        Ok(member) => member,
        Err(error) => {
            return keyed.answer_from_before_merge(ctx, error, |it: &PointsPosted| it.member_id).await;
        }
    };
    let folder = Folder::of(&member);
    let last = PointsEntry::latest(ctx, folder).await?;
    let attempt = keyed.begin::<PointsPosted>(ctx, &member).await?;
    if let Some(answer) = attempt.earlier_answer {
        return Ok(answer);
    }

    let entry = change.after(last.as_ref(), ctx.now)?;
    let action = if entry.points > 0 { "points.credit" } else { "points.debit" };
    let facts = json!({"points": entry.points, "sequence": entry.sequence});
    let mut tx = caller.transaction(ctx, &mut member, action, facts)?;
    entry.append(&mut tx, folder);
    attempt
        .commit(
            tx,
            PointsPosted { member_id: member.member_id, sequence: entry.sequence, balance: entry.balance },
        )
        .await
}
