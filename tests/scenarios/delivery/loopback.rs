//! A server that stands where a provider would, and the real providers pointed at it.

use std::collections::{BTreeMap, VecDeque};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use aws_config::retry::RetryConfig;
use aws_config::{BehaviorVersion, Region, SdkConfig};
use aws_sdk_dynamodb::config::{Credentials, SharedCredentialsProvider};
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use regulars_core::base::channel::Channel;
use regulars_core::base::settings::SettingError;
use regulars_core::messaging::providers::Providers;
use regulars_core::messaging::sender::{FailureKind, Sender};
use serde_json::Value;
use tokio::net::{TcpListener, TcpSocket};

use super::{EMAIL, PHONE, message};
use crate::support::{botocore, env};

pub type Settings<'a> = &'a [(&'a str, &'a str)];

pub const META: Settings = &[
    ("WHATSAPP_PROVIDER", "META_CLOUD"),
    ("WHATSAPP_API_TOKEN", "meta-token"),
    ("WHATSAPP_PHONE_NUMBER_ID", "1055"),
    ("WHATSAPP_APP_SECRET", "app-secret"),
    ("WHATSAPP_VERIFY_TOKEN", "verify-token"),
];
pub const META_ACCEPTS: &str = r#"{"messaging_product": "whatsapp", "messages": [{"id": "wamid.1"}]}"#;

pub const TWILIO: Settings = &[
    ("SMS_PROVIDER", "TWILIO"),
    ("WHATSAPP_PROVIDER", "TWILIO"),
    ("TWILIO_ACCOUNT_SID", "ACaccount0001"),
    ("TWILIO_AUTH_TOKEN", "twilio-token"),
    ("TWILIO_SMS_FROM", "+12025550100"),
    ("TWILIO_WHATSAPP_FROM", "+12025550101"),
    ("TWILIO_CONTENT_SIDS", "en=HXenglish0001,es=HXspanish0001"),
];
pub const TWILIO_ACCEPTS: &str = r#"{"sid": "SM1", "status": "queued", "error_code": null}"#;

pub const SNS_ACCEPTS: &str =
    "<PublishResponse><PublishResult><MessageId>1</MessageId></PublishResult></PublishResponse>";

#[derive(Clone)]
pub struct Received {
    /// The method and the path.
    pub target: String,
    pub headers: HeaderMap,
    body: Bytes,
    reply: Option<(u16, String)>,
}

impl Received {
    /// With its reply, for botocore to validate.
    pub fn exchange(&self) -> Value {
        botocore::exchange(&self.target, &self.headers, &self.body, self.reply.as_ref().unwrap())
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn form(&self) -> BTreeMap<String, String> {
        assert_eq!(self.headers["content-type"], "application/x-www-form-urlencoded");
        url::form_urlencoded::parse(&self.body).into_owned().collect()
    }
}

#[derive(Default)]
struct Script {
    replies: VecDeque<(u16, String)>,
    received: Vec<Received>,
}

/// Gives the queued replies in order, and hangs when it has none.
pub struct Loopback {
    address: SocketAddr,
    script: Arc<Mutex<Script>>,
}

impl Loopback {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let server = Self { address: listener.local_addr().unwrap(), script: Arc::default() };
        let script = Arc::clone(&server.script);
        let answer = async move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
            let reply = {
                let mut script = script.lock().unwrap();
                let (target, reply) = (format!("{method} {uri}"), script.replies.pop_front());
                script.received.push(Received { target, headers, body, reply: reply.clone() });
                reply
            };
            let Some((status, body)) = reply else { return std::future::pending().await };
            (StatusCode::from_u16(status).unwrap(), [("location", "/moved")], body)
        };
        tokio::spawn(axum::serve(listener, axum::Router::new().fallback(answer)).into_future());
        server
    }

    pub fn reply(&self, status: u16, body: impl ToString) {
        self.script.lock().unwrap().replies.push_back((status, body.to_string()));
    }

    /// The requests since this was last asked.
    pub fn received(&self) -> Vec<Received> {
        std::mem::take(&mut self.script.lock().unwrap().received)
    }

    #[track_caller]
    pub fn only_request(&self) -> Received {
        let received = self.received();
        assert_eq!(received.len(), 1);
        received[0].clone()
    }

    pub async fn load(&self, settings: Settings<'_>) -> Result<Providers, SettingError> {
        load_at(self.address, settings).await
    }

    pub async fn providers(&self, settings: Settings<'_>) -> Providers {
        self.load(settings).await.unwrap()
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Plays a refusal to one send, which must make one request.
    pub async fn refuse(
        &self,
        providers: &Providers,
        channel: Channel,
        status: u16,
        body: impl ToString,
    ) -> Failure {
        self.reply(status, body);
        let failure = failure(providers, channel).await;
        self.only_request();
        failure
    }
}

/// Points every provider at `address`.
pub async fn load_at(address: SocketAddr, settings: Settings<'_>) -> Result<Providers, SettingError> {
    let url = format!("http://{address}");
    let aws = SdkConfig::builder()
        .behavior_version(BehaviorVersion::latest())
        .http_client(regulars::database::client(address).config().http_client().unwrap())
        .endpoint_url(&url)
        .region(Region::new("us-east-1"))
        .credentials_provider(SharedCredentialsProvider::new(Credentials::new(
            "id", "key", None, None, "test",
        )))
        // As in a deployment, where the providers must switch it off.
        .retry_config(RetryConfig::standard());
    let usual = [
        ("WHATSAPP_API_BASE_URL", url.as_str()),
        ("TWILIO_API_BASE_URL", &url),
        ("EMAIL_FROM", "codes@cards.example.com"),
        ("SEND_TIMEOUT_MS", "10000"),
    ];
    Providers::load(&env(&[&usual, settings].concat()), &aws.build()).await
}

pub type Failure = (FailureKind, String);

pub async fn failure(providers: &Providers, channel: Channel) -> Failure {
    let failure = providers.send(&message(channel)).await.unwrap_err();
    assert!(!failure.cause.contains(&PHONE[1..]) && !failure.cause.contains(EMAIL), "{}", failure.cause);
    (failure.kind, failure.cause)
}

/// A port that is ours for as long as the socket lives, and refuses connections.
pub fn closed_port() -> TcpSocket {
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    socket
}

/// What every HTTP provider must survive: each failure is judged, and none is retried or followed.
pub async fn survives_outages(settings: Settings<'_>, channel: Channel) {
    let server = Loopback::start().await;
    let providers = server.providers(settings).await;
    for (status, kind) in [
        (500, FailureKind::NoAnswer),
        (502, FailureKind::NoAnswer),
        (503, FailureKind::Provider),
        (307, FailureKind::Provider),
    ] {
        let failure = server.refuse(&providers, channel, status, "<html>Out of order</html>").await;
        assert!(failure.0 == kind && failure.1.ends_with(&format!("HTTP {status}")), "{status}: {failure:?}");
    }

    let impatient = server.providers(&[settings, &[("SEND_TIMEOUT_MS", "200")]].concat()).await;
    assert_eq!(failure(&impatient, channel).await.0, FailureKind::NoAnswer);
    assert!(server.received().len() <= 1);

    let closed = closed_port();
    let (kind, cause) =
        failure(&load_at(closed.local_addr().unwrap(), settings).await.unwrap(), channel).await;
    assert!(kind == FailureKind::Provider && cause.ends_with("could not connect"), "{cause}");
}
