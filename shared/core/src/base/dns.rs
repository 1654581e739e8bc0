//! Looking up the TXT records that prove who controls a domain, and the addresses of webhook receivers.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use async_trait::async_trait;
use hickory_resolver::TokioResolver;
use hickory_resolver::config::{NameServerConfig, ResolverConfig};
use hickory_resolver::net::runtime::TokioRuntimeProvider;
use hickory_resolver::proto::rr::RData;

use crate::base::settings::{Env, SettingError};
use crate::{Error, Result};

#[async_trait]
pub trait Dns: Send + Sync {
    /// Empty if the name has no such records, or does not exist.
    async fn txt(&self, name: &str) -> Result<Vec<String>>;

    /// Of both IP versions.
    async fn addresses(&self, name: &str) -> Result<Vec<IpAddr>>;
}

/// Asks the machine's own name servers, unless it is given others.
#[derive(Default)]
pub struct Resolver(pub Option<ResolverConfig>);

impl Resolver {
    /// `DNS_SERVER` is for a machine whose own name servers do not see the public's records.
    pub fn load(env: &Env) -> Result<Self, SettingError> {
        Ok(Self(env.parse::<SocketAddr>("DNS_SERVER")?.map(|address| {
            let mut server = NameServerConfig::udp_and_tcp(address.ip());
            server.connections.iter_mut().for_each(|connection| connection.port = address.port());
            ResolverConfig::from_name_servers(vec![server])
        })))
    }

    /// Built for each look-up, so that no cached "not there" outlives the owner adding the record.
    fn build(&self) -> Result<TokioResolver> {
        let mut builder = match self.0.clone() {
            Some(config) => TokioResolver::builder_with_config(config, TokioRuntimeProvider::default()),
            None => TokioResolver::builder_tokio().map_err(Error::internal)?,
        };
        builder.options_mut().timeout = Duration::from_secs(3);
        builder.options_mut().attempts = 1;
        builder.build().map_err(Error::internal)
    }
}

#[async_trait]
impl Dns for Resolver {
    async fn txt(&self, name: &str) -> Result<Vec<String>> {
        // The final dot keeps the machine's search domains out of it.
        let lookup = match self.build()?.txt_lookup(format!("{name}.")).await {
            Ok(lookup) => lookup,
            Err(error) if error.is_no_records_found() => return Ok(Vec::new()),
            Err(error) => return Err(Error::Unavailable { cause: format!("DNS: {error}") }),
        };
        let texts = lookup.answers().iter().filter_map(|record| match &record.data {
            RData::TXT(txt) => Some(String::from_utf8_lossy(&txt.txt_data.concat()).into_owned()),
            _ => None,
        });
        Ok(texts.collect())
    }

    async fn addresses(&self, name: &str) -> Result<Vec<IpAddr>> {
        let lookup = self.build()?.lookup_ip(format!("{}.", name.trim_end_matches('.'))).await;
        Ok(lookup.map_err(|error| Error::Unavailable { cause: format!("DNS: {error}") })?.iter().collect())
    }
}
