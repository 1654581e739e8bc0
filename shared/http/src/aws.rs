//! How a function reaches AWS.

use aws_config::SdkConfig;
use aws_config::environment::{EnvironmentVariableCredentialsProvider, EnvironmentVariableRegionProvider};
use aws_sdk_dynamodb::config::SharedHttpClient;
use aws_smithy_http_client::tls::rustls_provider::CryptoMode;
use aws_smithy_http_client::tls::{Provider, TlsContext, TrustStore};
use regulars_core::base::settings::{Env, SettingError};

const AMAZON_ROOTS: &[u8] = include_bytes!("amazon-roots.pem");

/// Lambda puts the region and the credentials in the environment, so the SDK need not prepare to look elsewhere.
pub(crate) async fn configuration(env: &Env) -> Result<SdkConfig, SettingError> {
    let loader = aws_config::from_env()
        .http_client(http_client(env, None)?)
        .region(EnvironmentVariableRegionProvider::new())
        .credentials_provider(EnvironmentVariableCredentialsProvider::new());
    Ok(match env.get("SERVICES_ENDPOINT") {
        Some(endpoint) => loader.endpoint_url(endpoint).load().await,
        None => loader.load().await,
    })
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
