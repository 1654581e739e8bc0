//! The address that a vendor's email comes from. SES verifies a domain for the whole installation, so the
//! vendor's own proof is needed as well, and comes first: strangers cannot use up the account's identities.

use serde::Deserialize;
use utoipa::ToSchema;

use super::{DnsRecord, Domains, Draft, Proof, ProofStatus, Published};
use crate::access::scope::{InPerson, OwnerScope};
use crate::base::input::Email;
use crate::model::vendor::{SenderIdentity, Vendor};
use crate::store::db::Revision;
use crate::{Ctx, Error, Result};

#[derive(Deserialize, ToSchema)]
pub struct SenderRequest {
    pub revision: Revision,
    /// Such as `hello@example.com`.
    pub address: String,
}

pub async fn request_sender(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    request: &SenderRequest,
) -> Result<Domains> {
    scope.vendor.require_revision(&request.revision)?;
    let address = Email::parse(&request.address).map_err(|error| Error::invalid("address", error))?;
    let mut draft = Draft::open(ctx, scope).await?;
    // A proof covers the whole domain.
    let proven = draft.vendor.sender.take().filter(|sender| sender.address.domain() == address.domain());
    draft.vendor.sender = proven.map(|sender| SenderIdentity { address: address.clone(), ..sender });
    draft.requested.sender = Some(address);
    let tx = draft.transaction(ctx, scope, "sender.request");
    draft.save(ctx, tx).await
}

pub async fn verify_sender(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let address = draft.requested.sender.clone();
    let address = address.ok_or_else(|| Error::invalid("address", "Enter an address first."))?;
    Published::proving(ctx, scope, "address", address.domain()).await?;

    let provider = ctx.app.sender()?;
    let dkim = provider.create_identity(address.domain()).await?;
    let verified_at = provider.is_identity_verified(address.domain()).await?.then_some(ctx.now);
    draft.vendor.sender = Some(SenderIdentity { address, dkim, verified_at });
    let tx = draft.transaction(ctx, scope, "sender.verify");
    draft.save(ctx, tx).await
}

/// The SES identity stays, since another vendor may send from the same domain.
pub async fn remove_sender(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Domains> {
    let mut draft = Draft::open(ctx, scope).await?;
    let tx = draft.transaction(ctx, scope, "sender.remove");
    (draft.vendor.sender, draft.requested.sender) = (None, None);
    draft.save(ctx, tx).await
}

pub(super) fn proof(vendor: &Vendor, address: &Email) -> Proof {
    let mut records = vec![DnsRecord::proof(vendor.vendor_id, address.domain())];
    let dkim = vendor.sender.iter().flat_map(SenderIdentity::dns_records);
    records.extend(dkim.map(|record| DnsRecord::cname(record.name, record.value)));
    let status = match &vendor.sender {
        None => ProofStatus::AwaitingProof,
        Some(sender) if sender.verified_at.is_none() => ProofStatus::AwaitingProvider,
        Some(_) => ProofStatus::Verified,
    };
    Proof { name: address.as_str().to_owned(), status, records }
}
