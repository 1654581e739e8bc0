//! How a function reaches AWS.

use std::time::Duration;

use aws_config::environment::EnvironmentVariableCredentialsProvider;
use aws_config::retry::RetryConfig;
use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, Region, SdkConfig};
use aws_sdk_dynamodb::config::{SharedCredentialsProvider, SharedHttpClient};
use aws_smithy_async::rt::sleep::TokioSleep;
use aws_smithy_async::time::SystemTimeSource;
use aws_smithy_http_client::tls::rustls_provider::CryptoMode;
use aws_smithy_http_client::tls::{Provider, TlsContext, TrustStore};
use aws_types::service_config::{LoadServiceConfig, ServiceConfigKey};
use regulars_core::base::settings::{Env, SettingError};

const AMAZON_ROOTS: &[u8] = include_bytes!("amazon-roots.pem");

/// Lambda puts the region and the credentials in the environment. The SDK's own loader is not called, since it would
/// link profiles, single sign-on and their clients into every function.
pub(crate) fn configuration(env: &Env) -> Result<SdkConfig, SettingError> {
    let switch = |name| env.get(name).map(|value| value.eq_ignore_ascii_case("true"));
    let mut aws = SdkConfig::builder()
        .behavior_version(BehaviorVersion::latest())
        .http_client(http_client(env, None)?)
        .region(env.get("AWS_REGION").or_else(|| env.get("AWS_DEFAULT_REGION")).map(Region::new))
        .credentials_provider(SharedCredentialsProvider::new(EnvironmentVariableCredentialsProvider::new()))
        .retry_config(RetryConfig::standard())
        .timeout_config(TimeoutConfig::builder().connect_timeout(Duration::from_millis(3100)).build())
        .sleep_impl(TokioSleep::new())
        .time_source(SystemTimeSource::new());
    aws.set_use_fips(switch("AWS_USE_FIPS_ENDPOINT"))
        .set_use_dual_stack(switch("AWS_USE_DUALSTACK_ENDPOINT"));
    Ok(match env.get("SERVICES_ENDPOINT") {
        Some(endpoint) => aws.endpoint_url(endpoint).build(),
        None => aws.service_config(ServiceVariables).build(),
    })
}

/// The SDK's usual variables, such as `AWS_ENDPOINT_URL_SNS` and then `AWS_ENDPOINT_URL`.
#[derive(Debug)]
struct ServiceVariables;

impl LoadServiceConfig for ServiceVariables {
    fn load_config(&self, key: ServiceConfigKey<'_>) -> Option<String> {
        let service = key.service_id().to_ascii_uppercase().replace([' ', '-'], "_");
        let env = Env::process();
        env.get(&format!("{}_{service}", key.env())).or_else(|| env.get(key.env()))
    }
}

/// For SNS and SES. A connection that sat through a freeze may be dead, and a message gets no second try, since it
/// might then be sent twice. So each has a connection of its own.
pub(crate) fn for_sending(aws: &SdkConfig, env: &Env) -> Result<SdkConfig, SettingError> {
    Ok(aws.to_builder().http_client(http_client(env, Some(0))?).build())
}

fn http_client(env: &Env, most_idle: Option<usize>) -> Result<SharedHttpClient, SettingError> {
    let tls = TlsContext::builder().with_trust_store(trust_store(env)?).build();
    let mut client = aws_smithy_http_client::Builder::new();
    client.set_pool_max_idle_per_host(most_idle);
    Ok(client
        .tls_provider(Provider::Rustls(CryptoMode::AwsLc))
        .tls_context(tls.map_err(|error| SettingError::new("TRUSTED_ROOTS", error))?)
        .build_https())
}

/// Amazon names these five for a custom trust store, and reading all of the system's slows each cold start.
/// `system` honours `SSL_CERT_FILE`.
fn trust_store(env: &Env) -> Result<TrustStore, SettingError> {
    match env.get("TRUSTED_ROOTS").as_deref() {
        Some("amazon") => Ok(TrustStore::empty().with_pem_certificate(AMAZON_ROOTS)),
        Some("system") | None => Ok(TrustStore::default()),
        Some(_) => Err(SettingError::new("TRUSTED_ROOTS", "expected amazon or system")),
    }
}
