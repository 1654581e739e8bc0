//! How far a right code or link is believed when its address is already a member's.

use super::MemberChallenge;
use crate::access::device::DeviceTrust;
use crate::base::channel::Channel;
use crate::base::input::Contact;
use crate::messaging::alert;
use crate::messaging::message::{Alert, Notice};
use crate::messaging::notice::queue_notice;
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::store::db::Transaction;
use crate::{Ctx, Result};

/// Whether whoever holds the address also made the request, and so means what it says. Anyone can have a link sent
/// to a member, and a link names its challenge. Without one, only the requester knows which challenge a code is for.
pub(super) fn is_from_requester(challenge: &MemberChallenge, binding: Option<&str>) -> bool {
    challenge.intent.trust == DeviceTrust::Known
        || challenge.link.as_ref().is_none_or(|link| link.is_bound_to(binding))
}

/// Whether the number may have passed to someone else. The first time, the member's email address is told. The caller
/// saves `member`.
pub(super) fn opens_card_only(
    ctx: &Ctx,
    tx: &mut Transaction,
    vendor: &Vendor,
    member: &mut Member,
    challenge: &MemberChallenge,
) -> Result<bool> {
    let is_waiting = member.card_only_since().is_some();
    if matches!(challenge.contact, Contact::Email(_))
        || !(is_waiting || member.is_dormant(vendor, ctx.now)?)
    {
        return Ok(false);
    }
    if challenge.intent.trust == DeviceTrust::Known {
        member.confirm_phone(ctx.now);
        return Ok(false);
    }
    if !is_waiting {
        member.doubt_phone(ctx.now);
        if let Some(email) = member.email.clone() {
            queue_notice(tx, member, Contact::Email(email.address), Notice::DormantSignIn, ctx.now);
        }
        // Where there is only a card, nobody is kept waiting.
        let has_other_way = member.email.is_some() && vendor.sign_in.channels.contains(&Channel::Email);
        if vendor.portal.any() && !has_other_way {
            alert::queue(tx, vendor.vendor_id, Alert::NumberInDoubt(member.member_id), ctx.now);
        }
    }
    Ok(true)
}
