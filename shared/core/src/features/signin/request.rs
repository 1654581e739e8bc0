//! Asking for a code: one read, one transaction, then the budget and the message.

use super::alert::EXCESSIVE;
use super::challenge::Destination;
use super::link_page;
use super::purpose::MemberIntent;
use super::send::ApprovedSend;
use super::{Challenge, CodeSent, Link, PendingChange, Profile, Purpose, Realm, Recipient, SignInAlert};
use crate::access::device::DeviceTrust;
use crate::access::vendor::VendorAddress;
use crate::base::channel::Channel;
use crate::base::ids::VendorId;
use crate::base::input::Contact;
use crate::base::time::minutes;
use crate::model::vendor::{Method, Vendor};
use crate::store::db::{Found, retrying};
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
    /// The page of the vendor's own app that a link leads to. The policy's, by default.
    pub link_url: Option<String>,
    /// Our own sign-in page is asking, so the policy's `link_url` does not apply.
    pub hosted_page: bool,
    /// For the email's wording. Only a caller with an API key may give one.
    pub reference: Option<String>,
}

impl CodeRequest {
    fn trust(&self, ctx: &Ctx, vendor: VendorId, contact: &Contact) -> Result<DeviceTrust> {
        trust(ctx, self.device_token.as_deref(), vendor, contact)
    }
}

pub(super) fn trust(
    ctx: &Ctx,
    device_token: Option<&str>,
    vendor: VendorId,
    contact: &Contact,
) -> Result<DeviceTrust> {
    Realm::members_of(vendor).trust(ctx, device_token, contact)
}

pub async fn request_code(ctx: &Ctx, address: &VendorAddress, request: &CodeRequest) -> Result<CodeSent> {
    // Most recipients can be read without knowing the vendor's country, and so in the same round trip.
    let likely = request.recipient.parse(None).ok();
    let likely_keys = |vendor| {
        let keys = |contact| ApprovedSend::keys(ctx, vendor, contact, request.trust(ctx, vendor, contact)?);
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
    let (method, link_url) = if matches!(purpose, Purpose::SignIn) {
        let named = link_page::requested(policy, request.link_url.as_deref(), &contact)?;
        let method = policy.choose_method(request.method.or(named.as_ref().map(|_| Method::Link)))?;
        (method, named.or_else(|| policy.link_url.clone().filter(|_| !request.hosted_page)))
    } else {
        (Method::Code, None)
    };
    let wants_link = method == Method::Link && (link_url.is_some() || ctx.app.settings.public_url.is_some());
    let channel = vendor.choose_channel(ctx, &contact, request.channel, method)?;
    let on_own_domain = vendor.is_reached_on_own_domain(ctx);
    let next = request.next.as_deref().map(|next| vendor.page_path(next, on_own_domain)).transpose()?;
    let trust = request.trust(ctx, vendor.vendor_id, &contact)?;
    let approved = ApprovedSend::obtain(ctx, vendor, &mut found, purpose, &contact, trust).await?;

    let mut tx = ctx.db().transaction();
    let excessive_sends = approved.allowances.sends_this_hour(ctx.now) >= EXCESSIVE;
    if let Some(member) = approved.member.filter(|_| excessive_sends) {
        SignInAlert::raise(&mut tx, vendor.vendor_id, member, ctx.now);
    }
    let intent = MemberIntent {
        purpose: purpose.clone(),
        profile: request.profile.clone(),
        next,
        trust,
        on_own_domain,
        likely_member: approved.member,
        excessive_sends,
        link_url,
        reference: request.reference.clone(),
    };
    let to = Destination { contact, channel, language: request.profile.language.unwrap_or(vendor.language) };
    let realm = Realm::members_of(vendor.vendor_id);
    let mut challenge = Challenge::new(ctx, realm, intent, to, minutes(policy.code_minutes))?;
    let (link, link_binding) = wants_link.then(|| Link::new(ctx.now + minutes(policy.link_minutes))).unzip();
    challenge.link = link;
    if let Purpose::ChangeContact(member) = purpose {
        PendingChange::note(&mut tx, vendor.vendor_id, *member, &challenge);
    }

    Ok(CodeSent { link_binding, ..approved.send(ctx, vendor, tx, challenge).await? })
}
