//! Seeing what a member holds without changing it: by their code, or, for a forgotten phone, by their address.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::allowed::{LOOK_UP_IS_OFF, allow_form, is_members_own, may_redeem};
use super::guards::UsedToken;
use super::presented::Presented;
use super::{offer, replayed};
use crate::access::card_token::{Form, Payload};
use crate::access::scope::{StaffCredential, StaffScope};
use crate::base::cards::{CardBalance, CardMember, RedeemOffer};
use crate::base::input::Contact;
use crate::base::secrets::Secret;
use crate::model::cards::Identification;
use crate::model::member::{ContactClaim, Member};
use crate::store::db::{Found, retrying};
use crate::store::keys::vendor_partition;
use crate::store::limits::{Limit, Window, take};
use crate::{Ctx, Error, Result};

/// It leaves the token unspent, so the same scan can go on to stamp.
pub async fn read_card(
    ctx: &Ctx,
    caller: &StaffCredential,
    text: &str,
) -> Result<(CardMember, CardBalance, Option<RedeemOffer>)> {
    retrying(|| read_once(ctx, caller, text)).await
}

async fn read_once(
    ctx: &Ctx,
    caller: &StaffCredential,
    text: &str,
) -> Result<(CardMember, CardBalance, Option<RedeemOffer>)> {
    let presented = Presented::read(ctx, caller, text, Uuid::new_v4(), is_members_own).await?;
    let Presented { token, form, .. } = presented;
    let (member_key, used_key) =
        (Member::key(caller.vendor_id, token.member_id), UsedToken::key(caller.vendor_id, token.jti));
    let keys = [member_key.raw(), used_key.raw()].into_iter().chain(presented.key()).collect();
    let (staff, mut found) = caller.authorize_reading(ctx, keys).await?;
    allow_form(&staff, form)?;
    let member = found.take(&member_key)?.ok_or(Error::TokenInvalid)?;
    presented.require_standing(&member, &mut found)?;
    if member.erased_at.is_some() {
        return Err(Error::TokenInvalid);
    }
    presented.require_good_at(ctx.now, None)?;
    if UsedToken::is_spent(&token, &member.loyalty, &mut found)? {
        return Err(replayed());
    }
    let standing = CardBalance::of(&member.loyalty_at(&staff.vendor, ctx.now)?, &staff.vendor);
    let redeem =
        standing.redeemable().and_then(|card| offer(ctx, &staff, (token, form), card, ctx.now).transpose());
    Ok((CardMember::of(&member), standing, redeem.transpose()?))
}

#[derive(Serialize, ToSchema)]
pub struct LookedUp {
    pub member: CardMember,
    #[serde(flatten)]
    pub standing: CardBalance,
    /// Stands in for the member's own token: once, for this staff session. `null` without a card.
    #[schema(required)]
    pub look_up_token: Option<String>,
    pub expires_in_seconds: u64,
    /// Only an ADMIN may redeem with it.
    pub may_redeem: bool,
}

/// Only a whole address finds anybody, and every try is counted, so the member list cannot be browsed.
pub async fn look_up(ctx: &Ctx, staff: &StaffScope, typed: &str) -> Result<LookedUp> {
    let (vendor, vendor_id) = (&staff.vendor, staff.vendor.vendor_id);
    if !vendor.counter.look_up {
        return Err(LOOK_UP_IS_OFF);
    }
    let contact = Contact::parse("contact", typed, &vendor.country)?;
    let tries =
        Window::key(format!("{}#STAFF#{}#LOOK_UPS", vendor_partition(vendor_id), staff.staff.staff_id));
    let limit = Limit::hourly(vendor.counter.stamps_per_staff_per_hour);
    take(ctx, &tries, limit, "staff_look_ups").await?;

    let holder = || async { ContactClaim::holder(ctx, vendor_id, &contact, &mut Found::default()).await };
    let member = retrying(holder).await?.ok_or(Error::NotFound("member"))?;
    let standing = CardBalance::of(&member.loyalty_at(vendor, ctx.now)?, vendor);
    let token = (standing.card.as_ref())
        .map(|it| Payload::for_look_up(vendor_id, member.member_id, it.card_id, ctx.now));
    let (form, key) = (Form::of(Identification::LookUp), &ctx.secrets().get(Secret::TokenSigning)?.current);
    Ok(LookedUp {
        member: CardMember::of(&member),
        standing,
        look_up_token: token.map(|it| it.sign_for_staff(key, form, staff.session.session_id)).transpose()?,
        expires_in_seconds: token.map_or(0, |token| ctx.now.seconds_until(token.expires_at())),
        may_redeem: may_redeem(staff, form),
    })
}
