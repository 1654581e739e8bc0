//! The calls to one provider: discovery, the token endpoint and its keys.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use data_encoding::BASE64URL_NOPAD;
use reqwest::{RequestBuilder, redirect};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use url::Url;

use super::attempt::{Attempt, expired};
use super::id_token::{self, Expected, Keys, Vouched};
use crate::model::linked_account::OutsideProvider;
use crate::{Ctx, Error, Result, Timestamp};

/// Three calls in a row must fit into one request's time.
const PATIENCE: Duration = Duration::from_secs(7);
const DISCOVERY_KEPT: Duration = Duration::from_hours(1);

pub(super) struct Client {
    pub provider: OutsideProvider,
    pub redirect_uri: String,
    issuer: Url,
    id: String,
    secret: String,
    discovered: Mutex<Option<(Timestamp, Discovery)>>,
    /// Made by the first call, since it reads every certificate on the machine.
    http: OnceLock<Option<reqwest::Client>>,
}

#[derive(Clone, Deserialize)]
struct Discovery {
    issuer: String,
    authorization_endpoint: String,
    token_endpoint: String,
    jwks_uri: String,
}

#[derive(Deserialize)]
struct TokenReply {
    id_token: Option<String>,
    error: Option<String>,
}

/// Plain HTTP is for a provider on this machine, as in tests.
pub(super) fn is_secure(url: &Url) -> bool {
    let is_local = matches!(url.host_str(), Some("localhost" | "127.0.0.1"));
    url.scheme() == "https" || (url.scheme() == "http" && is_local)
}

impl Client {
    pub fn new(
        provider: OutsideProvider,
        issuer: Url,
        id: String,
        secret: String,
        redirect_uri: String,
    ) -> Self {
        Self {
            provider,
            redirect_uri,
            issuer,
            id,
            secret,
            discovered: Mutex::default(),
            http: OnceLock::new(),
        }
    }

    pub async fn authorization_url(&self, ctx: &Ctx, attempt: &Attempt) -> Result<String> {
        let mut url = self.endpoint(&self.discover(ctx).await?.authorization_endpoint)?;
        let challenge = BASE64URL_NOPAD.encode(&Sha256::digest(attempt.verifier.as_bytes()));
        url.query_pairs_mut().extend_pairs([
            ("response_type", "code"),
            ("client_id", self.id.as_str()),
            ("redirect_uri", self.redirect_uri.as_str()),
            ("scope", "openid email"),
            ("state", attempt.state.as_str()),
            ("nonce", attempt.nonce.as_str()),
            ("code_challenge", challenge.as_str()),
            ("code_challenge_method", "S256"),
            // Many owners have a private account beside the shop's.
            ("prompt", "select_account"),
        ]);
        Ok(url.into())
    }

    /// The keys are fetched each time. Owners sign in seldom, and a provider may change its keys at any moment.
    pub async fn redeem(&self, ctx: &Ctx, code: &str, attempt: &Attempt) -> Result<Vouched> {
        let discovery = self.discover(ctx).await?;
        let request = self.http()?.post(self.endpoint(&discovery.token_endpoint)?).form(&[
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", self.redirect_uri.as_str()),
            ("code_verifier", attempt.verifier.as_str()),
            ("client_id", self.id.as_str()),
            ("client_secret", self.secret.as_str()),
        ]);
        let token = match self.call("token endpoint", request).await? {
            TokenReply { id_token: Some(token), .. } => token,
            TokenReply { error: Some(error), .. } if error == "invalid_grant" => return Err(expired("code")),
            // Most likely `invalid_client`: the secret is wrong, or has run out.
            TokenReply { error, .. } => {
                return Err(self.failure(&format!("its token endpoint gave no ID token, but {error:?}")));
            }
        };
        let keys: Keys = self.call("keys", self.http()?.get(self.endpoint(&discovery.jwks_uri)?)).await?;
        let expected = Expected {
            provider: self.provider,
            issuer: &discovery.issuer,
            client_id: &self.id,
            nonce: &attempt.nonce,
            now: ctx.now,
        };
        id_token::verify(&token, &keys, &expected)
            .map_err(|problem| self.failure(&format!("its ID token {problem}")))
    }

    async fn discover(&self, ctx: &Ctx) -> Result<Discovery> {
        let kept = self.discovered().clone().filter(|(at, _)| ctx.now < *at + DISCOVERY_KEPT);
        if let Some((_, discovery)) = kept {
            return Ok(discovery);
        }
        let issuer = self.issuer.as_str().trim_end_matches('/');
        let request = self.http()?.get(format!("{issuer}/.well-known/openid-configuration"));
        let discovery: Discovery = self.call("discovery document", request).await?;
        let is_the_issuer = match self.provider {
            OutsideProvider::Google => discovery.issuer.trim_end_matches('/') == issuer,
            // Asked for `common` or a tenant's name, it answers with `{tenantid}` or the tenant's id in the path.
            OutsideProvider::Microsoft => self.endpoint(&discovery.issuer)?.origin() == self.issuer.origin(),
        };
        if !is_the_issuer {
            return Err(self.failure("its discovery document names another issuer"));
        }
        *self.discovered() = Some((ctx.now, discovery.clone()));
        Ok(discovery)
    }

    fn discovered(&self) -> MutexGuard<'_, Option<(Timestamp, Discovery)>> {
        self.discovered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn endpoint(&self, address: &str) -> Result<Url> {
        let url =
            Url::parse(address).ok().filter(|url| is_secure(url) && url.scheme() == self.issuer.scheme());
        url.ok_or_else(|| self.failure("its discovery document has an address that is not HTTPS"))
    }

    async fn call<T: DeserializeOwned>(&self, what: &str, request: RequestBuilder) -> Result<T> {
        let reply = request.send().await.map_err(|_| self.failure(&format!("its {what} was not reached")))?;
        let status = reply.status();
        reply
            .json()
            .await
            .map_err(|_| self.failure(&format!("its {what} could not be read, with status {status}")))
    }

    fn http(&self) -> Result<&reqwest::Client> {
        let build = || {
            // A connection that sat through a Lambda freeze may be dead, and a code gets no second try.
            let builder = reqwest::Client::builder()
                .timeout(PATIENCE)
                .redirect(redirect::Policy::none())
                .pool_max_idle_per_host(0);
            let is_local = self.issuer.scheme() == "http";
            if is_local { builder.no_proxy().tls_certs_only([]) } else { builder }.build().ok()
        };
        self.http.get_or_init(build).as_ref().ok_or_else(|| self.failure("TLS could not be set up"))
    }

    /// Only the operator or the provider can mend these, so the cause goes to the log.
    fn failure(&self, what: &str) -> Error {
        Error::Unavailable { cause: format!("{}: {what}", self.provider.as_str()) }
    }
}
