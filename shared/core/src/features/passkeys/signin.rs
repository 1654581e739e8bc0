//! Signing in with a passkey. No message is sent, and the session is made by the same code as any other of its role.

use serde_json::json;

use super::challenge::{self, Challenge, used_meanwhile};
use super::party::RelyingParty;
use super::wire::{Base64Url, Requirement};
use super::{Assertion, RequestOptions, invalid, refusal, user_handle, webauthn};
use crate::access::passkey::Passkeys;
use crate::access::session::{Principal, Role};
use crate::access::vendor::VendorScope;
use crate::base::ids::{MemberId, OwnerId, PlatformAdminId};
use crate::features::owners::{self, OwnerSignedIn};
use crate::features::platform::{self, AdminSignedIn};
use crate::features::signin::{self, SignedIn};
use crate::model::events::SignInMethod;
use crate::model::member::Member;
use crate::model::owner::Owner;
use crate::model::platform::{AdminStatus, PlatformAdmin};
use crate::store::db::{Item, Key, Stored, Transaction, retrying};
use crate::store::limits::{Limit, Window};
use crate::{Ctx, Error, Result};

/// A sign-in costs nothing, and each leaves a session to be listed.
const SIGN_INS_PER_ACCOUNT: [Limit; 1] = [Limit::hourly(30)];

const ELSEWHERE: Error = refusal(
    "passkey_elsewhere",
    "That passkey is for another business, or another kind of account. Choose another, or use a code.",
);
/// Only for a passkey that was made for this very sign-in, since a page may then tell the browser to forget it.
const REMOVED: Error = refusal(
    "passkey_removed",
    "That passkey was removed from its account. Sign in with a code, and add a new one.",
);

/// Whose sign-in page it is.
#[derive(Clone, Copy)]
pub enum Entrance<'a> {
    Members(&'a VendorScope),
    Owners,
    Admins,
}

impl Entrance<'_> {
    fn purpose(self) -> String {
        match self {
            Self::Members(vendor) => format!("members#{}", vendor.vendor_id),
            Self::Owners => "owners".to_owned(),
            Self::Admins => "admins".to_owned(),
        }
    }

    fn holder_of(self, assertion: &Assertion) -> Result<Principal> {
        let belongs = |holder: &Principal| match self {
            Self::Members(vendor) => {
                holder.role == Role::Member && holder.vendor_id == Some(vendor.vendor_id)
            }
            Self::Owners => holder.role == Role::Owner,
            Self::Admins => holder.role == Role::PlatformAdmin && holder.vendor_id.is_none(),
        };
        user_handle::decode(&assertion.response.user_handle.0).filter(belongs).ok_or(ELSEWHERE)
    }
}

/// It names no credentials, so it tells nobody who has an account. It reads and writes nothing.
pub fn request_options(ctx: &Ctx, entrance: Entrance<'_>) -> Result<RequestOptions> {
    let party = RelyingParty::of(ctx)?;
    Ok(RequestOptions {
        challenge: Base64Url(Challenge::issue(ctx, &party, &entrance.purpose())?),
        rp_id: party.id,
        timeout: challenge::LIFETIME.as_secs() * 1000,
        user_verification: Requirement::Required,
    })
}

pub async fn sign_in_member(
    ctx: &Ctx,
    vendor: &VendorScope,
    assertion: &Assertion,
    next: Option<&str>,
) -> Result<SignedIn> {
    let next = next.map(|next| vendor.page_path(next, vendor.is_reached_on_own_domain(ctx))).transpose()?;
    let entrance = Entrance::Members(vendor);
    let holder = entrance.holder_of(assertion)?;
    let key = Member::key(vendor.vendor_id, MemberId(holder.id));
    let signed_in = retrying(|| async {
        let (member, proof) = prove(ctx, entrance, holder, &key, assertion).await?;
        // An earlier version, after a rollback, erases a member and leaves their passkeys.
        if member.erased_at.is_some() {
            return Err(REMOVED);
        }
        let tx = proof.spent_in(ctx.db().transaction());
        // It does not rest on the phone number, so a long absence does not limit it to the card.
        signin::start_session(ctx, vendor, tx, member, SignInMethod::Passkey, false)
            .await
            .map_err(used_meanwhile)
    });
    Ok(SignedIn { next, ..signed_in.await? })
}

pub async fn sign_in_owner(ctx: &Ctx, assertion: &Assertion) -> Result<OwnerSignedIn> {
    let holder = Entrance::Owners.holder_of(assertion)?;
    let key = Owner::key(holder.vendor_id.ok_or(ELSEWHERE)?, OwnerId(holder.id));
    retrying(|| async {
        let (owner, proof) = prove(ctx, Entrance::Owners, holder, &key, assertion).await?;
        let tx = proof.spent_in(owners::signing_in(ctx, &owner, "passkey"));
        owners::enter(ctx, tx, owner.into_inner()).await.map_err(used_meanwhile)
    })
    .await
}

/// It stands for both the password and the emailed code, so it works while email is down.
pub async fn sign_in_admin(ctx: &Ctx, assertion: &Assertion) -> Result<AdminSignedIn> {
    let holder = Entrance::Admins.holder_of(assertion)?;
    let key = PlatformAdmin::key(PlatformAdminId(holder.id));
    retrying(|| async {
        let (admin, proof) = prove(ctx, Entrance::Admins, holder, &key, assertion).await?;
        if admin.status != AdminStatus::Active {
            return Err(refusal(
                "account_disabled",
                "This account is disabled. Ask a super admin to enable it.",
            ));
        }
        let entry = json!({"method": "passkey"});
        let mut tx = proof.spent_in(admin.actor().transaction(ctx, None, "platform_admin.sign_in", entry));
        let session = platform::issue_session(ctx, &mut tx, &admin)?;
        tx.commit().await.map_err(used_meanwhile)?;
        Ok(AdminSignedIn { session, admin })
    })
    .await
}

/// What a good assertion leaves to be written with the session.
struct Proof {
    challenge: Challenge,
    passkeys: Stored<Passkeys>,
    sign_ins: Stored<Window>,
}

impl Proof {
    /// `tx` then fails if the challenge has been used, or the passkey removed.
    fn spent_in<'a>(self, mut tx: Transaction<'a>) -> Transaction<'a> {
        self.challenge.spend(&mut tx);
        tx.save(&self.passkeys);
        tx.save(&self.sign_ins);
        tx
    }
}

async fn prove<Account: Item>(
    ctx: &Ctx,
    entrance: Entrance<'_>,
    holder: Principal,
    account_key: &Key<Account>,
    Assertion { id, response }: &Assertion,
) -> Result<(Stored<Account>, Proof)> {
    let party = RelyingParty::of(ctx)?;
    let (key, count_key) =
        (Passkeys::key(holder), Window::key(format!("{}#PASSKEY_USES", holder.partition())));
    let mut found = ctx.db().read(vec![account_key.raw(), key.raw(), count_key.raw()]).await?;
    let (account, mut passkeys) = (found.take(account_key)?.ok_or(REMOVED)?, found.take_or_default(&key)?);
    let id = id.text();
    let passkey = passkeys.passkeys.iter_mut().find(|it| it.credential_id == id).ok_or(REMOVED)?;
    if passkey.rp_id != party.id {
        return Err(invalid("The passkey is for another host."));
    }

    let public_key = Base64Url::try_from(passkey.public_key.clone()).map_err(Error::internal)?;
    let statement = webauthn::verify_assertion(
        &party,
        &public_key.0,
        &response.client_data.0,
        &response.authenticator_data.0,
        &response.signature.0,
    )?;
    statement.require_verified_user()?;
    let challenge = Challenge::open(ctx, &party, &entrance.purpose(), &statement.challenge)?;
    // Passkeys that are shared between devices do not count, and always say 0.
    if passkey.sign_count != 0 && statement.sign_count <= passkey.sign_count {
        return Err(invalid(
            "The device's counter did not advance, so this is a replay or a copy of the passkey.",
        ));
    }
    (passkey.sign_count, passkey.last_used_at) = (statement.sign_count, Some(ctx.now));

    let mut sign_ins = found.take_or_default(&count_key)?;
    sign_ins.take(&SIGN_INS_PER_ACCOUNT, "passkey_sign_ins", ctx.now)?;
    Ok((account, Proof { challenge, passkeys, sign_ins }))
}
