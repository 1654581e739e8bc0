//! The operator's service account, which signs save links and is exchanged for access tokens.

use std::time::Duration;

use aws_lc_rs::rsa::KeyPair;
use data_encoding::BASE64URL_NOPAD;
use reqwest::Client;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::Mutex;
use url::Url;

use crate::base::settings::{Env, SettingError};
use crate::features::passes::issuers::unreachable;
use crate::features::passes::keys;
use crate::messaging::providers::base_url;
use crate::{Error, Result, Timestamp};

pub(super) const SETTING: &str = "GOOGLE_WALLET_SERVICE_ACCOUNT";
const SCOPE: &str = "https://www.googleapis.com/auth/wallet_object.issuer";
/// Google's last an hour.
const TOKEN_KEPT: Duration = Duration::from_mins(50);

pub(super) struct Account {
    pub email: String,
    pub token_url: Url,
    key: KeyPair,
    token: Mutex<Option<(String, Timestamp)>>,
}

#[derive(Deserialize)]
struct KeyFile {
    client_email: String,
    private_key: String,
    token_uri: Option<String>,
}

impl Account {
    pub fn read(text: &str) -> Result<Self, SettingError> {
        let refused = |problem| SettingError::new(SETTING, problem);
        let KeyFile { client_email, private_key, token_uri } =
            serde_json::from_str(text).map_err(|_| refused("expected a service account's JSON key file"))?;
        let address = Env::new(move |_| token_uri.clone());
        Ok(Self {
            email: client_email,
            token_url: base_url(&address, SETTING, "https://oauth2.googleapis.com/token")?,
            key: keys::private_key(&private_key).map_err(refused)?.0,
            token: Mutex::default(),
        })
    }

    pub fn jwt(&self, claims: &Value) -> Result<String> {
        let part = |value: &Value| BASE64URL_NOPAD.encode(value.to_string().as_bytes());
        let signed = format!("{}.{}", part(&json!({"alg": "RS256", "typ": "JWT"})), part(claims));
        Ok(format!("{signed}.{}", BASE64URL_NOPAD.encode(&keys::sign(&self.key, signed.as_bytes())?)))
    }

    pub async fn token(&self, client: &Client, now: Timestamp) -> Result<String> {
        if let Some((token, _)) = self.token.lock().await.as_ref().filter(|(_, until)| now < *until) {
            return Ok(token.clone());
        }
        let claims = json!({
            "iss": self.email, "scope": SCOPE, "aud": self.token_url.as_str(),
            "iat": now.seconds(), "exp": (now + TOKEN_KEPT).seconds(),
        });
        let form = [
            ("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),
            ("assertion", &self.jwt(&claims)?),
        ];
        let reply = client.post(self.token_url.clone()).form(&form).send().await;
        let reply = reply.map_err(|error| unreachable("Google's sign-in", error))?;
        let (status, body) = (reply.status(), reply.json::<Value>().await.unwrap_or_default());
        let text = |name| body.get(name).and_then(Value::as_str);
        let cause = || format!("Google's sign-in: {status} {}", text("error").unwrap_or_default());
        let token = text("access_token").ok_or_else(|| Error::Unavailable { cause: cause() })?;
        *self.token.lock().await = Some((token.to_owned(), now + TOKEN_KEPT));
        Ok(token.to_owned())
    }

    pub async fn forget_token(&self) {
        *self.token.lock().await = None;
    }
}
