//! What a process builds once ([`App`]) and what each request adds to it ([`Ctx`]).

use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;

use crate::access::vendor::Directory;
use crate::base::dns::Dns;
use crate::base::secrets::Secrets;
use crate::base::settings::Settings;
use crate::base::time::Clock;
use crate::messaging::callbacks::CallbackKeys;
use crate::messaging::health::RecentFailures;
use crate::messaging::sender::Sender;
use crate::store::db::Db;
use crate::{Error, Result, Timestamp};

pub struct App {
    pub settings: Settings,
    pub(crate) db: Db,
    pub(crate) secrets: Secrets,
    pub(crate) directory: Directory,
    pub(crate) recent_failures: RecentFailures,
    pub(crate) callback_keys: CallbackKeys,
    clock: Arc<dyn Clock>,
    sender: Option<Arc<dyn Sender>>,
    dns: Option<Arc<dyn Dns>>,
}

impl App {
    pub fn new(
        database: aws_sdk_dynamodb::Client,
        settings: Settings,
        secrets: Secrets,
        clock: Arc<dyn Clock>,
    ) -> Self {
        let db = Db::new(database, &settings);
        let (directory, recent_failures) = Default::default();
        Self {
            settings,
            db,
            secrets,
            directory,
            recent_failures,
            callback_keys: CallbackKeys::default(),
            clock,
            sender: None,
            dns: None,
        }
    }

    /// Only functions that send messages call this, so the others link no provider.
    pub fn with_sender(self, sender: Arc<dyn Sender>) -> Self {
        Self { sender: Some(sender), ..self }
    }

    /// Only the console and the worker look up names, so the other functions link no resolver.
    pub fn with_dns(self, dns: Arc<dyn Dns>) -> Self {
        Self { dns: Some(dns), ..self }
    }

    pub fn with_callback_keys(self, callback_keys: CallbackKeys) -> Self {
        Self { callback_keys, ..self }
    }

    /// Begins a request or a job. This is its one read of the clock.
    pub fn begin(self: &Arc<Self>, client: Client) -> Ctx {
        Ctx { app: Arc::clone(self), now: self.clock.now(), client }
    }

    pub(crate) fn dns(&self) -> Option<&dyn Dns> {
        self.dns.as_deref()
    }

    pub(crate) fn sender(&self) -> Result<&dyn Sender> {
        self.sender.as_deref().ok_or_else(|| Error::internal("this function was given no message sender"))
    }
}

#[derive(Clone)]
pub struct Ctx {
    pub app: Arc<App>,
    pub now: Timestamp,
    pub client: Client,
}

impl Ctx {
    pub(crate) fn db(&self) -> &Db {
        &self.app.db
    }

    pub(crate) fn secrets(&self) -> &Secrets {
        &self.app.secrets
    }
}

/// Who is calling, as far as the connection tells. Jobs and operator commands use the default.
#[derive(Clone, Debug, Default)]
pub struct Client {
    pub ip: Option<IpAddr>,
    pub user_agent: Option<String>,
    /// Lower case, without a port. The caller chose it: use it to look up, never to build a link.
    pub host: Option<String>,
    pub https: bool,
}

impl Client {
    /// What rate limits count by. One IPv6 subscriber holds a whole /64.
    pub(crate) fn network(&self) -> String {
        match self.ip.map(|ip| ip.to_canonical()) {
            Some(IpAddr::V4(ip)) => ip.to_string(),
            Some(IpAddr::V6(ip)) => Ipv6Addr::from_bits(ip.to_bits() >> 64 << 64).to_string(),
            None => "unknown".to_owned(),
        }
    }
}
