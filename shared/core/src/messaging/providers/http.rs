//! One POST to a provider's JSON API.

use std::sync::OnceLock;
use std::time::Duration;

use reqwest::{Client, RequestBuilder, redirect, retry};
use serde_json::Value;
use url::Url;

use super::kind_by_status;
use crate::messaging::sender::{FailureKind, SendFailure};

/// A connection that sat through a Lambda freeze may be dead, and a send gets no second try.
const KEPT_IDLE: Duration = Duration::from_secs(10);

pub(super) struct Endpoint {
    provider: &'static str,
    url: Url,
    /// Made by the first send, since it reads every certificate on the machine.
    client: OnceLock<Option<Client>>,
}

/// Where a provider's replies hold an error code, and which codes concern only the recipient.
pub(super) struct ErrorCodes {
    pub pointers: &'static [&'static str],
    pub of_recipient: &'static [u64],
}

impl Endpoint {
    pub fn new(provider: &'static str, mut url: Url, path: &[&str]) -> Self {
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(path);
        }
        Self { provider, url, client: OnceLock::new() }
    }

    pub async fn post(
        &self,
        errors: &ErrorCodes,
        fill: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<(), SendFailure> {
        let failure = |kind: FailureKind, what: &str| kind.because(format!("{}: {what}", self.provider));
        let client =
            self.client().ok_or_else(|| failure(FailureKind::Provider, "TLS could not be set up"))?;
        let response = fill(client.post(self.url.clone())).send().await.map_err(|error| {
            if error.is_connect() || error.is_builder() {
                failure(FailureKind::Provider, "could not connect")
            } else {
                failure(FailureKind::NoAnswer, "the connection was lost")
            }
        })?;

        let status = response.status();
        let body = response.json::<Value>().await.ok();
        let code = errors.pointers.iter().find_map(|pointer| body.as_ref()?.pointer(pointer)?.as_u64());
        let by_status = kind_by_status(status.as_u16());
        match code {
            Some(code) if errors.of_recipient.contains(&code) => {
                Err(failure(FailureKind::Recipient, &code.to_string()))
            }
            Some(code) => Err(failure(by_status, &code.to_string())),
            None if !status.is_success() => Err(failure(by_status, &format!("HTTP {}", status.as_u16()))),
            // Some web page at a mistyped address must not swallow codes.
            None if body.is_none() => Err(failure(FailureKind::NoAnswer, "the reply was not JSON")),
            None => Ok(()),
        }
    }

    fn client(&self) -> Option<&Client> {
        let build = || {
            let builder = Client::builder()
                .user_agent(concat!("regulars/", env!("CARGO_PKG_VERSION")))
                .redirect(redirect::Policy::none())
                .retry(retry::never())
                .pool_idle_timeout(KEPT_IDLE);
            let is_local = self.url.scheme() == "http";
            if is_local { builder.no_proxy().tls_certs_only([]) } else { builder }.build().ok()
        };
        self.client.get_or_init(build).as_ref()
    }
}
