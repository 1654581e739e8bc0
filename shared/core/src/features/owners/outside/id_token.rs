//! Checking an ID token, as OpenID Connect Core asks in section 3.1.3.7, and how far its email address is believed.

use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::Deserialize;
use serde_json::Value;

use crate::Timestamp;
use crate::base::input::Email;
use crate::base::secrets::equal_in_constant_time;
use crate::model::linked_account::{OutsideIdentity, OutsideProvider};

/// Stands in Microsoft's issuer for the token's own tenant, where accounts of any tenant may sign in.
const ANY_TENANT: &str = "{tenantid}";
const LONGEST_SUBJECT: usize = 255;

#[derive(Deserialize)]
pub(super) struct Keys {
    keys: Vec<PublishedKey>,
}

#[derive(Deserialize)]
struct PublishedKey {
    kid: Option<String>,
    n: Option<String>,
    e: Option<String>,
    /// Microsoft keeps some keys to one tenant.
    issuer: Option<String>,
}

#[derive(Deserialize)]
struct Claims {
    iss: String,
    sub: String,
    exp: i64,
    azp: Option<String>,
    nonce: Option<String>,
    email: Option<String>,
    #[serde(default)]
    email_verified: Value,
    /// Google's: the Workspace domain that the account belongs to.
    hd: Option<String>,
    /// Microsoft's: the tenant.
    tid: Option<String>,
}

pub(super) struct Expected<'a> {
    pub provider: OutsideProvider,
    /// As discovery gave it.
    pub issuer: &'a str,
    pub client_id: &'a str,
    pub nonce: &'a str,
    pub now: Timestamp,
}

pub(super) struct Vouched {
    pub identity: OutsideIdentity,
    /// An address that the person holds today, as surely as our own code would show.
    pub proven_email: Option<Email>,
}

/// The error completes the sentence "The token …".
pub(super) fn verify(token: &str, keys: &Keys, expected: &Expected) -> Result<Vouched, &'static str> {
    let header = jsonwebtoken::decode_header(token).map_err(|_| "cannot be read")?;
    let key = keys.keys.iter().find(|key| key.kid == header.kid).ok_or("names no published key")?;
    let parts = key.n.as_deref().zip(key.e.as_deref());
    let public_key = parts.and_then(|(n, e)| DecodingKey::from_rsa_components(n, e).ok());
    let mut validation = Validation::new(Algorithm::RS256);
    validation.set_audience(&[expected.client_id]);
    validation.set_required_spec_claims(&["aud"]);
    // It is checked below, against the request's clock.
    validation.validate_exp = false;
    let decoded = jsonwebtoken::decode::<Claims>(token, &public_key.ok_or("names no RSA key")?, &validation);
    let claims = decoded.map_err(|_| "has a wrong signature or audience, or lacks a claim")?.claims;

    let in_tenant = |issuer: &str| issuer.replace(ANY_TENANT, claims.tid.as_deref().unwrap_or_default());
    let issuer = in_tenant(expected.issuer);
    // Google may leave the scheme out.
    let is_google = expected.provider == OutsideProvider::Google;
    if claims.iss != issuer && !(is_google && issuer.strip_prefix("https://") == Some(claims.iss.as_str())) {
        return Err("is from another issuer");
    }
    if key.issuer.as_deref().is_some_and(|kept_to| in_tenant(kept_to) != issuer) {
        return Err("is signed with another tenant's key");
    }
    if claims.azp.as_ref().is_some_and(|party| party != expected.client_id) {
        return Err("was issued to another client");
    }
    if claims.exp <= expected.now.seconds() {
        return Err("has expired");
    }
    if !claims.nonce.as_ref().is_some_and(|nonce| equal_in_constant_time(nonce, expected.nonce)) {
        return Err("belongs to another sign-in");
    }
    if !(1..=LONGEST_SUBJECT).contains(&claims.sub.len()) {
        return Err("has no usable subject");
    }

    let email = claims.email.as_deref().and_then(|email| Email::parse(email).ok());
    // A Microsoft tenant can give its accounts any address. Google answers for the mailboxes that it runs; any other
    // address it checked once, and that may have changed hands since.
    let is_proven = |email: &Email| {
        is_google && claims.email_verified == true && (claims.hd.is_some() || email.domain() == "gmail.com")
    };
    let proven_email = email.clone().filter(is_proven);
    let email = email.map(|email| email.as_str().to_owned());
    let identity = OutsideIdentity { provider: expected.provider, issuer, subject: claims.sub, email };
    Ok(Vouched { identity, proven_email })
}
