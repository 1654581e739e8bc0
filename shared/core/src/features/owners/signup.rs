//! A business registering itself. Nothing of it exists until its code is entered, unless a flag skips that.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::challenge::{OwnerChallenge, OwnerIntent};
use super::signin::start_session;
use super::{CodeAsk, OwnerSignedIn, ReportDisposableSignUp};
use crate::base::ids::VendorId;
use crate::base::input::Email;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::password::{Password, PasswordHash};
use crate::features::signin::{CodeSent, hash_within, platform_mail};
use crate::messaging::budget::Audience;
use crate::messaging::message::CodePurpose;
use crate::model::owner::{Owner, OwnerClaim};
use crate::model::platform::FeatureFlags;
use crate::model::vendor::{Business, Ceilings, Vendor};
use crate::store::db::{Stored, Transaction, retrying};
use crate::store::jobs;
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result};

/// Twice the codes that a network may ask for, since a send that fails is tried again.
const HASHES_PER_NETWORK: Limit = Limit::hourly(60);

pub struct SignUp {
    pub ask: CodeAsk,
    pub name: Option<String>,
    pub password: Password,
    pub business: Business,
}

pub enum SignUpOutcome {
    CodeSent(CodeSent),
    SignedIn(Box<OwnerSignedIn>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Application {
    email: Email,
    name: Option<String>,
    password: PasswordHash,
    business: Business,
}

/// An address that already holds a vendor gets a code like any other, and hears of it on entering that.
pub async fn sign_up(ctx: &Ctx, request: SignUp) -> Result<SignUpOutcome> {
    let flags = require_open(ctx).await?;
    request.business.require_free_slug(ctx).await?;
    let to = request.ask.addressee(ctx)?;
    // Only a look, which spares hashing a password for someone who is over a limit.
    to.take_allowances(ctx).await?;
    let application = Application {
        email: request.ask.email,
        name: text::optional_line("name", request.name.as_deref(), LONGEST_NAME)?,
        password: hash_within(ctx, &to.realm, HASHES_PER_NETWORK, &request.password).await?,
        business: request.business,
    };
    if !flags.skip_sign_up_code {
        let intent = OwnerIntent::SignUp(Box::new(application));
        let sent = to.send_code(ctx, &intent, CodePurpose::ConfirmAddress, Audience::Stranger).await?;
        return Ok(SignUpOutcome::CodeSent(sent));
    }
    // Counted apart, so that an address found to be taken counts too.
    retrying(|| async {
        let mut tx = ctx.db().transaction();
        to.take_allowances(ctx).await?.save_counts(&mut tx);
        tx.commit().await
    })
    .await?;
    Ok(SignUpOutcome::SignedIn(Box::new(retrying(|| register(ctx, &application, None)).await?)))
}

pub(super) async fn complete(
    ctx: &Ctx,
    application: &Application,
    proof: &Stored<OwnerChallenge>,
) -> Result<OwnerSignedIn> {
    require_open(ctx).await?;
    retrying(|| async {
        register(ctx, application, Some(proof)).await.map_err(platform_mail::used_meanwhile)
    })
    .await
}

async fn require_open(ctx: &Ctx) -> Result<FeatureFlags> {
    let flags = FeatureFlags::read(ctx).await?.into_inner();
    if flags.owner_sign_up { Ok(flags) } else { Err(Error::RoleForbidden("Sign-up is closed.")) }
}

async fn register(
    ctx: &Ctx,
    application: &Application,
    proof: Option<&Stored<OwnerChallenge>>,
) -> Result<OwnerSignedIn> {
    let Application { email, name, password, business } = application;
    if ctx.db().get(&OwnerClaim::key(email.as_str())).await?.is_some() {
        return Err(Error::conflict("email", "This address already has a business. Sign in instead."));
    }
    let vendor = Vendor {
        ceilings: Ceilings::TRIAL,
        disposable_email: email.is_disposable(),
        ..business.vendor(ctx).await?
    };
    let owner = Owner {
        password: Some(password.clone()),
        email_verified_at: proof.map(|_| ctx.now),
        ..Owner::new(vendor.vendor_id, email.clone(), name.clone(), ctx.now)
    };

    let payload = json!({"slug": vendor.slug, "email_verified": proof.is_some(), "disposable_email": vendor.disposable_email});
    let mut tx = owner.actor().transaction(ctx, Some(vendor.vendor_id), "owner.sign_up", payload);
    if let Some(challenge) = proof {
        tx.consume(challenge.key());
    }
    vendor.create(&mut tx, &vendor.trading_name)?;
    owner.create(&mut tx);
    if vendor.disposable_email {
        queue_alert(ctx, &mut tx, vendor.vendor_id);
    }
    start_session(ctx, tx, owner, vendor).await
}

fn queue_alert(ctx: &Ctx, tx: &mut Transaction, vendor_id: VendorId) {
    jobs::enqueue(tx, Some(vendor_id), ReportDisposableSignUp { vendor_id }, ctx.now);
}
