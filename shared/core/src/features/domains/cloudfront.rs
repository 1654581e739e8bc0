//! On AWS each domain is a tenant of a multi-tenant CloudFront distribution, with a certificate that CloudFront
//! requests and renews. Every step reads the tenant first, so any step can be repeated.

use std::collections::HashMap;

use aws_config::SdkConfig;
use quick_xml::Reader;
use quick_xml::escape::escape;
use quick_xml::events::Event;
use reqwest::Method;

use super::DomainStep;
use crate::App;
use crate::base::aws_call::AwsService;
use crate::base::ids;
use crate::base::settings::{Env, SettingError};

const TENANTS: &str = "/2020-05-31/distribution-tenant";
const CERTIFICATES: &str = "/2020-05-31/managed-certificate";
const NAMESPACE: &str = "http://cloudfront.amazonaws.com/doc/2020-05-31/";

pub struct CloudFront {
    service: AwsService,
    distribution_id: String,
    connection_group_id: String,
}

#[derive(Default)]
pub(super) struct Given(pub Option<CloudFront>);

impl App {
    /// Only the worker makes and removes tenants.
    pub fn with_cloudfront(self, cloudfront: Option<CloudFront>) -> Self {
        self.with_part(Given(cloudfront))
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// With CloudFront's error code.
    #[error("CloudFront: {0}")]
    Refused(String),
    /// It may go through next time.
    #[error("CloudFront: {0}")]
    Passing(String),
}

struct Reply {
    etag: String,
    /// Each element's text, by its path below the root.
    texts: HashMap<String, String>,
}

impl Reply {
    fn text(&self, path: &str) -> &str {
        self.texts.get(path).map_or("", String::as_str)
    }

    fn certificate(&self) -> &str {
        self.text("Customizations/Certificate/Arn")
    }
}

impl CloudFront {
    /// `None` where something else provides certificates.
    pub fn load(env: &Env, aws: &SdkConfig) -> Result<Option<Self>, SettingError> {
        let Some(distribution_id) = env.get("VENDOR_DISTRIBUTION_ID") else { return Ok(None) };
        let connection_group_id = env.require("VENDOR_CONNECTION_GROUP_ID")?;
        Ok(Some(Self { service: AwsService::cloudfront(aws), distribution_id, connection_group_id }))
    }

    /// Takes the next step toward serving `domain`, and says what it now waits for.
    pub(super) async fn advance(&self, domain: &str) -> Result<DomainStep, Failure> {
        let Some(tenant) = self.read(TENANTS, &self.name(domain)).await? else {
            return match self.create(domain).await {
                Ok(()) => Ok(DomainStep::AwaitingCertificate),
                // CloudFront takes a domain only once its DNS leads to the connection group.
                Err(Failure::Refused(code)) if code == "InvalidArgument" => Ok(DomainStep::AwaitingDns),
                Err(Failure::Refused(code)) if code == "CNAMEAlreadyExists" => Ok(DomainStep::UsedElsewhere),
                Err(failure) => Err(failure),
            };
        };
        if tenant.text("Status") != "Deployed" {
            return Ok(DomainStep::AwaitingCertificate);
        }
        let certificate = self.read(CERTIFICATES, tenant.text("Id")).await?;
        let (status, arn) = certificate
            .as_ref()
            .map_or(("", ""), |it| (it.text("CertificateStatus"), it.text("CertificateArn")));
        let is_enabled = tenant.text("Enabled") == "true";
        match status {
            // CloudFront has done its part, so the domain's DNS is what stands in the way.
            "issued" if is_enabled && tenant.certificate() == arn => return Ok(DomainStep::AwaitingDns),
            // An issued certificate is not used until the tenant names it.
            "issued" => self.update(&tenant, domain, arn, true).await?,
            "" | "pending-validation" if is_enabled => {}
            // The certificate has failed or lapsed. A new tenant asks for a new one.
            _ => {
                self.dismantle(&tenant, domain).await?;
            }
        }
        Ok(DomainStep::AwaitingCertificate)
    }

    /// Takes the next step toward removing the domain's tenant, and says whether it is gone.
    pub(super) async fn remove(&self, domain: &str) -> Result<bool, Failure> {
        match self.read(TENANTS, &self.name(domain)).await? {
            None => Ok(true),
            Some(tenant) if tenant.text("Status") != "Deployed" => Ok(false),
            Some(tenant) => self.dismantle(&tenant, domain).await,
        }
    }

    /// A tenant can be deleted only once it is disabled everywhere.
    async fn dismantle(&self, tenant: &Reply, domain: &str) -> Result<bool, Failure> {
        if tenant.text("Enabled") == "true" {
            return self.update(tenant, domain, tenant.certificate(), false).await.map(|()| false);
        }
        let path = format!("{TENANTS}/{}", tenant.text("Id"));
        self.call(Method::DELETE, &path, &[("if-match", &tenant.etag)], String::new()).await.map(|_| true)
    }

    /// Made from the domain, so that nothing need be stored, and a tenant passes to whoever proves the domain next.
    fn name(&self, domain: &str) -> String {
        format!("regulars-{}", ids::derived(&[self.distribution_id.as_bytes(), domain.as_bytes()]))
    }

    async fn create(&self, domain: &str) -> Result<(), Failure> {
        let certificate =
            element("ValidationTokenHost", "cloudfront") + element("PrimaryDomainName", domain).as_str();
        let more = format!(
            "{}<ManagedCertificateRequest>{certificate}</ManagedCertificateRequest>",
            element("Name", &self.name(domain))
        );
        let body = self.document("CreateDistributionTenantRequest", domain, true, &more);
        self.call(Method::POST, TENANTS, &[], body).await.map(drop)
    }

    async fn update(&self, tenant: &Reply, domain: &str, arn: &str, enabled: bool) -> Result<(), Failure> {
        let more = match arn {
            "" => String::new(),
            _ => {
                format!("<Customizations><Certificate>{}</Certificate></Customizations>", element("Arn", arn))
            }
        };
        let body = self.document("UpdateDistributionTenantRequest", domain, enabled, &more);
        let path = format!("{TENANTS}/{}", tenant.text("Id"));
        self.call(Method::PUT, &path, &[("if-match", &tenant.etag)], body).await.map(drop)
    }

    fn document(&self, root: &str, domain: &str, enabled: bool, more: &str) -> String {
        format!(
            r#"<{root} xmlns="{NAMESPACE}">{}<Domains><member>{}</member></Domains>{}{more}<Enabled>{enabled}</Enabled></{root}>"#,
            element("DistributionId", &self.distribution_id),
            element("Domain", domain),
            element("ConnectionGroupId", &self.connection_group_id),
        )
    }

    async fn read(&self, collection: &str, identifier: &str) -> Result<Option<Reply>, Failure> {
        match self.call(Method::GET, &format!("{collection}/{identifier}"), &[], String::new()).await {
            Err(Failure::Refused(code)) if code == "EntityNotFound" => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    async fn call(
        &self,
        method: Method,
        path: &str,
        headers: &[(&str, &str)],
        body: String,
    ) -> Result<Reply, Failure> {
        let content_type = (!body.is_empty()).then_some(("content-type", "application/xml"));
        let headers: Vec<_> = headers.iter().copied().chain(content_type).collect();
        let response = self.service.call(method, path, &headers, body).await.map_err(Failure::Passing)?;
        let status = response.status();
        let etag = response.headers().get("etag").and_then(|etag| etag.to_str().ok());
        let etag = etag.unwrap_or_default().to_owned();
        let xml = response.text().await.map_err(|error| Failure::Passing(error.to_string()))?;
        let reply = Reply { etag, texts: texts(&xml) };
        match reply.text("Error/Code").to_owned() {
            _ if status.is_success() => Ok(reply),
            code if code.is_empty() || status.is_server_error() => Err(Failure::Passing(status.to_string())),
            // The last three mean that the tenant changed after it was read.
            code if ["Throttling", "PreconditionFailed", "EntityAlreadyExists", "ResourceNotDisabled"]
                .contains(&code.as_str()) =>
            {
                Err(Failure::Passing(code))
            }
            code => Err(Failure::Refused(code)),
        }
    }
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escape(text))
}

fn texts(xml: &str) -> HashMap<String, String> {
    let (mut reader, mut path, mut texts) = (Reader::from_str(xml), Vec::new(), HashMap::new());
    loop {
        match reader.read_event() {
            Ok(Event::Start(element)) => path.push(element.local_name().as_ref().to_owned()),
            Ok(Event::End(_)) => drop(path.pop()),
            Ok(Event::Text(text)) => {
                texts.insert(path.get(1..).unwrap_or_default().join("/"), text.trim().to_owned());
            }
            Ok(Event::Eof) | Err(_) => return texts,
            Ok(_) => {}
        }
    }
}
