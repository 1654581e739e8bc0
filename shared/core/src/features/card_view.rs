//! The card as its member sees it. Phones poll this, so a poll that names the version it has reads no history while
//! that stands. It writes only when something is due: the card's opening, its expiry, a birthday, the
//! session's renewal.

use std::cmp::Reverse;

use futures::future::try_join_all;
use serde::Serialize;
use utoipa::ToSchema;

use crate::access::card_token::{self, RotatingToken};
use crate::access::offline_key::{self, OfflineKey};
use crate::access::scope::{MemberCredential, MemberFields};
use crate::base::cards::{CardBalance, CardMember};
use crate::base::ids::{self, MemberId, VendorId};
use crate::base::secrets::Secret;
use crate::model::cards::{Card, EntryType, Identification, LedgerEntry, Undone};
use crate::model::member::save_if_due;
use crate::model::pass::PassKind;
use crate::model::vendor::{Program, Vendor};
use crate::store::db::{Stored, retrying};
use crate::{Ctx, Result, Timestamp};

const HISTORY_SHOWN: usize = 30;

#[derive(Serialize, ToSchema)]
pub struct HistoryEntry {
    #[serde(rename = "type")]
    pub entry_type: EntryType,
    pub at: Timestamp,
    /// What it added to the card. Below zero for what it took off.
    pub stamps: i32,
    pub identified_by: Identification,
    /// The titles of the rewards that it gave.
    pub rewards_added: Vec<String>,
    /// The titles of the rewards that it redeemed, took back or let expire.
    pub rewards_removed: Vec<String>,
    #[schema(required)]
    pub undoes: Option<Undone>,
}

impl From<&LedgerEntry> for HistoryEntry {
    fn from(entry: &LedgerEntry) -> Self {
        Self {
            entry_type: entry.entry_type,
            at: entry.at,
            stamps: entry.stamps,
            identified_by: entry.identified_by,
            rewards_added: entry.rewards_added.iter().map(|reward| reward.title.clone()).collect(),
            rewards_removed: match &entry.redeemed {
                Some(reward) => vec![reward.title.clone()],
                None => entry.rewards_removed.iter().map(|reward| reward.title.clone()).collect(),
            },
            undoes: entry.undoes,
        }
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Wallet)]
pub struct CardView {
    pub member: CardMember,
    #[serde(flatten)]
    pub standing: CardBalance,
    /// When the stamps on the card expire, unless the member comes before.
    #[schema(required)]
    pub card_expires_at: Option<Timestamp>,
    /// What the vendor gives for birthdays, to members who have told it theirs.
    #[schema(required)]
    pub birthday_reward: Option<String>,
    pub has_birthday: bool,
    /// The terms that this card began on.
    #[schema(required)]
    pub program: Option<Program>,
    #[schema(required)]
    pub rotating_token: Option<RotatingToken>,
    /// For making codes without a connection. Only where the vendor allows those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offline_key: Option<OfflineKey>,
    /// The wallets that this session can add the card to, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passes_offered: Option<Vec<PassKind>>,
    /// The latest 30 entries, newest first.
    pub history: Vec<HistoryEntry>,
    /// Only if `known_version` was sent. It names this `history` and `program`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Only if `known_version` was sent. If true, `history` and `program` are left empty: keep the ones that you have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unchanged: Option<bool>,
}

pub async fn view_card(ctx: &Ctx, caller: &MemberCredential) -> Result<CardView> {
    let history = latest_entries(ctx, caller.vendor_id, caller.member_id);
    let (scope, history) = futures::join!(retrying(|| up_to_date(ctx, caller)), history);
    in_full(ctx, &scope?, history?).await
}

/// `known_version` is from an earlier reply, or anything else for the first.
pub async fn poll_card(ctx: &Ctx, caller: &MemberCredential, known_version: &str) -> Result<CardView> {
    let scope = retrying(|| up_to_date(ctx, caller)).await?;
    let version = version_of(&scope);
    let unchanged = version == known_version;
    let view = match unchanged {
        true => at_a_glance(ctx, &scope)?,
        false => in_full(ctx, &scope, latest_entries(ctx, caller.vendor_id, caller.member_id).await?).await?,
    };
    Ok(CardView { version: Some(version), unchanged: Some(unchanged), ..view })
}

/// Entries and the terms of a version never change, and a merged record gains no entry.
fn version_of(MemberFields { vendor, member, .. }: &MemberFields) -> String {
    let terms = member.loyalty.card_at(vendor).map(|card| card.program_version);
    let parts =
        format!("{} {} {} {terms:?}", member.member_id, member.loyalty.ledger_length, member.merged.len());
    format!("{:x}", ids::derived(&[parts.as_bytes()]).as_u64_pair().1)
}

fn at_a_glance(ctx: &Ctx, scope: &MemberFields) -> Result<CardView> {
    let card_only = scope.is_card_only().then(|| scope.member.card_only());
    let (vendor, member) = (&scope.vendor, card_only.as_ref().unwrap_or(&scope.member));
    let key = &ctx.secrets().get(Secret::TokenSigning)?.current;
    let issue = |card| card_token::issue(key, vendor.vendor_id, member.member_id, card, ctx.now);
    let offline_days = member.loyalty.card_at(vendor).and(vendor.counter.offline_code_days);
    let issue_key = |days| offline_key::issue(key, vendor.vendor_id, &scope.session, days, ctx.now);
    Ok(CardView {
        member: CardMember::of(member),
        standing: CardBalance::of(&member.loyalty, vendor),
        card_expires_at: member.loyalty.card_expires_at(vendor)?,
        // The page would ask for a birthday that this session cannot give.
        birthday_reward: vendor.counter.birthday_reward.clone().filter(|_| card_only.is_none()),
        has_birthday: member.birthday.is_some(),
        program: None,
        rotating_token: member.loyalty.card_at(vendor).map(issue).transpose()?,
        offline_key: offline_days.map(issue_key).transpose()?,
        passes_offered: Some(PassKind::offered(&ctx.app.settings, vendor))
            .filter(|it| !it.is_empty() && card_only.is_none()),
        history: Vec::new(),
        version: None,
        unchanged: None,
    })
}

/// `history` begins as the member's own latest entries.
async fn in_full(ctx: &Ctx, scope: &MemberFields, mut history: Vec<LedgerEntry>) -> Result<CardView> {
    let MemberFields { vendor, member, .. } = scope;
    let merged = member.merged.iter().map(|id| latest_entries(ctx, vendor.vendor_id, *id));
    history.extend(try_join_all(merged.collect::<Vec<_>>()).await?.concat());
    history.extend(member.unsaved.entries.iter().cloned());
    history.sort_by_key(|entry| Reverse((entry.at, entry.member_id, entry.sequence)));
    history.dedup_by_key(|entry| (entry.member_id, entry.sequence));
    // The receiving side of a merge says all that the member needs.
    history.retain(|entry| entry.entry_type != EntryType::Merge || entry.member_id == member.member_id);
    Ok(CardView {
        program: terms(ctx, vendor, member.loyalty.card_at(vendor)).await?,
        history: history.iter().take(HISTORY_SHOWN).map(HistoryEntry::from).collect(),
        ..at_a_glance(ctx, scope)?
    })
}

async fn latest_entries(ctx: &Ctx, vendor: VendorId, member: MemberId) -> Result<Vec<LedgerEntry>> {
    let page = ctx.db().page(LedgerEntry::of_member(vendor, member), HISTORY_SHOWN, None).await?;
    Ok(page.items.into_iter().map(Stored::into_inner).collect())
}

async fn up_to_date(ctx: &Ctx, caller: &MemberCredential) -> Result<MemberFields> {
    let mut scope = caller.authorize_and_renew(ctx).await?.into_fields();
    save_if_due(ctx, &scope.vendor, &mut scope.member).await?;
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
