//! Owners signing in. No answer depends on whether an address has an account until its holder is proven.

use std::time::Duration;

use serde_json::json;

use super::challenge::{OwnerChallenge, OwnerIntent};
use super::{SendCodeIfOwner, challenge, links, signup};
use crate::access::device::DeviceTrust;
use crate::access::passkey::Passkeys;
use crate::access::session::{IssuedSession, Principal, Session};
use crate::base::ids::ChallengeId;
use crate::base::input::{Code, Contact, Email};
use crate::base::language::Language;
use crate::base::password::{Password, PasswordHash};
use crate::features::signin::platform_mail::{self, Addressee};
use crate::features::signin::{
    CodeSent, Link, LinkToken, Realm, WRONG_LOGIN, check_password, note_shop_network, receipt,
};
use crate::model::owner::Owner;
use crate::model::vendor::Vendor;
use crate::store::db::{Stored, Transaction, retrying};
use crate::store::jobs;
use crate::{Ctx, Error, Result};

const SESSION_LIFETIME: Duration = Duration::from_hours(14 * 24);

pub struct OwnerSignedIn {
    pub session: IssuedSession,
    pub owner: Owner,
    pub vendor: Vendor,
}

/// Who asks for a code.
pub struct CodeAsk {
    pub email: Email,
    pub language: Language,
    pub device_token: Option<String>,
}

impl CodeAsk {
    pub(super) fn addressee(&self, ctx: &Ctx) -> Result<Addressee> {
        let (realm, contact) = (Realm::owners(), Contact::Email(self.email.clone()));
        let trust = realm.trust(ctx, self.device_token.as_deref(), &contact)?;
        Ok(Addressee { realm, contact, trust, language: self.language })
    }
}

/// The email holds a code and a link.
pub async fn request_code(ctx: &Ctx, ask: &CodeAsk) -> Result<CodeSent> {
    retrying(|| queue(ctx, ask, OwnerIntent::SignIn)).await
}

pub async fn request_password_reset(ctx: &Ctx, ask: &CodeAsk) -> Result<CodeSent> {
    retrying(|| queue(ctx, ask, OwnerIntent::ResetPassword)).await
}

pub(super) async fn queue(ctx: &Ctx, ask: &CodeAsk, intent: OwnerIntent) -> Result<CodeSent> {
    let to = ask.addressee(ctx)?;
    let allowances = to.take_allowances(ctx).await?;
    let mut challenge = to.challenge(ctx, intent)?;
    if matches!(challenge.intent, OwnerIntent::SignIn) && ctx.app.settings.public_url.is_some() {
        challenge.link = Some(Link::new(challenge.code_expires_at).0);
    }
    let mut tx = ctx.db().transaction();
    jobs::enqueue(&mut tx, None, SendCodeIfOwner { challenge_id: challenge.challenge_id }, ctx.now);
    allowances.save(&mut tx, &challenge);
    tx.commit().await?;
    Ok(receipt(ctx, &challenge))
}

/// Takes the code of a sign-in, of a sign-up, or of linking an account.
pub async fn verify_code(
    ctx: &Ctx,
    id: ChallengeId,
    code: &Code,
    device: Option<&str>,
) -> Result<OwnerSignedIn> {
    let challenge = challenge::open(ctx, id, |it| !matches!(it, OwnerIntent::ResetPassword)).await?;
    let challenge = challenge.prove(ctx, code).await?;
    match &challenge.intent {
        OwnerIntent::SignUp(application) => signup::complete(ctx, application, &challenge).await,
        _ => admit_from(ctx, &challenge, "code", device).await,
    }
}

pub async fn verify_link(ctx: &Ctx, token: &str, device: Option<&str>) -> Result<OwnerSignedIn> {
    let token = LinkToken::parse(token)?;
    let challenge = challenge::open(ctx, token.challenge_id, |it| matches!(it, OwnerIntent::SignIn)).await?;
    challenge.check_link(&token, ctx.now)?;
    admit_from(ctx, &challenge, "link", device).await
}

/// Signs in, ends every other session, and removes the passkeys and linked accounts.
pub async fn confirm_password_reset(
    ctx: &Ctx,
    id: ChallengeId,
    code: &Code,
    password: &Password,
) -> Result<OwnerSignedIn> {
    let challenge = challenge::open(ctx, id, |it| matches!(it, OwnerIntent::ResetPassword)).await?;
    let challenge = challenge.prove(ctx, code).await?;
    let hash = password.hash().await?;
    admit(ctx, &challenge, "password_reset", |tx, owner| take_back(tx, owner, Some(hash.clone()))).await
}

/// Closes every way in that someone else may have left open. The caller saves `owner`.
fn take_back(tx: &mut Transaction, owner: &mut Owner, password: Option<PasswordHash>) {
    owner.password = password;
    owner.session_epoch += 1;
    Passkeys::remove_all(tx, principal(owner));
    links::unlink(tx, owner, |_| true);
}

pub(super) fn principal(owner: &Owner) -> Principal {
    Principal::owner(owner.vendor_id, owner.owner_id.0)
}

async fn admit_from(
    ctx: &Ctx,
    challenge: &Stored<OwnerChallenge>,
    method: &str,
    device: Option<&str>,
) -> Result<OwnerSignedIn> {
    let is_new_browser = Realm::owners().trust(ctx, device, &challenge.contact)? == DeviceTrust::Stranger;
    admit(ctx, challenge, method, |tx, owner| {
        // Whoever signed up without a code may have typed someone else's address.
        if owner.email_verified_at.is_none() && is_new_browser {
            take_back(tx, owner, None);
        }
    })
    .await
}

async fn admit(
    ctx: &Ctx,
    challenge: &Stored<OwnerChallenge>,
    method: &str,
    change: impl Fn(&mut Transaction, &mut Owner),
) -> Result<OwnerSignedIn> {
    let step = || async {
        // Without an owner this code was never sent. A lucky guess is answered like any other.
        let mut owner = Owner::at(ctx, &challenge.contact).await?.ok_or_else(|| challenge.wrong_code())?;
        let mut tx = signing_in(ctx, &owner, method);
        tx.consume(challenge.key());
        change(&mut tx, &mut owner);
        owner.email_verified_at.get_or_insert(ctx.now);
        if let OwnerIntent::LinkAccount(identity) = &challenge.intent {
            links::link(ctx, &mut tx, &mut owner, identity).await?;
        }
        tx.save(&owner);
        enter(ctx, tx, owner.into_inner()).await.map_err(platform_mail::used_meanwhile)
    };
    retrying(step).await
}

pub async fn password_login(
    ctx: &Ctx,
    email: Email,
    password: &Password,
    device: Option<&str>,
) -> Result<OwnerSignedIn> {
    let (realm, contact) = (Realm::owners(), Contact::Email(email));
    let trust = realm.trust(ctx, device, &contact)?;
    let owner = Owner::at(ctx, &contact).await?;
    let hash = owner.as_ref().and_then(|owner| owner.password.as_ref());
    let matches = check_password(ctx, realm, contact.as_str(), trust, password, hash).await?;
    // If a reset landed meanwhile, the epoch read with the hash makes this session dead from the start.
    let owner = owner.filter(|_| matches).ok_or(WRONG_LOGIN)?.into_inner();
    enter(ctx, signing_in(ctx, &owner, "password"), owner).await
}

pub(crate) fn signing_in<'a>(ctx: &'a Ctx, owner: &Owner, method: &str) -> Transaction<'a> {
    owner.actor().transaction(ctx, Some(owner.vendor_id), "owner.sign_in", json!({"method": method}))
}

pub(crate) async fn enter(ctx: &Ctx, tx: Transaction<'_>, owner: Owner) -> Result<OwnerSignedIn> {
    let vendor = ctx.db().get(&Vendor::key(owner.vendor_id)).await?.ok_or(Error::SIGNED_OUT)?;
    vendor.require_open()?;
    start_session(ctx, tx, owner, vendor.into_inner()).await
}

/// Commits `tx` with a new session.
pub(super) async fn start_session(
    ctx: &Ctx,
    mut tx: Transaction<'_>,
    owner: Owner,
    vendor: Vendor,
) -> Result<OwnerSignedIn> {
    let session = Session::new(ctx, principal(&owner), owner.session_epoch, SESSION_LIFETIME);
    let mut session = session.issue(ctx, &mut tx, Some(&vendor))?;
    session.device_token = Some(Realm::owners().device_token(ctx, [owner.contact()])?);
    tx.commit().await?;
    note_shop_network(ctx, owner.vendor_id).await;
    Ok(OwnerSignedIn { session, owner, vendor })
}
