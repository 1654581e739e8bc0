//! Which relying party a request is made to.

use url::{Host, Url};

use crate::{Ctx, Error, Result};

const NO_HOST_NAME: Error = Error::Impossible {
    reason: "passkeys_unavailable",
    message: "Passkeys need a host name, not an IP address. On this machine, use localhost.",
};

pub(super) struct RelyingParty {
    pub id: String,
    /// The only one accepted. A page on a subdomain may ask for the host's passkeys, and may be a vendor's own.
    pub origin: String,
}

impl RelyingParty {
    /// The caller chose the host, which is safe: each passkey is stored with its host, and signs that host's name.
    pub fn of(ctx: &Ctx) -> Result<Self> {
        let is_name = |host: &String| matches!(Host::parse(host), Ok(Host::Domain(_)));
        let id = ctx.client.host.clone().filter(is_name).ok_or(NO_HOST_NAME)?;
        // Browsers allow passkeys over plain HTTP only on these names.
        let is_local = id == "localhost" || id.ends_with(".localhost");
        let own = ctx.app.settings.public_url.as_ref().filter(|url| is_local || url.scheme() == "https");
        let port = own.and_then(Url::port).map(|port| format!(":{port}")).unwrap_or_default();
        Ok(Self { origin: format!("{}://{id}{port}", own.map_or("https", Url::scheme)), id })
    }
}
