//! Signed calls to the AWS services that we ask too little of to be worth building their SDK crates.

use std::time::Duration;

use aws_config::SdkConfig;
use aws_credential_types::provider::ProvideCredentials;
use aws_sigv4::http_request::{SignableBody, SignableRequest, SigningSettings, sign};
use aws_sigv4::sign::v4;
use aws_types::service_config::ServiceConfigKey;
use reqwest::{Client, Method, Response, redirect};
use url::Url;

const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) struct AwsService {
    aws: SdkConfig,
    /// The SDK's name for the service, by which `AWS_ENDPOINT_URL_{SERVICE}` can replace `usual_endpoint`.
    id: &'static str,
    signing_name: &'static str,
    region: String,
    usual_endpoint: String,
}

impl AwsService {
    /// It has one endpoint for all regions.
    pub fn cloudfront(aws: &SdkConfig) -> Self {
        Self {
            aws: aws.clone(),
            id: "CloudFront",
            signing_name: "cloudfront",
            region: "us-east-1".to_owned(),
            usual_endpoint: "https://cloudfront.amazonaws.com".to_owned(),
        }
    }

    /// AWS End User Messaging, which holds the numbers that SNS sends from.
    pub fn sms_voice(aws: &SdkConfig, region: &str) -> Self {
        Self {
            aws: aws.clone(),
            id: "Pinpoint SMS Voice V2",
            signing_name: "sms-voice",
            region: region.to_owned(),
            usual_endpoint: format!("https://sms-voice.{region}.amazonaws.com"),
        }
    }

    /// The reply, whatever its status, or why none came. It is tried once.
    pub async fn call(
        &self,
        method: Method,
        path: &str,
        headers: &[(&str, &str)],
        body: String,
    ) -> Result<Response, String> {
        let url = Url::parse(&format!("{}{path}", self.endpoint().trim_end_matches('/'))).map_err(explain)?;
        let provider = self.aws.credentials_provider().ok_or("there are no AWS credentials")?;
        let identity = provider.provide_credentials().await.map_err(explain)?.into();
        let signing = (v4::SigningParams::builder())
            .identity(&identity)
            .region(&self.region)
            .name(self.signing_name)
            .time(self.aws.time_source().unwrap_or_default().now())
            .settings(SigningSettings::default())
            .build()
            .map_err(explain)?
            .into();
        let content = SignableBody::Bytes(body.as_bytes());
        let signable = SignableRequest::new(method.as_str(), url.as_str(), headers.iter().copied(), content);
        let (signature, _) = sign(signable.map_err(explain)?, &signing).map_err(explain)?.into_parts();

        // A client of its own each time: calls are rare, and a connection that sat through a freeze may be dead.
        let client = Client::builder().redirect(redirect::Policy::none()).timeout(PATIENCE);
        let client = if url.scheme() == "http" { client.no_proxy().tls_certs_only([]) } else { client };
        let mut request = client.build().map_err(explain)?.request(method, url).body(body);
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        for (name, value) in signature.headers() {
            request = request.header(name, value);
        }
        request.send().await.map_err(explain)
    }

    fn endpoint(&self) -> String {
        let key =
            ServiceConfigKey::builder().service_id(self.id).env("AWS_ENDPOINT_URL").profile("endpoint_url");
        let configured = self.aws.service_config().zip(key.build().ok());
        (configured.and_then(|(config, key)| config.load_config(key)))
            .or_else(|| self.aws.endpoint_url().map(str::to_owned))
            .unwrap_or_else(|| self.usual_endpoint.clone())
    }
}

fn explain(error: impl std::error::Error + 'static) -> String {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |&error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
