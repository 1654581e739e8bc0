//! A TLS proxy in front of the local host. Its forwarding headers are believed only when it is the one
//! connecting; from anyone else they are ignored.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::HeaderMap;
use ipnet::IpNet;
use regulars_http::Peer;

/// An address, or a range in CIDR form.
pub fn parse(text: &str) -> Result<IpNet, &'static str> {
    let range = text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
    range.ok_or("expected an address or a range, such as 127.0.0.1 or 10.0.0.0/24")
}

pub async fn identify(
    State(trusted): State<Arc<[IpNet]>>,
    ConnectInfo(socket): ConnectInfo<SocketAddr>,
    mut request: Request,
) -> Request {
    let peer = peer(&trusted, socket.ip(), request.headers());
    request.extensions_mut().insert(peer);
    request
}

fn peer(trusted: &[IpNet], connected: IpAddr, headers: &HeaderMap) -> Peer {
    let is_trusted = |ip: IpAddr| trusted.iter().any(|range| range.contains(&ip.to_canonical()));
    // Each proxy appends what it saw, so reading from the right stops before anything the caller wrote.
    let from_the_right = |name| {
        let lines = headers.get_all(name).iter().rev();
        lines
            .flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b','))
            .map(|it| str::from_utf8(it.trim_ascii()).ok())
    };
    let mut hops = from_the_right("x-forwarded-for").map_while(|hop| hop.and_then(address));
    let mut client = connected;
    while is_trusted(client)
        && let Some(hop) = hops.next()
    {
        client = hop;
    }
    let https = is_trusted(connected) && from_the_right("x-forwarded-proto").next() == Some(Some("https"));
    Peer { ip: Some(client), https, ..Peer::default() }
}

/// Some proxies add the port.
fn address(hop: &str) -> Option<IpAddr> {
    hop.parse().ok().or_else(|| hop.parse::<SocketAddr>().ok().map(|socket| socket.ip()))
}
