//! Everything that a vendor holds about a member, for that member.

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::scope::MemberScope;
use crate::base::cards::{CardSummary, RewardView};
use crate::base::ids::CardId;
use crate::features::card_view::HistoryEntry;
use crate::features::portal::{self, ExportPlace, PortalExport};
use crate::features::profile::MemberView;
use crate::features::sessions::{SessionView, sessions};
use crate::model::cards::{Card, LedgerEntry};
use crate::model::member::{ContactRecord, Source};
use crate::store::db::{Bookmark, Cursor};
use crate::{Ctx, Result, Timestamp};

const ENTRIES_PER_PART: usize = 1000;

#[derive(Serialize, ToSchema)]
pub struct AccountExport {
    pub business: String,
    pub exported_at: Timestamp,
    pub member: MemberView,
    pub contacts: Vec<ExportedContact>,
    #[schema(required)]
    pub card: Option<CardSummary>,
    pub rewards: Vec<RewardView>,
    pub sessions: Vec<SessionView>,
    pub portal: PortalExport,
    /// Newest first.
    pub history: Vec<ExportedEntry>,
    /// Set when the history, appointments, points or documents go on in another part.
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
pub struct ExportedContact {
    pub address: String,
    pub source: Source,
    pub verified_at: Option<Timestamp>,
}

impl ExportedContact {
    fn new<T>(address: &str, record: &ContactRecord<T>) -> Self {
        Self { address: address.to_owned(), source: record.source, verified_at: record.verified_at }
    }
}

#[derive(Serialize, ToSchema)]
pub struct ExportedEntry {
    #[serde(flatten)]
    pub entry: HistoryEntry,
    pub card_id: CardId,
    /// Why an admin undid something.
    pub reason: Option<String>,
}

pub async fn export(ctx: &Ctx, scope: &MemberScope, cursor: Option<&Cursor>) -> Result<AccountExport> {
    let member = &*scope.member;
    let (mut in_ledger, mut in_portal): (Bookmark, ExportPlace) = Cursor::place(cursor)?;
    let ledger_of = |id| LedgerEntry::of_member(member.vendor_id, id);
    let (ledger, portal, sessions) = futures::try_join!(
        in_ledger.advance(|at| async move {
            member.page_across(ctx, ledger_of, ENTRIES_PER_PART, at.as_ref()).await
        }),
        portal::export(ctx, member, &mut in_portal),
        all_sessions(ctx, scope),
    )?;
    let goes_on = !(in_ledger.is_at_end() && in_portal.is_at_end());

    let loyalty = member.loyalty_at(&scope.vendor, ctx.now)?;
    let phone = member.phone.iter().map(|it| ExportedContact::new(it.address.as_str(), it));
    let email = member.email.iter().map(|it| ExportedContact::new(it.address.as_str(), it));
    let history = ledger.iter().map(|entry| ExportedEntry {
        entry: HistoryEntry::from(entry),
        card_id: entry.card_id,
        reason: entry.reason.clone(),
    });
    Ok(AccountExport {
        business: scope.vendor.trading_name.clone(),
        exported_at: ctx.now,
        member: member.into(),
        contacts: phone.chain(email).collect(),
        card: loyalty.card.as_ref().map(Card::summary),
        rewards: loyalty.reward_views(),
        sessions,
        portal,
        history: history.collect(),
        next_cursor: goes_on.then(|| Cursor::holding(&(in_ledger, in_portal))).transpose()?,
    })
}

/// Sessions expire and sign-ins are rate-limited, so this list is short.
async fn all_sessions(ctx: &Ctx, scope: &MemberScope) -> Result<Vec<SessionView>> {
    let (mut all, mut cursor) = sessions(ctx, scope, None).await?;
    while cursor.is_some() {
        let (more, next) = sessions(ctx, scope, cursor.as_ref()).await?;
        all.extend(more);
        cursor = next;
    }
    Ok(all)
}
