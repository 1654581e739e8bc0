//! The vendor's logo and words, for the email that carries a code.

use super::{MemberChallenge, Purpose};
use crate::base::ids::MemberId;
use crate::messaging::message::{Content, Message, OwnParts};
use crate::model::member::Member;
use crate::model::vendor::{EmailWording, EmailWordings, Variables, Vendor};
use crate::{Ctx, Result};

pub(crate) fn own_parts(
    ctx: &Ctx,
    vendor: &Vendor,
    wording: Option<&EmailWording>,
    member_name: Option<&str>,
    reference: Option<&str>,
) -> OwnParts {
    let variables = Variables { business_name: &vendor.trading_name, member_name, reference };
    OwnParts {
        logo_url: vendor.logo_address(ctx),
        subject: wording.and_then(|wording| variables.fill(&wording.subject)),
        greeting: wording.and_then(|wording| variables.fill(&wording.greeting)),
        footer: wording.and_then(|wording| variables.fill(&wording.footer)),
    }
}

/// Only a sign-in has the owner's words. The name is the one on record for `member`, who holds the address. It is never
/// the name in the request, with which a stranger could put words into someone's inbox.
pub(super) async fn add_own_parts(
    ctx: &Ctx,
    message: &mut Message,
    vendor: &Vendor,
    challenge: &MemberChallenge,
    wordings: &EmailWordings,
    member: Option<MemberId>,
) -> Result<()> {
    let Content::Code(content) = &mut message.content else { return Ok(()) };
    let intent = &challenge.intent;
    let wording =
        wordings.in_language(challenge.language).filter(|_| matches!(intent.purpose, Purpose::SignIn));
    let name = match member.filter(|_| wording.is_some_and(EmailWording::names_the_member)) {
        Some(id) => {
            ctx.db().get(&Member::key(vendor.vendor_id, id)).await?.and_then(|member| member.name.clone())
        }
        None => None,
    };
    content.own = own_parts(ctx, vendor, wording, name.as_deref(), intent.reference.as_deref());
    Ok(())
}
