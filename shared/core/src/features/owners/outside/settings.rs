//! Which providers the operator has configured.

use aws_config::SdkConfig;
use url::Url;

use super::client::{Client, is_secure};
use crate::base::secrets::read_secret;
use crate::base::settings::{Env, SettingError};
use crate::model::linked_account::OutsideProvider;
use crate::{App, Error, Result};

/// With the start of their settings' names, and their usual issuers.
const KNOWN: [(OutsideProvider, &str, &str); 2] = [
    (OutsideProvider::Google, "GOOGLE", "https://accounts.google.com"),
    (OutsideProvider::Microsoft, "MICROSOFT", "https://login.microsoftonline.com/common/v2.0"),
];

#[derive(Default)]
pub struct OutsideProviders(Vec<Client>);

impl App {
    pub fn with_outside_providers(self, providers: OutsideProviders) -> Self {
        self.with_part(providers)
    }
}

impl OutsideProviders {
    /// It calls no provider, so one that is down stops no start.
    pub async fn load(env: &Env, aws: &SdkConfig) -> Result<Self, SettingError> {
        let mut clients = Vec::new();
        for (provider, prefix, usual_issuer) in KNOWN {
            let [id_name, secret_name, issuer_name] =
                ["CLIENT_ID", "CLIENT_SECRET", "ISSUER"].map(|name| format!("{prefix}_{name}"));
            let Some(id) = env.get(&id_name) else { continue };
            let needed = |name: &str| SettingError::new(name, format!("is not set, and {id_name} needs it"));
            let secret = read_secret(&secret_name, env, aws).await?.ok_or_else(|| needed(&secret_name))?;
            let root: Url = env.parse("PUBLIC_URL")?.ok_or_else(|| needed("PUBLIC_URL"))?;
            let issuer = Url::parse(&env.get(&issuer_name).unwrap_or_else(|| usual_issuer.to_owned()));
            let issuer = issuer.ok().filter(is_secure).ok_or_else(|| {
                SettingError::new(&issuer_name, format!("expected an address like {usual_issuer}"))
            })?;
            // Each provider has its own, so that one's answer cannot be taken for the other's.
            let redirect_uri = format!("{root}owner/login/with/{}", provider.as_str());
            clients.push(Client::new(provider, issuer, id, secret.trim().to_owned(), redirect_uri));
        }
        Ok(Self(clients))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Client> {
        self.0.iter()
    }

    pub(super) fn get(&self, provider: OutsideProvider) -> Result<&Client> {
        self.all().find(|client| client.provider == provider).ok_or(Error::NotFound("sign-in provider"))
    }
}
