//! CloudFront's distribution tenants, as its API reference describes them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use serde_json::Value;
use tokio::net::TcpListener;

use crate::support::botocore;

#[derive(Clone, Debug)]
pub struct Tenant {
    id: String,
    name: String,
    version: u32,
    pub is_enabled: bool,
    pub is_deployed: bool,
    pub certificate_status: &'static str,
    pub certificate_in_use: Option<String>,
}

#[derive(Default)]
pub struct Account {
    /// By domain.
    pub tenants: BTreeMap<String, Tenant>,
    /// The status and code that creating a tenant meets.
    pub refusal: Option<(u16, &'static str)>,
    pub exchanges: Vec<Value>,
}

pub struct CloudFront {
    pub url: String,
    account: Arc<Mutex<Account>>,
}

impl CloudFront {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let this =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), account: Arc::default() };
        let account = Arc::clone(&this.account);
        let answer = async move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
            let mut account = account.lock().unwrap();
            let if_match = headers.get("if-match").map_or("", |etag| etag.to_str().unwrap());
            let (reply, version) =
                account.answer(&method, uri.path(), if_match, str::from_utf8(&body).unwrap());
            account.exchanges.push(botocore::exchange(&format!("{method} {uri}"), &headers, &body, &reply));
            (StatusCode::from_u16(reply.0).unwrap(), [("etag", format!("E{version}"))], reply.1)
        };
        tokio::spawn(axum::serve(listener, axum::Router::new().fallback(answer)).into_future());
        this
    }

    pub fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap()
    }

    /// Finishes the changes under way, and gives every certificate this status.
    pub fn settle(&self, certificate_status: &'static str) {
        for tenant in self.account().tenants.values_mut() {
            (tenant.is_deployed, tenant.certificate_status) = (true, certificate_status);
        }
    }
}

fn inside(xml: &str, element: &str) -> Option<String> {
    Some(xml.split_once(&format!("<{element}>"))?.1.split_once('<')?.0.to_owned())
}

fn error(status: u16, code: &str) -> ((u16, String), u32) {
    (
        (
            status,
            format!("<ErrorResponse><Error><Type>Sender</Type><Code>{code}</Code></Error></ErrorResponse>"),
        ),
        0,
    )
}

impl Account {
    /// The reply, and the tenant's version.
    fn answer(&mut self, method: &Method, path: &str, if_match: &str, body: &str) -> ((u16, String), u32) {
        if method == Method::POST {
            return self.create(body);
        }
        let identifier = path.rsplit('/').next().unwrap();
        let is_it =
            |tenant: &Tenant| tenant.id == identifier || (method == Method::GET && tenant.name == identifier);
        let Some((domain, tenant)) = self.tenants.iter_mut().find(|(_, tenant)| is_it(tenant)) else {
            return error(404, "EntityNotFound");
        };
        match method.as_str() {
            "GET" if path.contains("/managed-certificate/") => ((200, tenant.certificate()), 0),
            "GET" => tenant.reply(200, domain),
            _ if if_match != format!("E{}", tenant.version) => error(412, "PreconditionFailed"),
            "PUT" => {
                (tenant.is_enabled, tenant.is_deployed) = (inside(body, "Enabled").unwrap() == "true", false);
                (tenant.certificate_in_use, tenant.version) = (inside(body, "Arn"), tenant.version + 1);
                tenant.reply(200, domain)
            }
            _ if tenant.is_enabled || !tenant.is_deployed => error(409, "ResourceNotDisabled"),
            _ => {
                let domain = domain.clone();
                self.tenants.remove(&domain);
                ((204, String::new()), 0)
            }
        }
    }

    fn create(&mut self, body: &str) -> ((u16, String), u32) {
        let domain = inside(body, "Domain").unwrap();
        let taken = self.tenants.contains_key(&domain).then_some((409, "CNAMEAlreadyExists"));
        if let Some((status, code)) = self.refusal.or(taken) {
            return error(status, code);
        }
        let tenant = Tenant {
            id: format!("dt_{}", self.exchanges.len()),
            name: inside(body, "Name").unwrap(),
            version: 1,
            is_enabled: inside(body, "Enabled").unwrap() == "true",
            is_deployed: false,
            certificate_status: "pending-validation",
            certificate_in_use: None,
        };
        self.tenants.insert(domain.clone(), tenant.clone());
        tenant.reply(201, &domain)
    }
}

impl Tenant {
    pub fn certificate_arn(&self) -> String {
        format!("arn:aws:acm:us-east-1:123456789012:certificate/{}", self.id)
    }

    fn certificate(&self) -> String {
        format!(
            "<ManagedCertificateDetails><CertificateArn>{}</CertificateArn>\
            <CertificateStatus>{}</CertificateStatus></ManagedCertificateDetails>",
            self.certificate_arn(),
            self.certificate_status
        )
    }

    fn reply(&self, status: u16, domain: &str) -> ((u16, String), u32) {
        let Self { id, name, is_enabled, .. } = self;
        let deployment = if self.is_deployed { "Deployed" } else { "InProgress" };
        let (domain_status, customizations) = match &self.certificate_in_use {
            Some(arn) => (
                "active",
                format!("<Customizations><Certificate><Arn>{arn}</Arn></Certificate></Customizations>"),
            ),
            None => ("inactive", String::new()),
        };
        let xml = format!(
            r#"<?xml version="1.0"?>
            <DistributionTenant xmlns="http://cloudfront.amazonaws.com/doc/2020-05-31/">
              <Id>{id}</Id><Name>{name}</Name>{customizations}<Enabled>{is_enabled}</Enabled><Status>{deployment}</Status>
              <Domains><member><Domain>{domain}</Domain><Status>{domain_status}</Status></member></Domains>
            </DistributionTenant>"#
        );
        ((status, xml), self.version)
    }
}
