//! `TestApp`: a whole installation with the demo's vendors, a settable clock and captured messages.

mod adapter;
mod books;
pub mod botocore;
mod callers;
pub mod contract;
mod credentials;
mod dns;
pub mod emulator;
mod fault;
pub mod gateway;
pub mod host;
pub mod identity_provider;
mod outbox;
mod owners;
pub mod process;
mod proxy;
pub mod record;
mod reopen;
mod request;
mod round_trips;
mod ses_events;
mod store;
pub mod template;
pub mod wallets;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use aws_sdk_dynamodb::config::timeout::TimeoutConfig;
use aws_sdk_dynamodb::config::{Credentials, SharedCredentialsProvider};
use regulars::database::{self, LocalDatabase};
use regulars_core::base::secrets::{Secret, Secrets};
use regulars_core::base::settings::{Env, Settings};
use regulars_core::base::time::Clock;
use regulars_core::features::domains::CloudFront;
use regulars_core::features::owners::outside::OutsideProviders;
use regulars_core::features::passes::Issuers;
use regulars_core::messaging::callbacks::CallbackKeys;
use regulars_core::messaging::sender::Sender;
use regulars_core::{App, Timestamp};
use serde_json::Value;

pub use callers::*;
pub use credentials::{Paper, Scanner, offline_code};
pub use dns::Zone;
pub use fault::Fault;
pub use outbox::Outbox;
pub use proxy::{Proxy, loopback_client};
pub use request::{Call, Reply, Text};
use round_trips::RoundTrips;

pub const PUBLIC_URL: &str = "https://cards.example.com";
/// A Tuesday morning in Johannesburg.
pub const START: &str = "2030-01-15T08:00:00Z";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

/// For a test that is small in the suite and can be run large.
pub fn size_from(variable: &str, usual: usize) -> usize {
    std::env::var(variable).map_or(usual, |size| size.parse().expect(variable))
}

pub fn test_secret(secret: Secret) -> String {
    format!("{}-for-tests-only-0123456789abcdef", secret.setting())
}

struct TestClock(AtomicI64);

impl Clock for TestClock {
    fn now(&self) -> Timestamp {
        Timestamp::from_millis(self.0.load(Ordering::SeqCst))
    }
}

pub struct TestApp {
    pub app: Arc<App>,
    pub outbox: Arc<Outbox>,
    pub dns: Arc<dns::Zone>,
    /// Between the SDK and the database.
    pub proxy: Arc<Proxy>,
    pub database: Arc<LocalDatabase>,
    router: axum::Router,
    clock: Arc<TestClock>,
    round_trips: RoundTrips,
}

impl TestApp {
    pub async fn start() -> Self {
        Self::with(&[]).await
    }

    pub async fn without_cooldown() -> Self {
        Self::with(&[("COOLDOWN_MINUTES_DEFAULT", "0")]).await
    }

    pub async fn with(settings: &[(&str, &str)]) -> Self {
        Self::with_sender(settings, None).await
    }

    /// `sender` carries the messages in place of the outbox.
    pub async fn with_sender(settings: &[(&str, &str)], sender: Option<Arc<dyn Sender>>) -> Self {
        let tables = Settings::read(&env(settings)).unwrap().tables;
        let database = Arc::new(LocalDatabase::start(None, 0, &tables).await.unwrap());
        let clock = Arc::new(TestClock(START.parse::<Timestamp>().unwrap().millis().into()));
        let app = Self::assemble(settings, database, clock, sender).await;
        regulars::demo::install(&app.app).await.unwrap();
        app
    }

    /// Another process on the same data and clock, as after a deploy.
    pub async fn restarted_with(&self, settings: &[(&str, &str)]) -> Self {
        Self::assemble(settings, Arc::clone(&self.database), Arc::clone(&self.clock), None).await
    }

    async fn assemble(
        settings: &[(&str, &str)],
        database: Arc<LocalDatabase>,
        clock: Arc<TestClock>,
        sender: Option<Arc<dyn Sender>>,
    ) -> Self {
        record::capture_logs();
        let env = env(settings);
        let (proxy, round_trips, outbox) =
            (Proxy::start(database.address).await, RoundTrips::default(), Arc::<Outbox>::default());
        // A request that a test holds back must not time out on a slow machine.
        let config =
            database::client(proxy.address).config().to_builder().timeout_config(TimeoutConfig::disabled());
        let client = aws_sdk_dynamodb::Client::from_conf(
            config.interceptor(round_trips.clone()).interceptor(record::DatabaseActions).build(),
        );
        let secrets =
            Secrets::load(&Secret::ALL, &env, &aws_config::SdkConfig::builder().build()).await.unwrap();
        let app = App::new(client, Settings::read(&env).unwrap(), secrets, clock.clone());
        let outside = OutsideProviders::load(&env, &aws_config::SdkConfig::builder().build()).await.unwrap();
        let app = app.with_outside_providers(outside);
        let app = app.with_cloudfront(cloudfront(&env));
        let app = app.with_pass_issuers(Issuers::new(env.clone(), aws_config::SdkConfig::builder().build()));
        let dns = Arc::<dns::Zone>::default();
        let keys = CallbackKeys::load(&env, &aws_config::SdkConfig::builder().build()).await.unwrap();
        let app = Arc::new(
            app.with_callback_keys(keys).with_sender(sender.unwrap_or(outbox.clone())).with_dns(dns.clone()),
        );
        let router = regulars_http::service(regulars::routes(), Arc::clone(&app));
        Self { app, outbox, dns, proxy, database, router, clock, round_trips }
    }

    /// Adds a vendor from a plan in the format of the demo's.
    pub async fn add_vendor(&self, plan: Value) {
        regulars::demo::seed(&self.app, &Value::from([plan]).to_string()).await.unwrap();
    }

    pub fn now(&self) -> Timestamp {
        self.clock.now()
    }

    pub fn set_clock(&self, time: Timestamp) {
        self.clock.0.store(time.millis(), Ordering::SeqCst);
    }

    pub fn advance(&self, span: Duration) {
        self.set_clock(self.now() + span);
    }

    pub fn advance_seconds(&self, seconds: u64) {
        self.advance(Duration::from_secs(seconds));
    }

    pub fn advance_minutes(&self, minutes: u64) {
        self.advance(Duration::from_mins(minutes));
    }

    /// Does what the worker would, until no job is due.
    pub async fn run_jobs(&self) {
        record::as_function(
            "worker",
            regulars_worker::drain(&self.app, Instant::now() + Duration::from_mins(5)),
        )
        .await
        .unwrap();
    }

    /// The reply, and how many database calls it waited for one after another.
    pub async fn counting_round_trips(&self, call: Call<'_>) -> (Reply, usize) {
        self.round_trips.reset();
        (call.await, self.round_trips.longest_chain())
    }
}

/// Only for a test that has a stand-in at `AWS_ENDPOINT_URL`.
fn cloudfront(env: &Env) -> Option<CloudFront> {
    let credentials = SharedCredentialsProvider::new(Credentials::new("local", "local", None, None, "test"));
    let aws = aws_config::SdkConfig::builder().credentials_provider(credentials);
    CloudFront::load(env, &aws.endpoint_url(env.get("AWS_ENDPOINT_URL")?).build()).unwrap()
}

pub fn env(settings: &[(&str, &str)]) -> Env {
    let mut all: HashMap<_, _> =
        Secret::ALL.map(|secret| (secret.setting().to_owned(), test_secret(secret))).into();
    all.insert("PUBLIC_URL".to_owned(), PUBLIC_URL.to_owned());
    all.extend(identity_provider::settings().map(|(name, value)| (name.to_owned(), value)));
    all.extend(settings.iter().map(|(name, value)| (name.to_string(), value.to_string())));
    Env::new(move |name| all.get(name).cloned())
}
