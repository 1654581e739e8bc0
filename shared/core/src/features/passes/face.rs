//! What a pass shows, in either wallet. It holds no name or address, since Apple and Google get a copy.

use std::time::Duration;

use serde::Serialize;
use serde_json::json;
use uuid::Uuid;

use super::pictures::{Look, Stamps};
use super::wording::Wording;
use crate::base::ids;
use crate::base::language::Language;
use crate::model::member::Member;
use crate::model::pass::{Pass, PassKind};
use crate::model::vendor::{Branch, Coordinates, Pages, Program, Vendor};
use crate::store::db::Stored;
use crate::{Ctx, Error, Result, Timestamp};

/// Apple takes no more.
const MOST_PLACES: usize = 10;
/// From the start of one birthday to a time that is surely after the next.
const OVER_A_YEAR: Duration = Duration::from_hours(370 * 24);

#[derive(Serialize)]
pub(super) struct Face {
    pub business: String,
    pub title: Option<String>,
    pub language: Language,
    pub look: Look,
    pub card_page: Option<String>,
    /// `None` if the pass is void, or the vendor has switched passes or the card off.
    pub standing: Option<Standing>,
    pub is_void: bool,
    #[serde(skip)]
    pub vendor: Option<Vendor>,
    /// When this changes by itself.
    #[serde(skip)]
    pub changes_at: Option<Timestamp>,
}

#[derive(Serialize)]
pub(super) struct Standing {
    pub stamps: Stamps,
    pub reward: String,
    /// How many rewards can be collected, a full card among them.
    pub ready: usize,
    /// The day on which the stamps expire, as `2030-01-15`.
    pub expires_on: Option<String>,
    pub details: Vec<Detail>,
    pub places: Vec<Coordinates>,
}

#[derive(Serialize)]
pub(super) struct Detail {
    pub key: &'static str,
    pub label: String,
    pub text: String,
}

impl Face {
    pub async fn of(ctx: &Ctx, pass: &Pass) -> Result<Self> {
        let (vendor, member) = read(ctx, pass).await?;
        let mut face = Self {
            business: vendor.as_ref().map_or(&ctx.app.settings.platform_name, |it| &it.trading_name).clone(),
            title: vendor.as_ref().and_then(|vendor| vendor.branding.card_title.clone()),
            language: vendor.as_ref().map_or(pass.language, |vendor| vendor.language),
            look: vendor.as_ref().map(Look::of).unwrap_or_default(),
            card_page: (vendor.as_ref().and_then(|vendor| Pages::of(ctx, vendor, pass.on_own_domain)))
                .map(|pages| pages.address("card")),
            standing: None,
            is_void: member.is_none(),
            vendor: None,
            changes_at: None,
        };
        if let (Some(vendor), Some(mut member)) = (&vendor, member) {
            face.language = member.language.unwrap_or(vendor.language);
            member.apply_due(vendor, ctx.now)?;
            face.standing = Standing::of(ctx, vendor, &member, pass.wallet, face.words()).await?;
            face.changes_at = next_change(vendor, &member, ctx.now)?.filter(|_| face.standing.is_some());
        }
        Ok(Self { vendor, ..face })
    }

    pub fn words(&self) -> &'static Wording {
        Wording::of(self.language)
    }

    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.words().stamp_card)
    }

    /// Why there is no [`Self::standing`].
    pub fn notice(&self) -> &'static str {
        if self.is_void { self.words().void } else { self.words().paused }
    }

    pub fn version(&self) -> Uuid {
        ids::derived(&[json!(self).to_string().as_bytes()])
    }
}

async fn read(ctx: &Ctx, pass: &Pass) -> Result<(Option<Vendor>, Option<Member>)> {
    let Some(vendor_id) = pass.vendor_id else { return Ok((None, None)) };
    let (vendor_key, member_key) =
        (Vendor::key(vendor_id), pass.member_id.map(|id| Member::key(vendor_id, id)));
    let keys = member_key.iter().map(|key| key.raw()).chain([vendor_key.raw()]).collect();
    let mut found = ctx.db().read(keys).await?;
    let vendor = found.take(&vendor_key)?.map(Stored::into_inner);
    let member = member_key.map(|key| found.take(&key)).transpose()?.flatten().filter(|_| vendor.is_some());
    if member.as_ref().is_some_and(|member| !member.holds_pass(pass.pass_id)) {
        // Unless it was revoked or moved just now, a version without passes has erased or merged the member.
        let has_moved =
            ctx.db().get(&Pass::key(pass.pass_id)).await?.is_some_and(|it| it.member_id != pass.member_id);
        return if has_moved { Err(Error::Stale("pass")) } else { Ok((vendor, None)) };
    }
    Ok((vendor, member.map(Stored::into_inner)))
}

impl Standing {
    async fn of(
        ctx: &Ctx,
        vendor: &Vendor,
        member: &Member,
        wallet: PassKind,
        words: &Wording,
    ) -> Result<Option<Self>> {
        let loyalty = &member.loyalty;
        let Some(card) = loyalty.card_at(vendor).filter(|_| vendor.has_passes_on()) else { return Ok(None) };
        let terms = match vendor.program.clone().filter(|active| active.version == card.program_version) {
            Some(active) => active,
            None => (ctx.db().get(&Program::key(vendor.vendor_id, card.program_version)).await?)
                .map_or_else(|| card.terms(), Stored::into_inner),
        };
        let held = loyalty.rewards.iter().map(|reward| reward.title.as_str());
        let ready: Vec<_> =
            card.is_full().then_some(card.reward_title.as_str()).into_iter().chain(held).collect();
        let milestone = card.milestone.as_ref().map(|milestone| {
            let label = words.milestone.replace("{count}", &milestone.stamps.to_string());
            ("milestone", label, milestone.reward_title.clone())
        });
        let details = [
            Some(("held", words.ready.to_owned(), ready.join("\n"))),
            milestone,
            Some(("description", card.reward_title.clone(), terms.reward_description)),
            Some(("terms", words.terms.to_owned(), terms.terms_text)),
        ];
        let expires_on =
            loyalty.card_expires_at(vendor)?.map(|at| at.date_in(&vendor.time_zone)).transpose()?;
        Ok(Some(Self {
            stamps: Stamps {
                count: card.stamps_count.min(card.stamps_required),
                total: card.stamps_required,
                milestone: card.milestone.as_ref().map_or(0, |milestone| milestone.stamps),
            },
            reward: card.reward_title.clone(),
            ready: ready.len(),
            expires_on: expires_on.map(|day| day.to_string()),
            details: (details.into_iter().flatten().filter(|(_, _, text)| !text.is_empty()))
                .map(|(key, label, text)| Detail { key, label, text })
                .collect(),
            places: if wallet == PassKind::Apple { places(ctx, member).await? } else { Vec::new() },
        }))
    }
}

/// The branch where the member joined, and then the oldest.
async fn places(ctx: &Ctx, member: &Member) -> Result<Vec<Coordinates>> {
    let mut branches = ctx.db().page(Branch::of(member.vendor_id), Branch::MOST, None).await?.items;
    branches.sort_by_key(|branch| (Some(branch.branch_id) != member.branch_id, branch.created_at));
    Ok(branches.iter().filter_map(|branch| branch.place()).take(MOST_PLACES).collect())
}

/// Expiries and birthdays make no event until somebody looks at the card.
fn next_change(vendor: &Vendor, member: &Member, now: Timestamp) -> Result<Option<Timestamp>> {
    let zone = &vendor.time_zone;
    let birthday = member.birthday.filter(|_| vendor.counter.birthday_reward.is_some());
    let birthday = birthday.map(|it| it.latest_start(zone, it.latest_start(zone, now)? + OVER_A_YEAR));
    let rewards = member.loyalty.rewards.iter().map(|reward| reward.expires_at);
    let all = rewards.chain([member.loyalty.card_expires_at(vendor)?, birthday.transpose()?]);
    Ok(all.flatten().filter(|at| *at > now).min())
}
