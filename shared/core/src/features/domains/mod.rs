//! A vendor's own domain and sender address. Asking for either reserves nothing: it takes effect only once a
//! TXT record that names this vendor is found, so nobody can block a domain that is not theirs.

mod cloudfront;
mod host;
mod probe;
mod removal;
mod sender;
mod watch;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

pub use cloudfront::CloudFront;
pub use host::{DomainRequest, remove_domain, request_domain, require_served, verify_domain};
pub(crate) use removal::{RemoveTenant, release_all};
pub use sender::{SenderRequest, remove_sender, request_sender, verify_sender};
pub(crate) use watch::CheckDomain;
use watch::Watch;

use crate::access::scope::{OwnerScope, count_try};
use crate::base::ids::VendorId;
use crate::base::input::Email;
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Revision, Stored, Transaction, commit_with, revision_of};
use crate::store::keys::vendor_partition;
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result, Timestamp};

/// SES takes one call a second from the whole installation.
const CHECKS: Limit = Limit::hourly(60);

/// What the owner last asked for, proven or not.
#[derive(Default, Serialize, Deserialize)]
struct Requested {
    domain: Option<String>,
    sender: Option<Email>,
    #[serde(default)]
    watch: Option<Watch>,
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
    /// How far `domain` has come toward serving the vendor's pages.
    #[schema(required)]
    pub connection: Option<DomainConnection>,
    /// The domain that links use. It differs from `domain` until that is connected.
    #[schema(required)]
    pub domain_in_use: Option<String>,
    #[schema(required)]
    pub sender: Option<Proof>,
}

#[derive(Serialize, ToSchema)]
pub struct DomainConnection {
    step: DomainStep,
    /// Whether checks go on by themselves. They end after a week without progress, and verifying starts them again.
    checking: bool,
    #[schema(required)]
    checked_at: Option<Timestamp>,
}

#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum DomainStep {
    /// The TXT record has not been seen.
    AwaitingProof,
    /// The domain is proven, and does not lead to the installation.
    AwaitingDns,
    AwaitingCertificate,
    /// Another CloudFront distribution has the domain.
    UsedElsewhere,
    /// CloudFront refuses for a reason that only the operator can mend.
    NeedsOperator,
    /// The vendor's pages answer there, and links use it.
    Connected,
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
        Self::of(ctx, Stored::clone(&scope.vendor)).await
    }

    async fn of(ctx: &Ctx, vendor: Stored<Vendor>) -> Result<Self> {
        let key = Key::new(Table::Data, vendor_partition(vendor.vendor_id), "DOMAINS");
        Ok(Self { requested: ctx.db().get_or_default(&key).await?, vendor })
    }

    /// An operator may have set a domain that the owner never asked for.
    fn domain(&self) -> Option<String> {
        self.requested
            .domain
            .iter()
            .chain(&self.vendor.domain)
            .chain(&self.vendor.next_domain)
            .next()
            .cloned()
    }

    fn step(&self, domain: &str) -> DomainStep {
        if self.vendor.domain.as_deref() == Some(domain) {
            DomainStep::Connected
        } else if self.vendor.has_proven(domain) {
            self.requested.watch.as_ref().and_then(|watch| watch.obstacle).unwrap_or(DomainStep::AwaitingDns)
        } else {
            DomainStep::AwaitingProof
        }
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
        let watch = self.requested.watch.as_ref();
        Ok(Domains {
            revision: revision_of(&self.vendor)?,
            domain: self.domain().map(|domain| host::proof(ctx, self, domain)),
            connection: self.domain().map(|domain| DomainConnection {
                step: self.step(&domain),
                checking: watch.is_some_and(|watch| !watch.is_over),
                checked_at: watch.and_then(|watch| watch.checked_at),
            }),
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
        ctx.app.dns().ok_or(refusal("dns_off", "The demo does not look up DNS records."))?;
        count_try(ctx, scope, "domain_checks", CHECKS).await?;
        let vendor = scope.vendor.vendor_id;
        let message = "The TXT record was not found. A new record can take an hour to be seen.";
        Some(Self::at(ctx, vendor, domain).await?)
            .filter(|published| published.names(vendor))
            .ok_or(refusal("proof_not_found", message))
    }

    async fn at(ctx: &Ctx, vendor: VendorId, domain: &str) -> Result<Self> {
        let dns = ctx.app.dns().ok_or_else(|| Error::internal("this function looks up no names"))?;
        Ok(Self { domain: domain.to_owned(), texts: dns.txt(&DnsRecord::proof(vendor, domain).name).await? })
    }

    fn names(&self, vendor: VendorId) -> bool {
        let wanted = DnsRecord::proof(vendor, &self.domain).value;
        // Some DNS hosts keep the quotes that people paste.
        self.texts.iter().any(|text| text.trim().trim_matches('"').eq_ignore_ascii_case(&wanted))
    }
}
