//! Pushes through APNs, under the pass certificate. A push says nothing but that some pass has changed.

use futures::future::join_all;
use reqwest::{Certificate, Client, Identity, StatusCode};
use serde_json::{Value, json};
use url::Url;

use super::CERTIFICATE;
use super::devices::Registration;
use super::signer::Signer;
use crate::base::settings::{Env, SettingError};
use crate::features::passes::issuers::{Issuers, client, unreachable};
use crate::messaging::providers::base_url;
use crate::model::pass::{Device, Pass};
use crate::store::db::{Item, Transaction};
use crate::{Ctx, Error, Result};

const CA_FILE: &str = "APNS_CA_FILE";

pub(super) struct Pusher {
    client: Client,
    url: Url,
    topic: String,
}

impl Pusher {
    pub fn new(env: &Env, signer: &Signer) -> Result<Self, SettingError> {
        let unusable = |error| SettingError::new(CERTIFICATE, format!("cannot be used for TLS: {error}"));
        let identity = Identity::from_pem(signer.identity.as_bytes()).map_err(unusable)?;
        let mut builder = client().identity(identity).http2_prior_knowledge();
        if let Some(path) = env.get(CA_FILE) {
            let pem = std::fs::read(path).map_err(|error| SettingError::new(CA_FILE, error))?;
            let roots =
                Certificate::from_pem_bundle(&pem).map_err(|error| SettingError::new(CA_FILE, error))?;
            builder = builder.no_proxy().tls_certs_only(roots);
        }
        Ok(Self {
            client: builder.build().map_err(unusable)?,
            url: base_url(env, "APNS_BASE_URL", "https://api.push.apple.com")?,
            topic: signer.pass_type.clone(),
        })
    }

    /// Says whether the device can still be reached.
    async fn push(&self, device: &Device) -> Result<bool> {
        let url = self.url.join(&format!("/3/device/{}", device.push_token)).map_err(Error::internal)?;
        let request = self.client.post(url).header("apns-topic", &self.topic).json(&json!({}));
        let reply = request.send().await.map_err(|error| unreachable("APNs", error))?;
        let (status, body) = (reply.status(), reply.json::<Value>().await.unwrap_or_default());
        match (status, body.get("reason").and_then(Value::as_str).unwrap_or_default()) {
            (StatusCode::OK, _) => Ok(true),
            (StatusCode::GONE, _) | (_, "BadDeviceToken" | "DeviceTokenNotForTopic") => Ok(false),
            (_, reason) => Err(Error::Unavailable { cause: format!("APNs: {status} {reason}") }),
        }
    }
}

/// Forgets the devices that are gone. The caller saves the pass in `tx`.
pub(in crate::features::passes) async fn tell_devices(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    pass: &mut Pass,
) -> Result<()> {
    let issuers = Issuers::of(ctx);
    if pass.devices.is_empty() {
        return Ok(());
    }
    let reached = match &issuers.apple(ctx).await?.pusher {
        Some(pusher) => join_all(pass.devices.iter().map(|it| pusher.push(it)).collect::<Vec<_>>()).await,
        None => pass.devices.iter().map(|_| Ok(true)).collect(),
    };
    for (device, is_there) in std::mem::take(&mut pass.devices).into_iter().zip(reached) {
        let key = Registration::key(device.id, pass.pass_id);
        if !is_there? {
            tx.discard(&key);
            continue;
        }
        if pass.discard_at().is_some() {
            tx.overwrite(&key, &Registration::of(pass));
        }
        pass.devices.push(device);
    }
    Ok(())
}
