//! The host that a vendor's pages are served on.

use serde::Deserialize;
use url::Url;
use utoipa::ToSchema;

use super::{DnsRecord, Domains, Draft, Proof, ProofStatus, Published};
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
    draft.requested.domain = Some(parse(ctx, &request.domain)?);
    let tx = draft.transaction(ctx, scope, "domain.request");
    draft.save(ctx, tx).await
}

pub async fn verify_domain(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let domain = draft.domain().ok_or_else(|| Error::invalid("domain", "Enter a domain first."))?;
    let published = Published::proving(ctx, scope, "domain", &domain).await?;
    let mut tx = draft.transaction(ctx, scope, "domain.verify");
    if draft.vendor.domain.as_ref() != Some(&domain) {
        release(&mut tx, &mut draft.vendor);
        claim(ctx, &mut tx, &draft.vendor, &published).await?;
        draft.vendor.domain = Some(domain);
    }
    draft.save(ctx, tx).await
}

pub async fn remove_domain(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let mut tx = draft.transaction(ctx, scope, "domain.remove");
    release(&mut tx, &mut draft.vendor);
    draft.requested.domain = None;
    draft.save(ctx, tx).await
}

/// Domains change hands, so an earlier holder keeps one only while its own proof still stands.
async fn claim(ctx: &Ctx, tx: &mut Transaction<'_>, vendor: &Vendor, published: &Published) -> Result<()> {
    let address = Address::Domain(published.domain.clone());
    let Some(mut claim) = ctx.db().get(&address.key()).await? else {
        tx.create(&address.key(), &VendorClaim { vendor_id: vendor.vendor_id });
        return Ok(());
    };
    let holder = ctx.db().get(&Vendor::key(claim.vendor_id)).await?;
    if let Some(mut holder) = holder.filter(|holder| address.names(holder)) {
        if published.names(holder.vendor_id) {
            let message = "Another business uses this domain. Remove its TXT record, then check again.";
            return Err(Error::conflict("domain", message));
        }
        holder.domain = None;
        tx.save(&holder);
    }
    claim.vendor_id = vendor.vendor_id;
    tx.save(&claim);
    Ok(())
}

fn release(tx: &mut Transaction, vendor: &mut Vendor) {
    if let Some(domain) = vendor.domain.take() {
        tx.discard(&Address::Domain(domain).key());
    }
}

pub(super) fn proof(ctx: &Ctx, vendor: &Vendor, domain: String) -> Proof {
    let mut records = vec![DnsRecord::proof(vendor.vendor_id, &domain)];
    let installation = ctx.app.settings.public_url.as_ref().and_then(Url::host_str);
    records.extend(installation.map(|host| DnsRecord::cname(domain.clone(), host.to_owned())));
    let is_proven = vendor.domain.as_ref() == Some(&domain);
    let status = if is_proven { ProofStatus::Verified } else { ProofStatus::AwaitingProof };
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
