//! Asking for a code: one read, one transaction, then the budget and the message.

use super::alert::{EXCESSIVE, SignInAlert};
use super::challenge::{Challenge, Destination, Realm};
use super::link::Link;
use super::purpose::MemberIntent;
use super::send::Clearance;
use super::{CodeSent, Method, PendingChange, Profile, Purpose, Recipient};
use crate::db::{Found, retrying};
use crate::delivery::Channel;
use crate::ids::VendorId;
use crate::member::Contact;
use crate::session::Lane;
use crate::time::minutes;
use crate::vendor::{Vendor, VendorAddress};
use crate::{Ctx, Result};

#[derive(Default)]
pub struct CodeRequest {
    pub recipient: Recipient,
    pub profile: Profile,
    pub channel: Option<Channel>,
    pub method: Option<Method>,
    /// Where to go after signing in.
    pub next: Option<String>,
    pub device_token: Option<String>,
}

impl CodeRequest {
    fn lane(&self, ctx: &Ctx, vendor: VendorId, contact: &Contact) -> Result<Lane> {
        lane(ctx, self.device_token.as_deref(), vendor, contact)
    }
}

pub(super) fn lane(
    ctx: &Ctx,
    device_token: Option<&str>,
    vendor: VendorId,
    contact: &Contact,
) -> Result<Lane> {
    Realm::members_of(vendor).lane(ctx, device_token, contact)
}

pub async fn request_code(ctx: &Ctx, address: &VendorAddress, request: &CodeRequest) -> Result<CodeSent> {
    // Most recipients can be read without knowing the vendor's country, and so in the same round trip.
    let likely = request.recipient.parse(None).ok();
    let likely_keys = |vendor| {
        let keys = |contact| Clearance::keys(ctx, vendor, contact, request.lane(ctx, vendor, contact)?);
        likely.as_ref().and_then(|contact| keys(contact).ok()).unwrap_or_default()
    };
    retrying(|| async {
        let (vendor, found) = address.open_reading(ctx, likely_keys).await?;
        begin(ctx, &vendor, found, Ask { request, purpose: &Purpose::SignIn }).await
    })
    .await
}

#[derive(Clone, Copy)]
pub(crate) struct Ask<'a> {
    pub request: &'a CodeRequest,
    pub purpose: &'a Purpose,
}

/// One try at making and sending a challenge. `found` holds whatever was read ahead.
pub(crate) async fn begin(ctx: &Ctx, vendor: &Vendor, mut found: Found, ask: Ask<'_>) -> Result<CodeSent> {
    let (Ask { request, purpose }, policy) = (ask, &vendor.sign_in);
    let contact = request.recipient.parse(Some(&vendor.country))?;
    // A link would let the address's owner complete, with one tap, something that a stranger began.
    let method =
        if matches!(purpose, Purpose::SignIn) { policy.choose_method(request.method)? } else { Method::Code };
    let channel = vendor.choose_channel(ctx, &contact, request.channel, method)?;
    let on_own_domain = vendor.is_reached_on_own_domain(ctx);
    let next = request.next.as_deref().map(|next| vendor.page_path(next, on_own_domain)).transpose()?;
    let lane = request.lane(ctx, vendor.vendor_id, &contact)?;
    let clearance = Clearance::obtain(ctx, vendor, &mut found, purpose, &contact, lane).await?;

    let mut tx = ctx.db().transaction();
    let excessive_sends = clearance.allowances.sends_this_hour(ctx.now) >= EXCESSIVE;
    if let Some(member) = clearance.member.filter(|_| excessive_sends) {
        SignInAlert::raise(&mut tx, vendor.vendor_id, member, ctx.now);
    }
    let intent = MemberIntent {
        purpose: purpose.clone(),
        profile: request.profile.clone(),
        next,
        lane,
        on_own_domain,
        likely_member: clearance.member,
        excessive_sends,
    };
    let to = Destination { contact, channel, language: request.profile.language.unwrap_or(vendor.language) };
    let realm = Realm::members_of(vendor.vendor_id);
    let mut challenge = Challenge::new(ctx, realm, intent, to, minutes(policy.code_minutes))?;
    let wants_link = method == Method::Link && ctx.app.settings.public_url.is_some();
    let (link, link_binding) = wants_link.then(|| Link::new(ctx.now + minutes(policy.link_minutes))).unzip();
    challenge.link = link;
    if let Purpose::ChangeContact(member) = purpose {
        PendingChange::note(&mut tx, vendor.vendor_id, *member, &challenge);
    }

    Ok(CodeSent { link_binding, ..clearance.send(ctx, vendor, tx, challenge).await? })
}
