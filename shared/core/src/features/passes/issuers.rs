//! The operator's credentials for Apple and Google. They are read at first use, so that the worker, which also sends
//! sign-in codes, neither waits for them nor stops for a bad one.

use std::sync::Arc;
use std::time::Duration;

use aws_config::SdkConfig;
use reqwest::{Client, ClientBuilder, redirect, retry};
use tokio::sync::OnceCell;

use super::apple::Apple;
use super::google::Google;
use crate::base::settings::{Env, SettingError, Settings};
use crate::messaging::providers::secret;
use crate::{App, Ctx, Error, Result};

/// As Google suggests.
const TIME_LIMIT: Duration = Duration::from_secs(10);

pub struct Issuers {
    env: Env,
    aws: SdkConfig,
    is_demo: bool,
    apple: OnceCell<Apple>,
    google: OnceCell<Google>,
}

impl Default for Issuers {
    fn default() -> Self {
        Self::new(Env::new(|_| None), SdkConfig::builder().build())
    }
}

impl App {
    pub fn with_pass_issuers(self, issuers: Issuers) -> Self {
        self.with_part(issuers)
    }
}

impl Issuers {
    pub fn new(env: Env, aws: SdkConfig) -> Self {
        Self { env, aws, is_demo: false, apple: OnceCell::new(), google: OnceCell::new() }
    }

    /// It takes a certificate that signed itself, and calls no server beyond this machine.
    pub fn for_demo(env: Env) -> Self {
        Self { is_demo: true, ..Self::new(env, SdkConfig::builder().build()) }
    }

    /// For a host that would rather not start than fail later.
    pub async fn checked(self, settings: &Settings) -> Result<Self, SettingError> {
        let apple = Apple::load(settings, &self.env, &self.aws, self.is_demo).await?;
        let google = Google::load(settings, &self.env, &self.aws, self.is_demo).await?;
        Ok(Self { apple: OnceCell::new_with(apple), google: OnceCell::new_with(google), ..self })
    }

    pub(super) fn of(ctx: &Ctx) -> Arc<Self> {
        ctx.app.part()
    }

    pub(super) fn is_demo(&self) -> bool {
        self.is_demo
    }

    pub(super) async fn apple(&self, ctx: &Ctx) -> Result<&Apple> {
        let load = Apple::load(&ctx.app.settings, &self.env, &self.aws, self.is_demo);
        self.apple.get_or_try_init(|| async { configured(load.await) }).await
    }

    pub(super) async fn google(&self, ctx: &Ctx) -> Result<&Google> {
        let load = Google::load(&ctx.app.settings, &self.env, &self.aws, self.is_demo);
        self.google.get_or_try_init(|| async { configured(load.await) }).await
    }
}

fn configured<T>(loaded: Result<Option<T>, SettingError>) -> Result<T> {
    loaded.map_err(Error::internal)?.ok_or(Error::NotFound("wallet"))
}

/// From the file that `{name}_FILE` names, from the setting itself, or from Secrets Manager.
pub(super) async fn credential(
    name: &str,
    env: &Env,
    aws: &SdkConfig,
) -> Result<Option<String>, SettingError> {
    let file_setting = format!("{name}_FILE");
    let Some(path) = env.get(&file_setting) else { return secret(name, env, aws).await };
    let unreadable = |error| SettingError::new(&file_setting, format!("cannot read {path}: {error}"));
    std::fs::read_to_string(&path).map(Some).map_err(unreadable)
}

pub(super) fn client() -> ClientBuilder {
    Client::builder()
        .user_agent(concat!("regulars/", env!("CARGO_PKG_VERSION")))
        .redirect(redirect::Policy::none())
        .retry(retry::never())
        .timeout(TIME_LIMIT)
        // A connection that sat through a Lambda freeze may be dead.
        .pool_idle_timeout(TIME_LIMIT)
}

/// Without the address, which can hold a device's token.
pub(super) fn unreachable(who: &str, error: reqwest::Error) -> Error {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |&error| error.source());
    let causes: Vec<_> = causes.map(ToString::to_string).collect();
    Error::Unavailable { cause: format!("{who}: {}", causes.join(": ")) }
}
