//! The card as its member sees it. Phones poll this, so it reads once and writes nothing, except when the card is
//! on earlier terms, was merged, or has something due: its opening, its expiry, a birthday.

use std::cmp::Reverse;

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::card_token::{self, RotatingToken};
use crate::access::scope::{MemberCredential, MemberScope};
use crate::base::cards::{CardBalance, CardMember};
use crate::base::secrets::Secret;
use crate::model::cards::{Card, EntryType, Identification, LedgerEntry, Undone};
use crate::model::member::save_if_due;
use crate::model::vendor::{Program, Vendor};
use crate::store::db::{Stored, retrying};
use crate::{Ctx, Error, Result, Timestamp};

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
    /// The latest 30 entries, newest first.
    pub history: Vec<HistoryEntry>,
}

pub async fn view_card(ctx: &Ctx, caller: &MemberCredential) -> Result<CardView> {
    let latest = |member| async move {
        let page =
            ctx.db().page(LedgerEntry::of_member(caller.vendor_id, member), HISTORY_SHOWN, None).await?;
        Ok::<_, Error>(page.items.into_iter().map(Stored::into_inner).collect::<Vec<_>>())
    };
    let (scope, history) = futures::join!(retrying(|| up_to_date(ctx, caller)), latest(caller.member_id));
    let (MemberScope { vendor, member, .. }, mut history) = (scope?, history?);
    history.extend(futures::future::try_join_all(member.merged.iter().copied().map(latest)).await?.concat());
    history.extend(member.unsaved.entries.iter().cloned());
    history.sort_by_key(|entry| Reverse((entry.at, entry.member_id, entry.sequence)));
    history.dedup_by_key(|entry| (entry.member_id, entry.sequence));
    // The receiving side of a merge says all that the member needs.
    history.retain(|entry| entry.entry_type != EntryType::Merge || entry.member_id == member.member_id);

    let card = member.loyalty.card_at(&vendor);
    let key = &ctx.secrets().get(Secret::TokenSigning)?.current;
    let issue = |card| card_token::issue(key, vendor.vendor_id, member.member_id, card, ctx.now);
    Ok(CardView {
        member: CardMember::of(&member),
        standing: CardBalance::of(&member.loyalty, &vendor),
        card_expires_at: member.loyalty.card_expires_at(&vendor)?,
        birthday_reward: vendor.counter.birthday_reward.clone(),
        has_birthday: member.birthday.is_some(),
        program: terms(ctx, &vendor, card).await?,
        rotating_token: card.map(issue).transpose()?,
        history: history.iter().take(HISTORY_SHOWN).map(HistoryEntry::from).collect(),
    })
}

async fn up_to_date(ctx: &Ctx, caller: &MemberCredential) -> Result<MemberScope> {
    let mut scope = caller.authorize(ctx).await?;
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
