//! Turning a proof into a session. The challenge is consumed, and the member and session written, in one
//! transaction: one code makes one session, and one address one member.

use super::alert::EXCESSIVE;
use super::returning::{is_from_requester, opens_card_only};
use super::{LinkToken, MemberChallenge, Purpose, Realm, SignInAlert, replace_password};
use crate::access::passkey::Passkeys;
use crate::access::session::{IssuedSession, Principal, Session};
use crate::access::vendor::{VendorAddress, VendorScope};
use crate::base::cards::CardSummary;
use crate::base::error::OtpFailure;
use crate::base::ids::{BranchId, ChallengeId};
use crate::base::input::Code;
use crate::base::metrics::Metric;
use crate::base::password::PasswordHash;
use crate::base::time::hours;
use crate::model::cards::Card;
use crate::model::events::{self, Event, SignInMethod};
use crate::model::member::{self, ContactClaim, Member, Source, Traces};
use crate::model::vendor::{Branch, LinkElsewhere, Vendor};
use crate::store::db::{Found, Item, RawKey, Stored, Transaction, retrying};
use crate::{Ctx, Error, Result};

pub struct SignedIn {
    pub session: IssuedSession,
    pub member: Member,
    pub card: Option<CardSummary>,
    pub next: Option<String>,
    /// The session opens only the card, and `member` holds nothing else.
    pub card_only: bool,
}

pub async fn verify_code(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    code: &Code,
) -> Result<SignedIn> {
    verify_bound_code(ctx, address, id, code, None).await
}

/// `binding` shows that a code which came with a link is entered in the browser that asked for it.
pub async fn verify_bound_code(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    code: &Code,
    binding: Option<&str>,
) -> Result<SignedIn> {
    let signs_in = |purpose: &Purpose| matches!(purpose, Purpose::SignIn | Purpose::SetPassword(_));
    let (vendor, challenge) = open_challenge(ctx, address, id, signs_in).await?;

    let keys = likely_keys(ctx, &vendor, &challenge)?;
    let (proven, found) = futures::join!(challenge.prove(ctx, code), ctx.db().read(keys));
    let password = match &challenge.intent.purpose {
        Purpose::SetPassword(hash) => Some(hash).filter(|_| vendor.sign_in.passwords),
        _ => None,
    };
    consume(ctx, &vendor, &proven?, found?, Proof { method: SignInMethod::Code, binding, password }).await
}

/// `binding` shows that the link is opened in the browser that asked for it.
pub async fn verify_link(
    ctx: &Ctx,
    address: &VendorAddress,
    token: &str,
    binding: Option<&str>,
) -> Result<SignedIn> {
    let token = LinkToken::parse(token)?;
    retrying(|| async {
        let signs_in = |purpose: &Purpose| matches!(purpose, Purpose::SignIn);
        let (vendor, mut challenge) = open_challenge(ctx, address, token.challenge_id, signs_in).await?;
        if challenge.leads_to_removed_site(&vendor.sign_in) {
            return Err(OtpFailure::Expired.into());
        }
        let mut tx = ctx.db().transaction();
        if challenge.check_link(&token, ctx.now)?.is_bound_to(binding) {
            tx.delete(&challenge);
        } else if vendor.sign_in.link_elsewhere == LinkElsewhere::Code {
            return Err(OtpFailure::CodeRequired.into());
        } else {
            // The code stays usable: an app installed on an iPhone does not share the browser's cookies.
            challenge.link.iter_mut().for_each(|link| link.expires_at = ctx.now);
            tx.save(&challenge);
        }
        let found = ctx.db().read(likely_keys(ctx, &vendor, &challenge)?).await?;
        let proof = Proof { method: SignInMethod::Link, binding, password: None };
        let signed_in = admit(ctx, &vendor, tx, &challenge, found, proof).await?;
        Metric::CodesVerified.count_for(challenge.channel);
        Ok(signed_in)
    })
    .await
}

/// What [`admit`] will most likely read.
fn likely_keys(ctx: &Ctx, vendor: &Vendor, challenge: &MemberChallenge) -> Result<Vec<RawKey>> {
    let (id, contact) = (vendor.vendor_id, &challenge.contact);
    let mut keys = match challenge.intent.likely_member {
        Some(member) => vec![Member::key(id, member).raw()],
        None => Traces::of(ctx, id, [contact], None)?.keys(),
    };
    keys.push(ContactClaim::key(id, contact).raw());
    keys.extend(challenge.intent.profile.branch_id.map(|branch| Branch::key(id, branch).raw()));
    Ok(keys)
}

/// What comes with a right code or link.
#[derive(Clone, Copy)]
pub(super) struct Proof<'a> {
    pub method: SignInMethod,
    pub binding: Option<&'a str>,
    pub password: Option<&'a PasswordHash>,
}

pub(super) async fn open_challenge(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    is_for: impl Fn(&Purpose) -> bool,
) -> Result<(VendorScope, Stored<MemberChallenge>)> {
    let (vendor, mut found) =
        address.open_reading(ctx, |vendor| vec![MemberChallenge::key_at(vendor, id).raw()]).await?;
    let challenge = MemberChallenge::take(&mut found, vendor.vendor_id, id, is_for)?;
    Ok((vendor, challenge))
}

/// Acts on a proven code. A retry spends no further attempt.
pub(super) async fn consume(
    ctx: &Ctx,
    vendor: &Vendor,
    challenge: &Stored<MemberChallenge>,
    mut read_ahead: Found,
    proof: Proof<'_>,
) -> Result<SignedIn> {
    retrying(|| {
        let found = std::mem::take(&mut read_ahead);
        async move {
            let mut tx = ctx.db().transaction();
            tx.consume(challenge.key());
            match admit(ctx, vendor, tx, challenge, found, proof).await {
                Err(Error::Stale(MemberChallenge::KIND)) => Err(OtpFailure::Expired.into()),
                outcome => outcome,
            }
        }
    })
    .await
}

/// Finds or makes the member who has proven the challenge's address.
async fn admit(
    ctx: &Ctx,
    vendor: &Vendor,
    mut tx: Transaction<'_>,
    challenge: &MemberChallenge,
    mut found: Found,
    proof: Proof<'_>,
) -> Result<SignedIn> {
    let (id, contact, intent) = (vendor.vendor_id, &challenge.contact, &challenge.intent);
    let mut member = match ContactClaim::holder(ctx, id, contact, &mut found).await? {
        Some(member) => member,
        // This code was never sent. A lucky guess is answered like any other.
        None if matches!(intent.purpose, Purpose::ResetPassword)
            || vendor.sign_in.admit(contact).is_err() =>
        {
            return Err(challenge.wrong_code());
        }
        None => {
            let mut member = Member::new(id, ctx.now);
            member.disposable_email = vendor.sign_in.flags_as_disposable(contact);
            member.branch_id = known_branch(ctx, vendor, intent.profile.branch_id, &mut found).await?;
            Traces::of(ctx, id, [contact], None)?
                .recall(ctx, &mut tx, vendor, &mut member, &mut found)
                .await?;
            member
        }
    };

    let card_only = opens_card_only(ctx, &mut tx, vendor, &mut member, challenge)?;
    member.set_contact(contact, Source::SignIn, Some(ctx.now));
    if member.revision().is_none() || (is_from_requester(challenge, proof.binding) && !card_only) {
        member.name = intent.profile.name.clone().or(member.name.take());
        member.language = intent.profile.language.or(member.language);
        if intent.profile.consent_marketing {
            member.set_consent(challenge.channel, true, Source::SignIn, ctx.now);
        }
    }
    // Signing up again is no way to change a password.
    let may_set_password = matches!(intent.purpose, Purpose::ResetPassword) || !member.has_password();
    if let Some(hash) = proof.password.filter(|_| may_set_password) {
        replace_password(&mut tx, &mut member, hash.clone(), ctx.now);
    }
    // A reset is how someone takes their account back.
    if matches!(intent.purpose, Purpose::ResetPassword) {
        Passkeys::remove_members(&mut tx, &member);
    }
    if intent.excessive_sends || challenge.attempts >= EXCESSIVE {
        SignInAlert::raise(&mut tx, id, member.member_id, ctx.now);
    }
    let signed_in = start_session(ctx, vendor, tx, member, proof.method, card_only).await?;
    Ok(SignedIn { next: intent.next.clone(), ..signed_in })
}

async fn known_branch(
    ctx: &Ctx,
    vendor: &Vendor,
    named: Option<BranchId>,
    found: &mut Found,
) -> Result<Option<BranchId>> {
    let Some(key) = named.map(|branch| Branch::key(vendor.vendor_id, branch)) else { return Ok(None) };
    found.complete(ctx.db(), vec![key.raw()]).await?;
    Ok(found.take(&key)?.map(|branch| branch.branch_id))
}

/// Commits `tx` with the member and a new session. Every way of signing in ends here, so that each is logged and
/// announced alike.
pub(crate) async fn start_session(
    ctx: &Ctx,
    vendor: &Vendor,
    mut tx: Transaction<'_>,
    mut member: Stored<Member>,
    method: SignInMethod,
    card_only: bool,
) -> Result<SignedIn> {
    member.service_consent_at.get_or_insert(ctx.now);
    member.last_sign_in_at = Some(ctx.now);
    member.last_activity_at = ctx.now;
    member.apply_due(vendor, ctx.now)?;
    member::save(&mut tx, vendor, &mut member, ctx.now)?;
    events::record_if_wanted(
        &mut tx,
        vendor,
        member.member_id,
        Event::SignedIn { method, card_only },
        ctx.now,
    )?;

    let holder = Principal::member(vendor.vendor_id, member.member_id);
    let session = Session::new(ctx, holder, member.session_epoch, hours(vendor.sign_in.session_hours));
    let session = Session { card_only, ..session }.renewable_under(&vendor.sign_in);
    let mut session = session.issue(ctx, &mut tx, Some(vendor))?;
    session.device_token = Some(known_device_token(ctx, &member, card_only)?);
    tx.commit().await?;
    tracing::Span::current().record("member_id", tracing::field::display(member.member_id));
    let card = member.loyalty.card_at(vendor).map(Card::summary);
    let member = if card_only { member.card_only() } else { member.into_inner() };
    Ok(SignedIn { session, member, card, next: None, card_only })
}

/// A known browser counts as the second proof, so the token of a `card_only` session vouches for no address.
pub(crate) fn known_device_token(ctx: &Ctx, member: &Member, card_only: bool) -> Result<String> {
    Realm::members_of(member.vendor_id).device_token(ctx, member.contacts().filter(|_| !card_only))
}
