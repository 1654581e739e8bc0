//! One signed POST to an endpoint.

use std::net::SocketAddr;
use std::time::Duration;

use data_encoding::BASE64;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::{Client, StatusCode, redirect, retry};
use serde_json::{Value, json};
use sha2::Sha256;

use super::Notification;
use super::endpoints::{Endpoint, guard};
use crate::Ctx;
use crate::base::ids::VendorId;

pub(super) const SECRET_PREFIX: &str = "whsec_";
const PATIENCE: Duration = Duration::from_secs(10);

impl Notification {
    pub(super) fn body(&self, vendor_id: VendorId) -> Value {
        let mut data =
            json!(self.payload).get("data").and_then(Value::as_object).cloned().unwrap_or_default();
        data.extend([
            ("vendor_id".to_owned(), json!(vendor_id)),
            ("member_id".to_owned(), json!(self.member_id)),
        ]);
        json!({"type": self.payload.event_type(), "timestamp": self.at, "data": data})
    }
}

/// The receiver's status, or why there is none. The reply's body is never read.
pub(super) async fn post(
    ctx: &Ctx,
    endpoint: &Endpoint,
    vendor: VendorId,
    event: &Notification,
) -> Result<StatusCode, String> {
    let url = guard(ctx).parse(&endpoint.url).map_err(|refusal| refusal.to_string())?;
    let checked = guard(ctx).resolve(&url, ctx.app.dns()).await.map_err(|refusal| refusal.to_string())?;
    // Port 0 stands for the address's own port.
    let checked: Vec<_> = checked.into_iter().map(|ip| SocketAddr::new(ip, 0)).collect();
    let client = Client::builder()
        .user_agent(concat!("regulars/", env!("CARGO_PKG_VERSION")))
        // A second look-up, a proxy or a redirect could each lead somewhere that was not checked.
        .resolve_to_addrs(url.host_str().unwrap_or_default(), &checked)
        .no_proxy()
        .redirect(redirect::Policy::none())
        .retry(retry::never())
        .timeout(PATIENCE);
    let client = if url.scheme() == "http" { client.tls_certs_only([]) } else { client };
    let client = client.build().map_err(|_| "TLS could not be set up.")?;

    let (id, timestamp, body) =
        (event.event_id.to_string(), ctx.now.seconds(), event.body(vendor).to_string());
    let signature =
        sign(&endpoint.secret, &format!("{id}.{timestamp}.{body}")).ok_or("The secret is unusable.")?;
    let request = (client.post(url))
        .header("content-type", "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", signature);
    match request.body(body).send().await {
        Ok(reply) => Ok(reply.status()),
        Err(error) if error.is_timeout() => {
            Err(format!("No answer came within {} seconds.", PATIENCE.as_secs()))
        }
        Err(error) if error.is_connect() => {
            Err("The connection was refused, or its certificate is not valid.".into())
        }
        Err(_) => Err("The connection was lost.".into()),
    }
}

fn sign(secret: &str, message: &str) -> Option<String> {
    let key = BASE64.decode(secret.strip_prefix(SECRET_PREFIX)?.as_bytes()).ok()?;
    let mac = Hmac::<Sha256>::new_from_slice(&key).ok()?.chain_update(message).finalize();
    Some(format!("v1,{}", BASE64.encode(&mac.into_bytes())))
}
