//! Owners continuing with Google or Microsoft, by OpenID Connect's code flow.
//!
//! ```text
//! begin ─ the provider's page ─ finish ─┬─ a linked account, or an address that Google vouches for: a session
//!                                       └─ otherwise a ticket ─ our own emailed code ─ a link, and a session
//! ```
//!
//! The provider sends the browser back to a page, which posts the result here. The page, not a cookie, holds the
//! secret that binds the attempt to its browser. So nothing depends on which cookies a cross-site return carries.

mod attempt;
mod client;
mod id_token;
mod settings;

use serde::Serialize;
use utoipa::ToSchema;

use attempt::Attempt;
use id_token::Vouched;
pub use settings::OutsideProviders;

use super::challenge::OwnerIntent;
use super::signin::{enter, queue, signing_in};
use super::{CodeAsk, OwnerSignedIn, links};
use crate::base::input::Contact;
use crate::base::secrets::Secret;
use crate::features::signin::CodeSent;
use crate::model::linked_account::OutsideProvider;
use crate::model::owner::Owner;
use crate::store::db::retrying;
use crate::store::limits::{self, Limit, Window};
use crate::{Ctx, Result};

/// Each one makes us call the provider.
const RETURNS_PER_NETWORK: Limit = Limit::hourly(60);

#[derive(Serialize, ToSchema)]
pub struct OutsideOption {
    provider: OutsideProvider,
    /// The page that begins the sign-in, and that the provider returns to.
    page_url: String,
}

/// Those that the operator has configured.
pub fn options(ctx: &Ctx) -> Vec<OutsideOption> {
    let providers = ctx.app.part::<OutsideProviders>();
    providers
        .all()
        .map(|it| OutsideOption { provider: it.provider, page_url: it.redirect_uri.clone() })
        .collect()
}

#[derive(Serialize, ToSchema)]
pub struct OutsideBegun {
    /// Where to send the browser.
    authorization_url: String,
    /// Keep it in this browser, and send it with what the provider returns.
    binding: String,
}

/// It stores nothing.
pub async fn begin(ctx: &Ctx, provider: OutsideProvider) -> Result<OutsideBegun> {
    let providers = ctx.app.part::<OutsideProviders>();
    let (binding, attempt) = Attempt::begin(ctx, provider)?;
    Ok(OutsideBegun {
        authorization_url: providers.get(provider)?.authorization_url(ctx, &attempt).await?,
        binding,
    })
}

/// What the browser comes back with.
pub struct Return<'a> {
    pub provider: OutsideProvider,
    pub code: &'a str,
    pub state: &'a str,
    pub binding: &'a str,
}

pub enum Outcome {
    SignedIn(Box<OwnerSignedIn>),
    Unlinked(Unlinked),
}

#[derive(Serialize, ToSchema)]
#[schema(as = OutsideUnlinked)]
pub struct Unlinked {
    /// Send it to `owners/outside/link` within 15 minutes.
    link_ticket: String,
    /// The address that the provider gave.
    #[schema(required)]
    email: Option<String>,
    /// The provider vouches for the address, and no business has it. `false` does not mean that one has.
    no_business: bool,
}

pub async fn finish(ctx: &Ctx, back: Return<'_>) -> Result<Outcome> {
    let providers = ctx.app.part::<OutsideProviders>();
    let client = providers.get(back.provider)?;
    let attempt = Attempt::resume(ctx, back.provider, back.binding, back.state)?;
    let pepper = &ctx.secrets().get(Secret::OtpPepper)?.current;
    let network = pepper.digest("outside sign-ins", &[ctx.client.network().as_bytes()]);
    limits::take(ctx, &Window::key(format!("OWNERS#OUTSIDE#{network}")), RETURNS_PER_NETWORK, "ip").await?;
    let vouched = client.redeem(ctx, back.code, &attempt).await?;
    retrying(|| admit(ctx, &vouched)).await
}

async fn admit(ctx: &Ctx, Vouched { identity, proven_email }: &Vouched) -> Result<Outcome> {
    let claim = ctx.db().get(&identity.claim_key()).await?;
    let (owner, no_business) = match (links::owner_of(ctx, claim.as_deref()).await?, proven_email) {
        (Some(owner), _) => {
            // It may have been unlinked between the two reads.
            let is_linked = owner.linked_accounts.iter().any(|link| link.identity.is(identity));
            (Some(owner).filter(|_| is_linked), false)
        }
        (None, Some(email)) => {
            let owner = Owner::at(ctx, &Contact::Email(email.clone())).await?;
            let no_business = owner.is_none();
            // Whoever signed up without a code may have typed someone else's address. Our code deals with that.
            (owner.filter(|owner| owner.email_verified_at.is_some()), no_business)
        }
        (None, None) => (None, false),
    };
    let Some(mut owner) = owner else {
        let (link_ticket, email) = (attempt::ticket(ctx, identity)?, identity.email.clone());
        return Ok(Outcome::Unlinked(Unlinked { link_ticket, email, no_business }));
    };
    let mut tx = signing_in(ctx, &owner, identity.provider.as_str());
    links::link(ctx, &mut tx, &mut owner, identity).await?;
    tx.save(&owner);
    Ok(Outcome::SignedIn(Box::new(enter(ctx, tx, owner.into_inner()).await?)))
}

/// Emails a code and no link, since a link that the owner tapped would join a stranger's account to theirs. Entering
/// the code, like any other of an owner's, signs in. The answer is the same whether or not the address has an account.
pub async fn request_link(ctx: &Ctx, ticket: &str, ask: &CodeAsk) -> Result<CodeSent> {
    let identity = attempt::open_ticket(ctx, ticket)?;
    retrying(|| queue(ctx, ask, OwnerIntent::LinkAccount(identity.clone()))).await
}
