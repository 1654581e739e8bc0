//! What a process builds once ([`App`]) and what each request adds to it ([`Ctx`]).

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Timestamp;
use crate::base::dns::Dns;
use crate::base::secrets::Secrets;
use crate::base::settings::Settings;
use crate::base::time::Clock;
use crate::store::db::Db;

pub struct App {
    pub settings: Settings,
    pub(crate) db: Db,
    pub(crate) secrets: Secrets,
    clock: Arc<dyn Clock>,
    dns: Option<Arc<dyn Dns>>,
    parts: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl App {
    pub fn new(
        database: aws_sdk_dynamodb::Client,
        settings: Settings,
        secrets: Secrets,
        clock: Arc<dyn Clock>,
    ) -> Self {
        let db = Db::new(database, &settings);
        Self { settings, db, secrets, clock, dns: None, parts: Mutex::default() }
    }

    /// Only the console and the worker look up names, so the other functions link no resolver.
    pub fn with_dns(self, dns: Arc<dyn Dns>) -> Self {
        Self { dns: Some(dns), ..self }
    }

    /// Begins a request or a job. This is its one read of the clock.
    pub fn begin(self: &Arc<Self>, client: Client) -> Ctx {
        Ctx { app: Arc::clone(self), now: self.clock.now(), client }
    }

    /// Gives the process something of a later layer's, such as its message sender. There is one of each type.
    pub(crate) fn with_part<T: Any + Send + Sync>(mut self, part: T) -> Self {
        self.parts
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(TypeId::of::<T>(), Arc::new(part));
        self
    }

    /// What [`Self::with_part`] was given, or else a default that lasts as long as the process.
    pub(crate) fn part<T: Any + Send + Sync + Default>(&self) -> Arc<T> {
        let mut parts = self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        let part = parts.entry(TypeId::of::<T>()).or_insert_with(|| Arc::new(T::default()));
        Arc::clone(part).downcast().unwrap_or_default()
    }

    pub(crate) fn dns(&self) -> Option<&dyn Dns> {
        self.dns.as_deref()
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
