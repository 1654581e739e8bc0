//! The host that a vendor's pages are served on.

use serde::Deserialize;
use url::Url;
use utoipa::ToSchema;

use super::{DnsRecord, Domains, Draft, Proof, ProofStatus, Published, Watch, removal};
use crate::access::scope::{InPerson, OwnerScope};
use crate::base::input::Email;
use crate::base::input::plain;
use crate::model::vendor::{Address, Vendor, VendorClaim};
use crate::store::db::{Revision, Transaction};
use crate::{Ctx, Error, Result};

/// Leaves room for the proof's own label.
const LONGEST: usize = 240;

#[derive(Deserialize, ToSchema)]
pub struct DomainRequest {
    pub revision: Revision,
    /// Such as `cards.example.com`.
    pub domain: String,
}

pub async fn request_domain(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    request: &DomainRequest,
) -> Result<Domains> {
    scope.vendor.require_revision(&request.revision)?;
    let mut draft = Draft::open(ctx, scope).await?;
    let domain = parse(ctx, &request.domain)?;
    let abandoned = draft.vendor.next_domain.take_if(|next| *next != domain);
    draft.requested.domain = Some(domain);
    let mut tx = draft.transaction(ctx, scope, "domain.request");
    removal::release(&mut tx, abandoned, ctx.now);
    draft.requested.watch = Watch::begin(ctx, &mut tx, draft.vendor.vendor_id);
    draft.save(ctx, tx).await
}

pub async fn verify_domain(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let domain = draft.domain().ok_or_else(|| Error::invalid("domain", "Enter a domain first."))?;
    let published = Published::proving(ctx, scope, "domain", &domain).await?;
    let mut tx = draft.transaction(ctx, scope, "domain.verify");
    if !draft.vendor.has_proven(&domain) {
        claim(ctx, &mut tx, &mut draft.vendor, &published).await?;
    }
    draft.requested.watch = Watch::begin(ctx, &mut tx, draft.vendor.vendor_id);
    draft.save(ctx, tx).await
}

pub async fn remove_domain(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let mut tx = draft.transaction(ctx, scope, "domain.remove");
    removal::release_all(&mut tx, &mut draft.vendor, ctx.now);
    (draft.requested.domain, draft.requested.watch) = (None, None);
    draft.save(ctx, tx).await
}

/// Makes it the vendor's next domain. Domains change hands, so an earlier holder keeps one only while its own proof
/// still stands. A refusal leaves `tx` as it was.
pub(super) async fn claim(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &mut Vendor,
    published: &Published,
) -> Result<()> {
    let (domain, key) = (&published.domain, Address::Domain(published.domain.clone()).key());
    match ctx.db().get(&key).await? {
        None => tx.create(&key, &VendorClaim { vendor_id: vendor.vendor_id }),
        Some(mut claim) => {
            let holder = ctx.db().get(&Vendor::key(claim.vendor_id)).await?;
            if let Some(mut holder) = holder.filter(|holder| holder.has_proven(domain)) {
                if published.names(holder.vendor_id) {
                    let message =
                        "Another business uses this domain. Remove its TXT record, then check again.";
                    return Err(Error::conflict("domain", message));
                }
                holder.domain.take_if(|held| held == domain);
                holder.next_domain.take_if(|held| held == domain);
                tx.save(&holder);
            }
            claim.vendor_id = vendor.vendor_id;
            tx.save(&claim);
        }
    }
    removal::release(tx, vendor.next_domain.replace(domain.clone()), ctx.now);
    Ok(())
}

/// By any vendor.
pub(super) async fn is_proven(ctx: &Ctx, domain: &str) -> Result<bool> {
    let Some(claim) = ctx.db().get(&Address::Domain(domain.to_owned()).key()).await? else {
        return Ok(false);
    };
    Ok(ctx.db().get(&Vendor::key(claim.vendor_id)).await?.is_some_and(|vendor| vendor.has_proven(domain)))
}

/// For a TLS proxy, which must get certificates only for the installation's own name and for proven domains.
pub async fn require_served(ctx: &Ctx, name: &str) -> Result<()> {
    let name = name.trim_end_matches('.').to_ascii_lowercase();
    let is_own = ctx.app.settings.public_url.as_ref().and_then(Url::host_str) == Some(name.as_str());
    if is_own || (name.len() <= LONGEST && is_proven(ctx, &name).await?) {
        return Ok(());
    }
    Err(Error::NotFound("domain"))
}

pub(super) fn proof(ctx: &Ctx, draft: &Draft, domain: String) -> Proof {
    let (settings, vendor) = (&ctx.app.settings, &draft.vendor);
    // A domain that is in use unwatched was connected by the operator, to the installation's own distribution.
    let is_operators = draft.requested.watch.is_none() && vendor.domain.as_ref() == Some(&domain);
    let target = settings.vendor_domain_target.as_deref().filter(|_| !is_operators);
    let target = target.or_else(|| settings.public_url.as_ref().and_then(Url::host_str));
    let mut records = vec![DnsRecord::proof(vendor.vendor_id, &domain)];
    records.extend(target.map(|host| DnsRecord::cname(domain.clone(), host.to_owned())));
    let status = if vendor.has_proven(&domain) { ProofStatus::Verified } else { ProofStatus::AwaitingProof };
    Proof { name: domain, status, records }
}

/// People paste the address from their browser.
fn parse(ctx: &Ctx, typed: &str) -> Result<String> {
    let typed = plain(typed);
    let host = typed.split_once("://").map_or(&*typed, |(_scheme, rest)| rest).trim_end_matches(['/', '.']);
    let domain = Email::parse(&format!("any@{host}")).ok().filter(|_| !host.contains(['@', '<']));
    match domain.as_ref().map(Email::domain).filter(|domain| domain.len() <= LONGEST) {
        Some(domain) if ctx.app.settings.may_be_vendor_domain(domain) => Ok(domain.to_owned()),
        Some(_) => Err(Error::invalid("domain", "This is the installation's own address.")),
        None => Err(Error::invalid("domain", "Enter a domain with no path, such as cards.example.com.")),
    }
}
