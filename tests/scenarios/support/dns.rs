//! Stands in for the world's DNS, which no test asks.

use std::net::IpAddr;
use std::sync::Mutex;

use async_trait::async_trait;
use regulars_core::base::dns::Dns;

#[derive(Default)]
pub struct Zone(Mutex<Vec<(String, String)>>, Mutex<Vec<(String, IpAddr)>>);

impl Zone {
    pub fn publish(&self, name: &str, text: &str) {
        self.0.lock().unwrap().push((name.to_owned(), text.to_owned()));
    }

    pub fn point(&self, name: &str, address: &str) {
        self.1.lock().unwrap().push((name.to_owned(), address.parse().unwrap()));
    }

    pub fn clear(&self) {
        self.0.lock().unwrap().clear();
    }
}

#[async_trait]
impl Dns for Zone {
    async fn txt(&self, name: &str) -> regulars_core::Result<Vec<String>> {
        Ok(self.0.lock().unwrap().iter().filter(|(at, _)| at == name).map(|(_, text)| text.clone()).collect())
    }

    async fn addresses(&self, name: &str) -> regulars_core::Result<Vec<IpAddr>> {
        Ok(self.1.lock().unwrap().iter().filter(|(at, _)| at == name).map(|(_, address)| *address).collect())
    }
}
