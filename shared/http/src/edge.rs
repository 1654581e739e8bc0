//! Our CloudFront distribution. The gateway's own address stays public, so a request counts only if it
//! carries the distribution's secret header, and only then is it believed about the viewer.

use axum::http::HeaderMap;
use regulars_core::base::secrets::equal_in_constant_time;

use crate::Peer;

const SECRET: &str = "x-regulars-origin-secret";
const VIEWER_HOST: &str = "x-regulars-viewer-host";
const VIEWER_IP: &str = "x-regulars-viewer-ip";

pub(crate) struct Edge {
    secret: String,
}

impl Edge {
    pub fn new(secret: String) -> Self {
        Self { secret }
    }

    /// Replaces what `peer` says of CloudFront with what CloudFront says of the viewer.
    pub fn vouch(&self, headers: &HeaderMap, peer: &mut Peer) {
        let text = |name| headers.get(name)?.to_str().ok();
        if text(SECRET).is_some_and(|offered| equal_in_constant_time(offered, &self.secret)) {
            peer.ip = text(VIEWER_IP).and_then(|ip| ip.parse().ok()).or(peer.ip);
            peer.host = text(VIEWER_HOST).map(str::to_owned);
        } else {
            peer.went_around_edge = true;
        }
    }
}
