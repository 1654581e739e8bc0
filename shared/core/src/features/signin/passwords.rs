//! Members' passwords, where the policy allows them. No answer here depends on whether an account exists.

use super::request::trust;
use super::send::ApprovedSend;
use super::verify::{Proof, consume, open_challenge, start_session};
use super::{Ask, CodeRequest, CodeSent, Purpose, Realm, SignedIn, begin};
use crate::access::device::DeviceTrust;
use crate::access::vendor::{VendorAddress, VendorScope};
use crate::base::ids::ChallengeId;
use crate::base::input::{Code, Contact, Email};
use crate::base::password::{Password, PasswordHash};
use crate::base::secrets::Secret;
use crate::messaging::message::Notice;
use crate::messaging::notice::queue_notice;
use crate::model::events::SignInMethod;
use crate::model::member::{ContactClaim, Member};
use crate::model::vendor::Vendor;
use crate::store::db::{Found, Transaction, retrying};
use crate::store::limits::{self, Limit, Window};
use crate::{Ctx, Error, Result, Timestamp};

const FAILURES_PER_ACCOUNT: [Limit; 2] = [Limit { count: 10, minutes: 15 }, Limit::daily(50)];
const FAILURES_PER_NETWORK: [Limit; 1] = [Limit::hourly(50)];
/// As many as a shop's own network may ask for codes.
const FEWEST_HASHES_PER_HOUR: u32 = 200;
pub(crate) const WRONG_LOGIN: Error = Error::Unauthenticated("That email address and password do not match.");

pub(crate) fn require_passwords(vendor: &Vendor) -> Result<()> {
    if vendor.sign_in.passwords {
        return Ok(());
    }
    let message = "This business does not use passwords.";
    Err(Error::AgainstPolicy { field: "password", reason: "passwords_not_allowed", message })
}

/// Emails a code. Entering it, like any other, signs in; only then does the password take effect.
pub async fn sign_up_with_password(
    ctx: &Ctx,
    vendor: &VendorScope,
    request: &CodeRequest,
    password: &Password,
) -> Result<CodeSent> {
    require_passwords(vendor)?;
    // Only a look, which spares hashing a password for a request that will be refused.
    let contact = request.recipient.parse(Some(&vendor.country))?;
    let trust = trust(ctx, request.device_token.as_deref(), vendor.vendor_id, &contact)?;
    ApprovedSend::obtain(ctx, vendor, &mut Found::default(), &Purpose::SignIn, &contact, trust).await?;
    let purpose = Purpose::SetPassword(hash_for_member(ctx, vendor, password).await?);
    retrying(|| begin(ctx, vendor, Found::default(), Ask { request, purpose: &purpose })).await
}

pub async fn request_password_reset(
    ctx: &Ctx,
    vendor: &VendorScope,
    request: &CodeRequest,
) -> Result<CodeSent> {
    require_passwords(vendor)?;
    retrying(|| begin(ctx, vendor, Found::default(), Ask { request, purpose: &Purpose::ResetPassword })).await
}

pub async fn confirm_password_reset(
    ctx: &Ctx,
    address: &VendorAddress,
    id: ChallengeId,
    code: &Code,
    password: &Password,
) -> Result<SignedIn> {
    let (vendor, challenge) =
        open_challenge(ctx, address, id, |it| matches!(it, Purpose::ResetPassword)).await?;
    require_passwords(&vendor)?;
    let challenge = challenge.prove(ctx, code).await?;
    let proof = Proof { method: SignInMethod::Code, binding: None, password: Some(&password.hash().await?) };
    consume(ctx, &vendor, &challenge, Found::default(), proof).await
}

pub async fn password_login(
    ctx: &Ctx,
    vendor: &VendorScope,
    email: Email,
    password: &Password,
    device_token: Option<&str>,
) -> Result<SignedIn> {
    require_passwords(vendor)?;
    let (id, contact) = (vendor.vendor_id, Contact::Email(email));
    let holder = || async { ContactClaim::holder(ctx, id, &contact, &mut Found::default()).await };
    let trust = trust(ctx, device_token, id, &contact)?;

    let hash = retrying(holder).await?.and_then(|member| member.password.clone());
    if !check_password(ctx, id, contact.as_str(), trust, password, hash.as_ref()).await? {
        return Err(WRONG_LOGIN);
    }
    retrying(|| async {
        // A reset may have landed while the hash was being checked.
        let member = holder().await?.filter(|member| member.password == hash).ok_or(WRONG_LOGIN)?;
        start_session(ctx, vendor, ctx.db().transaction(), member, SignInMethod::Password, false).await
    })
    .await
}

pub(crate) async fn hash_for_member(ctx: &Ctx, vendor: &Vendor, password: &Password) -> Result<PasswordHash> {
    let per_network = Limit::hourly(vendor.sign_in.sends_per_ip_per_hour.max(FEWEST_HASHES_PER_HOUR));
    hash_within(ctx, &vendor.vendor_id.into(), per_network, password).await
}

/// Counts a new password before hashing it. A look at the other limits would let a whole burst through, and they do
/// not count a request that is refused later.
pub(crate) async fn hash_within(
    ctx: &Ctx,
    Realm(realm): &Realm,
    per_network: Limit,
    password: &Password,
) -> Result<PasswordHash> {
    let pepper = &ctx.secrets().get(Secret::OtpPepper)?.current;
    let network = pepper.digest("new passwords", &[realm.as_bytes(), ctx.client.network().as_bytes()]);
    limits::take(ctx, &Window::key(format!("{realm}#NEW_PASSWORDS#{network}")), per_network, "ip").await?;
    password.hash().await
}

/// Counts the try as a failure before checking it, so that parallel guesses gain nothing.
pub(crate) async fn check_password(
    ctx: &Ctx,
    realm: impl Into<Realm>,
    account: &str,
    trust: DeviceTrust,
    password: &Password,
    hash: Option<&PasswordHash>,
) -> Result<bool> {
    let pepper = &ctx.secrets().get(Secret::OtpPepper)?.current;
    let Realm(realm) = realm.into();
    let key = |purpose: &str, subject: &str| {
        let subject = pepper.digest(purpose, &[realm.as_bytes(), subject.as_bytes()]);
        Window::key(format!("{realm}#PASSWORD#{subject}#{trust}"))
    };
    let (account, network) =
        (key("password account", account), key("password network", &ctx.client.network()));

    retrying(|| async {
        let mut found = ctx.db().read(vec![account.raw(), network.raw()]).await?;
        let mut tx = ctx.db().transaction();
        for (key, limits) in [(&account, &FAILURES_PER_ACCOUNT[..]), (&network, &FAILURES_PER_NETWORK[..])] {
            let mut failures = found.take_or_default(key)?;
            failures.take(limits, "password_attempts", ctx.now)?;
            tx.save(&failures);
        }
        tx.commit().await
    })
    .await?;

    let matches = password.matches(hash).await?;
    if matches {
        futures::join!(limits::give_back(ctx, &account), limits::give_back(ctx, &network));
    }
    Ok(matches)
}

/// Ends every session so far, and tells the member if there was an earlier password.
pub(crate) fn replace_password(
    tx: &mut Transaction,
    member: &mut Member,
    hash: PasswordHash,
    now: Timestamp,
) {
    member.session_epoch += 1;
    if member.password.replace(hash).is_some()
        && let Some(email) = member.email.clone()
    {
        queue_notice(tx, member, Contact::Email(email.address), Notice::PasswordChanged, now);
    }
}
