//! Where a webhook may be sent, or a domain checked. An owner chooses the address, and must not reach the installation's own network.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use url::{Host, Url};

use crate::base::dns::Dns;

/// IANA's special-purpose IPv4 blocks, with multicast and the reserved rest.
const SPECIAL_V4: [([u8; 4], u32); 14] = [
    ([0, 0, 0, 0], 8),
    ([10, 0, 0, 0], 8),
    ([100, 64, 0, 0], 10),
    ([127, 0, 0, 0], 8),
    ([169, 254, 0, 0], 16),
    ([172, 16, 0, 0], 12),
    ([192, 0, 0, 0], 24),
    ([192, 0, 2, 0], 24),
    ([192, 88, 99, 0], 24),
    ([192, 168, 0, 0], 16),
    ([198, 18, 0, 0], 15),
    ([198, 51, 100, 0], 24),
    ([203, 0, 113, 0], 24),
    ([224, 0, 0, 0], 3),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("Use a whole https:// address, without a user name or password.")]
    Malformed,
    #[error("The address is not on the public internet.")]
    NotPublic,
    #[error("The host name could not be resolved.")]
    Unresolved,
}

#[derive(Clone, Copy)]
pub struct Guard {
    /// Also allows plain HTTP, to loopback addresses only.
    pub allow_loopback: bool,
}

impl Guard {
    /// What can be told without resolving a name.
    pub fn parse(self, address: &str) -> Result<Url, Refusal> {
        let url = Url::parse(address).map_err(|_| Refusal::Malformed)?;
        let is_web = url.scheme() == "https" || (url.scheme() == "http" && self.allow_loopback);
        if !is_web || !url.username().is_empty() || url.password().is_some() {
            return Err(Refusal::Malformed);
        }
        literal(&url).map_or(Ok(()), |ip| self.admit(&url, ip)).map(|()| url)
    }

    /// The only addresses to connect to. If any that the name has is refused, all are.
    pub async fn resolve(self, url: &Url, dns: Option<&dyn Dns>) -> Result<Vec<IpAddr>, Refusal> {
        let addresses = match (literal(url), url.domain().zip(dns)) {
            (Some(ip), _) => vec![ip],
            (None, Some((name, dns))) => dns.addresses(name).await.unwrap_or_default(),
            (None, None) => Vec::new(),
        };
        addresses.iter().try_for_each(|ip| self.admit(url, *ip))?;
        if addresses.is_empty() { Err(Refusal::Unresolved) } else { Ok(addresses) }
    }

    fn admit(self, url: &Url, ip: IpAddr) -> Result<(), Refusal> {
        match ip {
            _ if self.allow_loopback && ip.is_loopback() => Ok(()),
            _ if url.scheme() != "https" => Err(Refusal::Malformed),
            IpAddr::V4(ip) if is_public_v4(ip) => Ok(()),
            IpAddr::V6(ip) if is_public_v6(ip) => Ok(()),
            _ => Err(Refusal::NotPublic),
        }
    }
}

/// Parsing has already turned other spellings of an address, such as one long number, into the address.
fn literal(url: &Url) -> Option<IpAddr> {
    match url.host()? {
        Host::Ipv4(ip) => Some(ip.into()),
        Host::Ipv6(ip) => Some(ip.into()),
        Host::Domain(_) => None,
    }
}

fn is_public_v4(ip: Ipv4Addr) -> bool {
    !SPECIAL_V4
        .iter()
        .any(|(block, length)| (ip.to_bits() ^ u32::from_be_bytes(*block)) >> (32 - length) == 0)
}

/// Global unicast only, which leaves out the forms that wrap an IPv4 address, apart from Teredo and 6to4.
fn is_public_v6(ip: Ipv6Addr) -> bool {
    match ip.segments() {
        // Protocol assignments with Teredo, documentation, and 6to4.
        [0x2001, ..0x200 | 0xdb8, ..] | [0x3fff, ..0x1000, ..] | [0x2002, ..] => false,
        [first, ..] => (0x2000..0x4000).contains(&first),
    }
}
