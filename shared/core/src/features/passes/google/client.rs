//! Calls to the Google Wallet API, within its rate limit.

use std::time::Duration;

use aws_config::SdkConfig;
use reqwest::{Client, Method, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::Url;
use uuid::Uuid;

use super::account::{Account, SETTING};
use crate::base::settings::{Env, SettingError, Settings};
use crate::base::tables::Table;
use crate::features::passes::issuers::{client, credential, unreachable};
use crate::messaging::providers::base_url;
use crate::store::db::{Increment, Item, Key};
use crate::{Ctx, Error, Result, Timestamp};

const ISSUER_SETTING: &str = "GOOGLE_WALLET_ISSUER_ID";
/// Google takes 20 a second. With half as many in each second of the clock, no span of a second holds more.
const CALLS_A_SECOND: u32 = 10;
const SECONDS_AHEAD: usize = 4;
const BUSY: Error = Error::RateLimited { reason: "google_wallet", retry_after_seconds: 10 };

pub(in crate::features::passes) struct Google {
    pub issuer: String,
    pub(super) account: Account,
    client: Client,
    url: Url,
}

/// Whether Google is thought to have a class or an object. A wrong guess costs one more call.
#[derive(Clone, Copy)]
pub(super) enum Expect {
    Absent,
    There,
    /// If it is not there, it is not wanted.
    ThereOrNever,
}

impl Google {
    pub async fn load(
        settings: &Settings,
        env: &Env,
        aws: &SdkConfig,
        is_demo: bool,
    ) -> Result<Option<Self>, SettingError> {
        let (issuer, account) =
            match (settings.google_wallet_issuer.clone(), credential(SETTING, env, aws).await?) {
                (None, None) => return Ok(None),
                (Some(_), None) => return Err(SettingError::new(SETTING, "is not set")),
                (Some(issuer), Some(file)) if issuer.bytes().all(|byte| byte.is_ascii_digit()) => {
                    (issuer, Account::read(&file)?)
                }
                (_, Some(_)) => {
                    return Err(SettingError::new(ISSUER_SETTING, "expected the issuer's number"));
                }
            };
        let url = base_url(env, "GOOGLE_WALLET_BASE_URL", "https://walletobjects.googleapis.com")?;
        // Only an address on this machine may be plain HTTP.
        let is_local = url.scheme() == "http" && account.token_url.scheme() == "http";
        if is_demo && !is_local {
            return Err(SettingError::new(
                ISSUER_SETTING,
                "the demo makes no call to Google; leave it unset",
            ));
        }
        let client = if is_local { client().no_proxy().tls_certs_only([]) } else { client() }.build();
        Ok(Some(Self {
            issuer,
            account,
            client: client.map_err(|error| SettingError::new(SETTING, error))?,
            url,
        }))
    }

    pub fn id(&self, suffix: Uuid) -> String {
        format!("{}.{suffix}", self.issuer)
    }

    /// Reads one class, if there is any.
    pub async fn try_access(&self, now: Timestamp) -> Result<()> {
        let path = format!("loyaltyClass?issuerId={}&maxResults=1", self.issuer);
        self.call(Method::GET, &path, None, None, now).await.map(drop)
    }

    /// Replaces the whole of it, so that what `body` leaves out is gone.
    pub(super) async fn write(&self, ctx: &Ctx, kind: &str, body: &Value, expect: Expect) -> Result<()> {
        let own = format!("{kind}/{}", body.get("id").and_then(Value::as_str).unwrap_or_default());
        let (insert, update) = ((Method::POST, kind), (Method::PUT, own.as_str()));
        let (first, wrong_guess, second) = match expect {
            Expect::Absent => (insert, StatusCode::CONFLICT, Some(update)),
            Expect::There => (update, StatusCode::NOT_FOUND, Some(insert)),
            Expect::ThereOrNever => (update, StatusCode::NOT_FOUND, None),
        };
        wait_for_turn(ctx).await?;
        let is_written = self.call(first.0, first.1, Some(body), Some(wrong_guess), ctx.now).await?;
        if let Some((method, path)) = second.filter(|_| !is_written) {
            wait_for_turn(ctx).await?;
            self.call(method, path, Some(body), None, ctx.now).await?;
        }
        Ok(())
    }

    /// False if Google answered with the refusal that was `foreseen`.
    async fn call(
        &self,
        method: Method,
        path: &str,
        body: Option<&Value>,
        foreseen: Option<StatusCode>,
        now: Timestamp,
    ) -> Result<bool> {
        let url = self.url.join(&format!("/walletobjects/v1/{path}")).map_err(Error::internal)?;
        let mut request =
            self.client.request(method, url).bearer_auth(self.account.token(&self.client, now).await?);
        if let Some(body) = body {
            request = request.json(body);
        }
        let reply = request.send().await.map_err(|error| unreachable("Google Wallet", error))?;
        let (status, answer) = (reply.status(), reply.json::<Value>().await.unwrap_or_default());
        if status.is_success() || Some(status) == foreseen {
            return Ok(status.is_success());
        }
        match status {
            StatusCode::TOO_MANY_REQUESTS => return Err(BUSY),
            StatusCode::UNAUTHORIZED => self.account.forget_token().await,
            _ => {}
        }
        // Its message may quote the request, and so a pass's keys.
        let reason =
            ["/error/errors/0/reason", "/error/status"].iter().find_map(|at| answer.pointer(at)?.as_str());
        Err(Error::Unavailable { cause: format!("Google Wallet: {status} {}", reason.unwrap_or_default()) })
    }
}

/// The calls of all processes in one second.
#[derive(Serialize, Deserialize)]
struct Turns {}

impl Item for Turns {
    const KIND: &'static str = "google_wallet_turns";
}

async fn wait_for_turn(ctx: &Ctx) -> Result<()> {
    let started = tokio::time::Instant::now();
    for second in (ctx.now.seconds()..).take(SECONDS_AHEAD) {
        let key = Key::<Turns>::new(Table::Guards, format!("GOOGLE_WALLET#{second}"), "TURNS");
        let create_until = Some(ctx.now + Duration::from_mins(1));
        let turn = Increment { field: "calls", by: 1, while_below: Some(CALLS_A_SECOND), create_until };
        if ctx.db().increment(&key, turn).await?.applied {
            let wait = u64::try_from(second * 1000 - ctx.now.millis()).unwrap_or(0);
            tokio::time::sleep_until(started + Duration::from_millis(wait)).await;
            return Ok(());
        }
    }
    Err(BUSY)
}
