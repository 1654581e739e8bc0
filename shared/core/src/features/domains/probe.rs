//! Opening a domain as a customer's browser would, to see whether the vendor's pages are there.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use reqwest::{Client, redirect};
use serde_json::Value;
use url::Url;

use crate::Ctx;
use crate::base::guard::Guard;
use crate::model::vendor::Vendor;

/// Caddy gets a certificate during the first handshake.
const PATIENCE: Duration = Duration::from_secs(20);
const LONGEST_REPLY: usize = 256 * 1024;

pub(super) async fn serves(ctx: &Ctx, domain: &str, vendor: &Vendor) -> bool {
    let reply = public_face(ctx, domain).await;
    reply.is_some_and(|it| it.get("vendor_slug").is_some_and(|slug| slug == vendor.slug.as_str()))
}

async fn public_face(ctx: &Ctx, domain: &str) -> Option<Value> {
    // The scheme and port are those that links will have.
    let mut url: Url = ctx.app.settings.public_url.as_ref()?.join("api/v1/vendors/-/public").ok()?;
    url.set_host(Some(domain)).ok()?;
    let guard = Guard { allow_loopback: ctx.app.settings.webhooks_allow_loopback };
    let checked = guard.resolve(&url, ctx.app.dns()).await.ok()?;
    // Port 0 stands for the address's own port.
    let checked: Vec<_> = checked.into_iter().map(|ip| SocketAddr::new(ip, 0)).collect();
    let client = Client::builder()
        .user_agent(concat!("regulars/", env!("CARGO_PKG_VERSION")))
        // A second look-up, a proxy or a redirect could each lead somewhere that was not checked.
        .resolve_to_addrs(domain, &checked)
        .no_proxy()
        .redirect(redirect::Policy::none())
        .timeout(PATIENCE);
    let client = if url.scheme() == "http" { client.tls_certs_only([]) } else { client };
    let mut reply = client.build().ok()?.get(url).send().await.ok()?;
    let mut body = Vec::new();
    while let Some(chunk) = reply.chunk().await.ok()?.filter(|_| body.len() < LONGEST_REPLY) {
        body.extend_from_slice(&chunk);
    }
    serde_json::from_slice(&body).ok()
}

/// Whether the domain has an address of the installation's.
pub(super) async fn leads_here(ctx: &Ctx, domain: &str) -> bool {
    let own = ctx.app.settings.public_url.as_ref().and_then(Url::host_str).unwrap_or_default();
    let (theirs, ours) = futures::join!(addresses(ctx, domain), addresses(ctx, own));
    theirs.iter().any(|ip| ours.contains(ip))
}

async fn addresses(ctx: &Ctx, name: &str) -> Vec<IpAddr> {
    match ctx.app.dns() {
        Some(dns) => dns.addresses(name).await.unwrap_or_default(),
        None => Vec::new(),
    }
}
