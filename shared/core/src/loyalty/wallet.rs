//! The card as its member sees it. Phones poll this, so it reads once and writes nothing, except when the
//! card is on earlier terms or has yet to be opened.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Card, CardSummary, EntryType, Holder, LedgerEntry, RotatingToken, token};
use crate::db::retrying;
use crate::secrets::Secret;
use crate::session::{MemberCredential, MemberScope};
use crate::vendor::{Program, Vendor};
use crate::{Ctx, Result, Timestamp};

const HISTORY_SHOWN: usize = 30;

#[derive(Serialize, ToSchema)]
pub struct HistoryEntry {
    #[serde(rename = "type")]
    pub entry_type: EntryType,
    pub at: Timestamp,
    /// What it added to the card.
    pub stamps: i32,
}

#[derive(Serialize, ToSchema)]
pub struct Wallet {
    pub member: Holder,
    #[schema(required)]
    pub card: Option<CardSummary>,
    /// The terms that this card began on.
    #[schema(required)]
    pub program: Option<Program>,
    #[schema(required)]
    pub rotating_token: Option<RotatingToken>,
    /// The latest 30 entries, newest first.
    pub history: Vec<HistoryEntry>,
}

pub async fn wallet(ctx: &Ctx, caller: &MemberCredential) -> Result<Wallet> {
    let entries = LedgerEntry::of_member(caller.vendor_id, caller.member_id);
    let (scope, history) =
        futures::join!(retrying(|| with_card(ctx, caller)), ctx.db().page(entries, HISTORY_SHOWN, None));
    let MemberScope { vendor, member, .. } = scope?;

    let card = member.loyalty.card_at(&vendor);
    let key = &ctx.secrets().get(Secret::TokenSigning)?.current;
    let issue = |card| token::issue(key, vendor.vendor_id, member.member_id, card, ctx.now);
    let shown = |entry: &LedgerEntry| HistoryEntry {
        entry_type: entry.entry_type,
        at: entry.at,
        stamps: entry.stamps,
    };
    Ok(Wallet {
        member: Holder { member_id: member.member_id, name: member.name.clone() },
        card: card.map(Card::summary),
        program: terms(ctx, &vendor, card).await?,
        rotating_token: card.map(issue).transpose()?,
        history: history?.items.iter().map(|entry| shown(entry)).collect(),
    })
}

/// A member who joined before the vendor had a program gets a card on first looking.
async fn with_card(ctx: &Ctx, caller: &MemberCredential) -> Result<MemberScope> {
    let mut scope = caller.authorize(ctx).await?;
    if scope.member.ensure_card(&scope.vendor, ctx.now) {
        ctx.db().save(&scope.member).await?;
    }
    Ok(scope)
}

async fn terms(ctx: &Ctx, vendor: &Vendor, card: Option<&Card>) -> Result<Option<Program>> {
    let Some(card) = card else { return Ok(None) };
    match &vendor.program {
        Some(active) if active.version == card.program_version => Ok(Some(active.clone())),
        _ => Ok(ctx
            .db()
            .get(&Program::key(vendor.vendor_id, card.program_version))
            .await?
            .map(|it| it.into_inner())),
    }
}
