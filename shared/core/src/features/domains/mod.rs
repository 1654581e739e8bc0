//! A vendor's own domain and sender address. Asking for either reserves nothing: it takes effect only once a
//! TXT record that names this vendor is found, so nobody can block a domain that is not theirs.

mod host;
mod sender;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

pub use host::{DomainRequest, remove_domain, request_domain, verify_domain};
pub use sender::{SenderRequest, remove_sender, request_sender, verify_sender};

use crate::access::scope::{OwnerScope, count_try};
use crate::base::ids::VendorId;
use crate::base::input::Email;
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Revision, Stored, Transaction, commit_with, revision_of};
use crate::store::keys::vendor_partition;
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result};

/// SES takes one call a second from the whole installation.
const CHECKS: Limit = Limit::hourly(60);

/// What the owner last asked for, proven or not. It is written only together with the vendor.
#[derive(Default, Serialize, Deserialize)]
struct Requested {
    domain: Option<String>,
    sender: Option<Email>,
}

impl Item for Requested {
    const KIND: &'static str = "requested_domains";
}

#[derive(Serialize, ToSchema)]
pub struct Domains {
    /// The vendor's.
    pub revision: Revision,
    #[schema(required)]
    pub domain: Option<Proof>,
    /// It differs from `domain` while a replacement awaits its proof.
    #[schema(required)]
    pub domain_in_use: Option<String>,
    #[schema(required)]
    pub sender: Option<Proof>,
}

#[derive(Serialize, ToSchema)]
pub struct Proof {
    /// The domain, or the email address.
    pub name: String,
    pub status: ProofStatus,
    /// To add at the domain's DNS host, and to leave there.
    pub records: Vec<DnsRecord>,
}

#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ProofStatus {
    /// The TXT record has not been seen.
    AwaitingProof,
    /// The sender's domain is proven, and SES has yet to find its CNAME records.
    AwaitingProvider,
    Verified,
}

#[derive(Serialize, ToSchema)]
pub struct DnsRecord {
    #[serde(rename = "type")]
    pub record_type: DnsRecordType,
    pub name: String,
    pub value: String,
}

#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum DnsRecordType {
    Txt,
    Cname,
}

impl DnsRecord {
    /// It has a name of its own, since a name with a CNAME can hold nothing else.
    fn proof(vendor: VendorId, domain: &str) -> Self {
        let (name, value) = (format!("_regulars.{domain}"), format!("regulars-vendor={vendor}"));
        Self { record_type: DnsRecordType::Txt, name, value }
    }

    fn cname(name: String, value: String) -> Self {
        Self { record_type: DnsRecordType::Cname, name, value }
    }
}

pub async fn view(ctx: &Ctx, scope: &OwnerScope) -> Result<Domains> {
    Draft::open(ctx, scope).await?.view(ctx)
}

struct Draft {
    vendor: Stored<Vendor>,
    requested: Stored<Requested>,
}

impl Draft {
    async fn open(ctx: &Ctx, scope: &OwnerScope) -> Result<Self> {
        let key = Key::new(Table::Data, vendor_partition(scope.vendor.vendor_id), "DOMAINS");
        Ok(Self { vendor: Stored::clone(&scope.vendor), requested: ctx.db().get_or_default(&key).await? })
    }

    /// An operator may have set a domain that the owner never asked for.
    fn domain(&self) -> Option<String> {
        self.requested.domain.clone().or_else(|| self.vendor.domain.clone())
    }

    fn transaction<'a>(&self, ctx: &'a Ctx, scope: &OwnerScope, action: &str) -> Transaction<'a> {
        let sender_domain = self.requested.sender.as_ref().map(Email::domain);
        scope.transaction(ctx, action, json!({"domain": self.domain(), "sender_domain": sender_domain}))
    }

    async fn save(mut self, ctx: &Ctx, mut tx: Transaction<'_>) -> Result<Domains> {
        tx.save(&self.requested);
        commit_with(tx, &mut self.vendor).await?;
        self.view(ctx)
    }

    fn view(&self, ctx: &Ctx) -> Result<Domains> {
        Ok(Domains {
            revision: revision_of(&self.vendor)?,
            domain: self.domain().map(|domain| host::proof(ctx, &self.vendor, domain)),
            domain_in_use: self.vendor.domain.clone(),
            sender: self.requested.sender.as_ref().map(|address| sender::proof(&self.vendor, address)),
        })
    }
}

/// The TXT records at a domain's proof name.
struct Published {
    domain: String,
    texts: Vec<String>,
}

impl Published {
    /// Refuses, naming `field`, unless they prove the domain to be the caller's.
    async fn proving(ctx: &Ctx, scope: &OwnerScope, field: &'static str, domain: &str) -> Result<Self> {
        let refusal = |reason, message| Error::AgainstPolicy { field, reason, message };
        let dns = ctx.app.dns().ok_or(refusal("dns_off", "The demo does not look up DNS records."))?;
        count_try(ctx, scope, "domain_checks", CHECKS).await?;
        let vendor = scope.vendor.vendor_id;
        let texts = dns.txt(&DnsRecord::proof(vendor, domain).name).await?;
        let message = "The TXT record was not found. A new record can take an hour to be seen.";
        Some(Self { domain: domain.to_owned(), texts })
            .filter(|published| published.names(vendor))
            .ok_or(refusal("proof_not_found", message))
    }

    fn names(&self, vendor: VendorId) -> bool {
        let wanted = DnsRecord::proof(vendor, &self.domain).value;
        // Some DNS hosts keep the quotes that people paste.
        self.texts.iter().any(|text| text.trim().trim_matches('"').eq_ignore_ascii_case(&wanted))
    }
}
