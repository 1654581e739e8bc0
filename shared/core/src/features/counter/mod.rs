//! Stamping and redeeming: one read, then one transaction.
//!
//! Refusals come in this order: invalid, expired or replayed token; the card's state; cooldown; limits.
//! None of them spends the token.

mod allowed;
mod api_stamp;
mod guards;
mod look;
mod neighbours;
mod outcome;
mod presented;
mod queued;
mod staff_activity;
mod visit;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use allowed::{allow, is_members_own, may_redeem};
pub(crate) use api_stamp::stamp_by_api;
use guards::{Answer, UsedToken};
pub use look::{LookedUp, look_up, read_card};
use neighbours::Neighbours;
use outcome::Outcome;
use presented::Presented;
pub use queued::{CheckedIn, check_in, end_shift};
use queued::{LEEWAY, Queued};
use staff_activity::StaffActivity;
pub use staff_activity::undo_own;
use visit::Visit;

use crate::access::card_token::{Form, Payload};
use crate::access::scope::{StaffCredential, StaffScope};
use crate::base::cards::{CardMember, CardRefusal, RedeemOffer};
use crate::base::ids::{self, CardId, RewardId, SessionId, StaffId};
use crate::base::metrics::Metric;
use crate::base::secrets::Secret;
use crate::features::signin::SignInAlert;
use crate::model::cards::LedgerEntry;
use crate::model::member::{Member, Redeemed, Stamped};
use crate::store::db::retrying;
use crate::store::idempotency::{IdempotencyKey, KeptAnswer};
use crate::{Ctx, Error, Result, Timestamp};

pub struct Scan {
    pub token: String,
    pub device_fingerprint: Option<String>,
    pub idempotency_key: Option<IdempotencyKey>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Action {
    Stamp { stamps: u32 },
    Redeem { reward_id: Option<RewardId> },
}

pub async fn stamp(
    ctx: &Ctx,
    staff: &StaffCredential,
    scan: &Scan,
    stamps: u32,
) -> Result<(CardMember, Stamped, Option<RedeemOffer>)> {
    match retrying(|| serve(ctx, staff, scan, Action::Stamp { stamps }, None)).await? {
        Served { outcome: Outcome::Stamped(stamped), member, redeem } => Ok((member, stamped, redeem)),
        served => Err(served.refusal(ctx)),
    }
}

/// A scan that waited on the scanner. `shift` is the session that made it, which need not be the caller's.
pub async fn stamp_queued(
    ctx: &Ctx,
    sender: &StaffCredential,
    scan: &Scan,
    stamps: u32,
    (shift, scanned_at): (SessionId, Timestamp),
) -> Result<(CardMember, Stamped)> {
    let queued = Queued::of(ctx, sender, shift, scanned_at).await?;
    if scan.idempotency_key.is_none() {
        return Err(Error::invalid("Idempotency-Key", "A queued scan needs an Idempotency-Key."));
    }
    match retrying(|| serve(ctx, sender, scan, Action::Stamp { stamps }, Some(&queued))).await? {
        Served { outcome: Outcome::Stamped(stamped), member, .. } => Ok((member, stamped)),
        served => Err(served.refusal(ctx)),
    }
}

pub async fn redeem(
    ctx: &Ctx,
    staff: &StaffCredential,
    scan: &Scan,
    reward_id: Option<RewardId>,
) -> Result<(CardMember, Redeemed)> {
    match retrying(|| serve(ctx, staff, scan, Action::Redeem { reward_id }, None)).await? {
        Served { outcome: Outcome::Redeemed(redeemed), member, .. } => Ok((member, redeemed)),
        served => Err(served.refusal(ctx)),
    }
}

async fn serve(
    ctx: &Ctx,
    caller: &StaffCredential,
    scan: &Scan,
    action: Action,
    queued: Option<&Queued>,
) -> Result<Served> {
    let vendor = caller.vendor_id;
    let redeems = matches!(action, Action::Redeem { .. });
    let (scanner, at) = queued.map_or((caller.staff_id, ctx.now), |it| (it.staff.staff_id, it.at));
    let suits =
        |form: Form| if queued.is_some() { is_members_own(form) } else { redeems || !form.only_redeems };
    let presented = Presented::read(ctx, caller, &scan.token, scan_id(scanner, scan), suits).await?;
    let Presented { token, form, .. } = presented;

    // One scan gives one reward, whether by its own code or by the redeem token that it offers.
    let offered =
        (redeems && !form.only_redeems).then(|| token.redeem_token(token.card_id, token.expires_at()));
    let member_key = Member::key(vendor, token.member_id);
    let alert_key = SignInAlert::key(vendor, token.member_id);
    let activity_key = StaffActivity::key(vendor, scanner);
    let mut kept = KeptAnswer::new(vendor, scanner.0, scan.idempotency_key.as_ref(), "ANSWER");

    let mut keys =
        vec![member_key.raw(), UsedToken::key(vendor, token.jti).raw(), alert_key.raw(), activity_key.raw()];
    keys.extend(kept.key().into_iter().chain(presented.key()));
    keys.extend(offered.map(|offered| UsedToken::key(vendor, offered.jti).raw()));
    let (staff, mut found) = caller.authorize_reading(ctx, keys).await?;
    allow(&staff, form, action)?;

    let member = found.take(&member_key)?.ok_or(Error::TokenInvalid)?;
    let card_member = CardMember::of(&member);
    let served = |answer: &Answer| {
        let offer = |card| offer(ctx, &staff, (token, form), card, answer.at).transpose();
        let redeem = answer.outcome.redeemable().filter(|_| queued.is_none()).and_then(offer).transpose()?;
        Ok(Served { outcome: answer.outcome.clone(), member: card_member, redeem })
    };
    let is_this_request = |answer: &Answer| (answer.action, answer.jti) == (action, token.jti);
    if let Some(answer) = kept.earlier(ctx, &mut found, is_this_request).await? {
        return served(answer);
    }
    presented.require_standing(&member, &mut found)?;
    presented.require_good_at(at, queued.map(|_| LEEWAY))?;
    let queued = match queued {
        Some(queued) => Some((queued, Neighbours::read(ctx, &staff.vendor, &member, at).await?)),
        None => None,
    };
    let is_in_ledger = queued.as_ref().is_some_and(|(_, neighbours)| neighbours.have_spent(token.jti));
    let mut is_spent = |token: &Payload| UsedToken::is_spent(token, &member.loyalty, &mut found);
    if is_in_ledger || is_spent(&token)? || offered.as_ref().map_or(Ok(false), is_spent)? {
        // One read is not a snapshot: it can catch half of a twin request's transaction.
        return kept.earlier(ctx, &mut found, is_this_request).await?.map_or_else(|| Err(replayed()), served);
    }

    let mut tx = ctx.db().transaction();
    let mut visit = Visit {
        ctx,
        staff: &staff,
        scan,
        presented: &presented,
        at,
        queued,
        member,
        activity: found.take_or_default(&activity_key)?,
        sign_in_alert: found.take(&alert_key)?.is_some_and(|alert| alert.stands(ctx.now)),
    };
    let outcome = visit.serve(&mut tx, action)?;
    if let (Some(offered), Outcome::Redeemed(_)) = (&offered, &outcome) {
        UsedToken::forestall(&mut tx, offered);
    }
    let answer = Answer { action, jti: token.jti, at: ctx.now, outcome };
    kept.keep(&mut tx, answer.clone());
    tx.commit().await?;
    visit.member.unsaved.entries.iter().for_each(LedgerEntry::count_in_metrics);
    served(&answer)
}

/// The same for each try at one scan, where the caller lets us tell.
fn scan_id(staff: StaffId, scan: &Scan) -> Uuid {
    let of_key = |key: &IdempotencyKey| {
        ids::derived(&[b"scan", staff.0.as_bytes(), key.as_bytes(), scan.token.as_bytes()])
    };
    scan.idempotency_key.as_ref().map_or_else(Uuid::new_v4, of_key)
}

fn replayed() -> Error {
    Metric::Replays.count();
    Error::TokenReplayed
}

fn offer(
    ctx: &Ctx,
    staff: &StaffScope,
    (scanned, form): (Payload, Form),
    card: CardId,
    scanned_at: Timestamp,
) -> Result<Option<RedeemOffer>> {
    if !may_redeem(staff, form) {
        return Ok(None);
    }
    let (token, key) =
        (scanned.redeem_token(card, scanned_at), &ctx.secrets().get(Secret::TokenSigning)?.current);
    Ok(Some(RedeemOffer {
        token: token.sign_for_staff(key, Form { only_redeems: true, ..form }, staff.session.session_id)?,
        expires_in_seconds: scanned_at.seconds_until(token.expires_at()),
    }))
}

struct Served {
    outcome: Outcome,
    member: CardMember,
    redeem: Option<RedeemOffer>,
}

impl Served {
    fn refusal(self, ctx: &Ctx) -> Error {
        let Self { outcome: Outcome::Refused { obstacle, standing }, member, redeem } = self else {
            return Error::internal("a scan was answered with another action's outcome");
        };
        Error::Card(Box::new(CardRefusal { obstacle, member, standing, redeem, at: ctx.now }))
    }
}
