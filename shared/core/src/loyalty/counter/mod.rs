//! Stamping and redeeming: one read, then one transaction.
//!
//! Refusals come in this order: invalid, expired or replayed token; the card's state; cooldown; limits.
//! None of them spends the token.

mod guards;
mod visit;

pub use guards::IdempotencyKey;
use guards::{Answer, UsedToken};
use visit::Visit;

use super::outcome::Outcome;
use super::token::Payload;
use super::{CardRefusal, EntryType, Holder, LedgerEntry, RedeemOffer, Redeemed, Stamped};
use crate::db::{Item, retrying};
use crate::limits::Window;
use crate::member::Member;
use crate::metrics::Metric;
use crate::secrets::Secret;
use crate::session::StaffCredential;
use crate::signin::SignInAlert;
use crate::{Ctx, Error, Result, vendor};

pub struct Scan {
    pub token: String,
    pub device_fingerprint: Option<String>,
    pub idempotency_key: Option<IdempotencyKey>,
}

pub async fn stamp(ctx: &Ctx, staff: &StaffCredential, scan: &Scan) -> Result<Stamped> {
    match retrying(|| serve(ctx, staff, scan, EntryType::Stamp)).await? {
        Served { outcome: Outcome::Stamped(card), member, redeem } => Ok(Stamped { member, card, redeem }),
        served => Err(served.refusal(ctx)),
    }
}

pub async fn redeem(ctx: &Ctx, staff: &StaffCredential, scan: &Scan) -> Result<Redeemed> {
    match retrying(|| serve(ctx, staff, scan, EntryType::Redeem)).await? {
        Served { outcome: Outcome::Redeemed { redeemed_card, new_card }, member, .. } => {
            Ok(Redeemed { member, redeemed_card, new_card })
        }
        served => Err(served.refusal(ctx)),
    }
}

async fn serve(ctx: &Ctx, caller: &StaffCredential, scan: &Scan, action: EntryType) -> Result<Served> {
    let vendor = caller.vendor_id;
    let redeeming_in = (action == EntryType::Redeem).then(|| caller.session_id());
    let Some(token) =
        Payload::read(&scan.token, ctx.secrets().get(Secret::TokenSigning)?, vendor, redeeming_in)
    else {
        caller.authorize(ctx).await?;
        return Err(Error::TokenInvalid);
    };

    let member_key = Member::key(vendor, token.member_id);
    let used_key = UsedToken::key(&token);
    let alert_key = SignInAlert::key(vendor, token.member_id);
    let rate_key =
        Window::key(format!("{}#STAFF#{}#{}", vendor::partition(vendor), caller.staff_id, label(action)));
    let request = scan.idempotency_key.as_ref().map(|key| key.request_id(caller.staff_id));
    let answer_key = request.map(|request| Answer::key(vendor, request));
    let mut keys = vec![member_key.raw(), used_key.raw(), alert_key.raw(), rate_key.raw()];
    keys.extend(answer_key.as_ref().map(|key| key.raw()));
    let (staff, mut found) = caller.authorize_reading(ctx, keys).await?;

    let member = found.take(&member_key)?.ok_or(Error::TokenInvalid)?;
    let holder = Holder { member_id: member.member_id, name: member.name.clone() };
    let earlier = answer_key.as_ref().map(|key| found.take(key)).transpose()?.flatten();
    if let Some(answer) = earlier.as_ref().filter(|answer| answer.is_kept(ctx.now)) {
        answer.require_same_request(action, &token)?;
        return Served::new(ctx, caller, &token, answer, holder);
    }
    if ctx.now >= token.expires_at() {
        return Err(Error::TokenExpired);
    }
    // One read is not a snapshot: it can catch half of a twin request's transaction. Then read again.
    match found.take(&used_key)? {
        Some(used) if request.is_some() && used.request == request => return Err(Error::Stale(Answer::KIND)),
        Some(_) => {
            Metric::Replays.count();
            return Err(Error::TokenReplayed);
        }
        None if member.loyalty.last_jti == Some(token.jti) => return Err(Error::Stale(UsedToken::KIND)),
        None => {}
    }

    let mut tx = ctx.db().transaction();
    let mut visit = Visit {
        ctx,
        staff: &staff,
        scan,
        token: &token,
        member,
        staff_rate: found.take_or_default(&rate_key)?,
        sign_in_alert: found.take(&alert_key)?.is_some_and(|alert| alert.stands(ctx.now)),
    };
    let outcome = match action {
        EntryType::Stamp => visit.stamp(&mut tx)?,
        EntryType::Redeem => visit.redeem(&mut tx)?,
    };
    if !matches!(outcome, Outcome::Refused { .. }) {
        tx.create(&used_key, &UsedToken::new(&token, request));
    }
    let answer = Answer { action, jti: token.jti, at: ctx.now, outcome };
    if let Some(key) = answer_key {
        answer.keep(&mut tx, &key, earlier);
    }
    tx.commit().await?;
    visit.member.trail.entries.iter().for_each(LedgerEntry::count_in_metrics);
    Served::new(ctx, caller, &token, &answer, holder)
}

fn label(action: EntryType) -> &'static str {
    if action == EntryType::Stamp { "STAMPS" } else { "REDEMPTIONS" }
}

struct Served {
    outcome: Outcome,
    member: Holder,
    redeem: Option<RedeemOffer>,
}

impl Served {
    fn new(
        ctx: &Ctx,
        caller: &StaffCredential,
        token: &Payload,
        answer: &Answer,
        member: Holder,
    ) -> Result<Self> {
        let offer = || -> Result<RedeemOffer> {
            let redeem_token = token.redeem_token(answer.at);
            let key = &ctx.secrets().get(Secret::TokenSigning)?.current;
            Ok(RedeemOffer {
                token: redeem_token.sign_for_redeeming(key, caller.session_id())?,
                expires_in_seconds: answer.at.seconds_until(redeem_token.expires_at()),
            })
        };
        let redeem = answer.outcome.leaves_card_full().then(offer).transpose()?;
        Ok(Self { outcome: answer.outcome.clone(), member, redeem })
    }

    fn refusal(self, ctx: &Ctx) -> Error {
        let Self { outcome: Outcome::Refused { obstacle, card }, member, redeem } = self else {
            return Error::internal("a scan was answered with another action's outcome");
        };
        Error::Card(Box::new(CardRefusal { obstacle, member, card, redeem, at: ctx.now }))
    }
}
