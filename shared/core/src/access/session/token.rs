//! The JWT that names a session.

use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Principal, Role, Session};
use crate::access::vendor::VendorScope;
use crate::base::ids::{SessionId, VendorId};
use crate::base::secrets::{Keyring, Secret};
use crate::model::vendor::{Address, Slug, Vendor};
use crate::store::db::{Found, RawKey, Stored};
use crate::{Ctx, Error, Result, Timestamp};

const ALGORITHM: Algorithm = Algorithm::HS256;

#[derive(Serialize, Deserialize)]
struct Claims {
    aud: Role,
    sub: Uuid,
    sid: SessionId,
    vendor_id: Option<VendorId>,
    iat: i64,
    exp: i64,
}

/// A new session's token, and what a cookie for it needs.
pub struct IssuedSession {
    pub token: String,
    pub role: Role,
    pub vendor_slug: Option<Slug>,
    pub strict_same_site: bool,
    pub expires_at: Timestamp,
    /// How long to keep the token. It is after `expires_at` for a session that renews itself.
    pub keep_until: Timestamp,
    /// Marks the browser as one that has signed in before.
    pub device_token: Option<String>,
}

impl IssuedSession {
    pub(super) fn new(ctx: &Ctx, session: &Session, vendor: Option<&Vendor>) -> Result<Self> {
        let keep_until = session.renews_until.unwrap_or(session.expires_at);
        let claims = Claims {
            aud: session.holder.role,
            sub: session.holder.id,
            sid: session.session_id,
            vendor_id: session.holder.vendor_id,
            iat: ctx.now.seconds(),
            exp: keep_until.seconds(),
        };
        let key = &ctx.secrets().get(Secret::Jwt)?.current;
        let header = Header { kid: Some(key.id()), ..Header::new(ALGORITHM) };
        let token = EncodingKey::from_secret(key.expose())
            .and_then(|key| jsonwebtoken::encode(&header, &claims, &key));
        Ok(Self {
            token: token.map_err(Error::internal)?,
            role: claims.aud,
            vendor_slug: vendor.map(|vendor| vendor.slug.clone()),
            strict_same_site: vendor.is_some_and(|vendor| vendor.sign_in.strict_same_site),
            expires_at: session.expires_at,
            keep_until,
            device_token: None,
        })
    }
}

/// A token with a good signature. Whether its session still stands is not yet known.
pub struct Credential {
    pub(crate) holder: Principal,
    pub(crate) session_id: SessionId,
    /// Each way in which the request names the vendor that the session must be of.
    pub(crate) expected_vendor: Vec<Address>,
}

impl Credential {
    pub fn verify(ctx: &Ctx, token: &str, expected_vendor: Option<&str>) -> Result<Self> {
        let claims = decode(token, ctx.secrets().get(Secret::Jwt)?);
        let claims = claims.filter(|claims| ctx.now.seconds() < claims.exp).ok_or(Error::SIGNED_OUT)?;
        let expected_vendor = expected_vendor.map(|slug| Address::parse(ctx, slug).ok_or(Error::SIGNED_OUT));
        Ok(Self {
            holder: Principal { role: claims.aud, vendor_id: claims.vendor_id, id: claims.sub },
            session_id: claims.sid,
            expected_vendor: Vec::from_iter(expected_vendor.transpose()?),
        })
    }

    /// For a caller that has proven its right to the session in another way than by the session's token.
    pub(crate) fn of_session(holder: Principal, session_id: SessionId) -> Self {
        Self { holder, session_id, expected_vendor: Vec::new() }
    }

    pub fn role(&self) -> Role {
        self.holder.role
    }

    pub(crate) fn vendor_id(&self) -> Result<VendorId> {
        self.holder.vendor_id.ok_or(Error::SIGNED_OUT)
    }

    /// Reads the session, its vendor and `keys` in one round trip, and checks the first two.
    pub(crate) async fn open(
        &self,
        ctx: &Ctx,
        mut keys: Vec<RawKey>,
    ) -> Result<(VendorScope, Stored<Session>, Found)> {
        let vendor_id = self.vendor_id()?;
        let session_key = Session::key_of(self.holder, self.session_id);
        keys.extend([session_key.raw(), Vendor::key(vendor_id).raw()]);
        keys.extend(Address::of_host(ctx).map(|host| host.key().raw()));
        let mut found = ctx.db().read(keys).await?;

        let session = found.take(&session_key)?.filter(|session| ctx.now < session.expires_at);
        let is_expected = |vendor: &Stored<Vendor>| self.expected_vendor.iter().all(|it| it.names(vendor));
        let vendor = found.take(&Vendor::key(vendor_id))?.filter(is_expected);
        match (vendor, session, Address::host_is_foreign(ctx, &mut found, vendor_id)?) {
            (Some(vendor), Some(session), false) => Ok((VendorScope::open(vendor)?, session, found)),
            _ => Err(Error::SIGNED_OUT),
        }
    }
}

fn decode(token: &str, keys: &Keyring) -> Option<Claims> {
    let key = keys.find(&jsonwebtoken::decode_header(token).ok()?.kid?)?;
    let mut validation = Validation::new(ALGORITHM);
    // The callers check both: expiry against the request's clock, and the role to tell 403 from 401.
    validation.validate_exp = false;
    validation.validate_aud = false;
    let key = DecodingKey::from_secret(key.expose()).ok()?;
    jsonwebtoken::decode(token, &key, &validation).ok().map(|token| token.claims)
}
