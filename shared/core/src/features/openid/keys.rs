//! A vendor's signing keys. Whichever request finds them due renews them, so there is no schedule and no operator.
//!
//! A new key is published some hours before it signs. Every copy of the list that lacks it was fetched before it was
//! made, and has left its cache by then.

use std::time::Duration;

use aws_lc_rs::encoding::{AsDer, Pkcs8V1Der};
use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::KeyPair as _;
use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use uuid::Uuid;

use super::sealed::Sealed;
use crate::base::ids::VendorId;
use crate::base::secrets::Secret;
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, retrying};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const SIGNS_FOR: Duration = Duration::from_hours(90 * 24);
/// API Gateway keeps a list of keys for two hours.
const PUBLISHED_AHEAD: Duration = Duration::from_hours(6);
/// Well beyond the life of the last token that it signed.
const PUBLISHED_AFTER: Duration = Duration::from_hours(1);
/// Instances' clocks differ a little, and all must agree that a key made for use at once has begun.
const CLOCK_SLACK: Duration = Duration::from_mins(1);
/// An app names a session by its ID token when it signs out, however old that is.
const KEPT: usize = 6;

#[derive(Serialize, Deserialize)]
pub(super) struct SigningKey {
    pub kid: String,
    pub n: String,
    pub e: String,
    signs_from: Timestamp,
    /// Dropped once a later key signs.
    private: Option<Sealed>,
}

impl SigningKey {
    async fn generate(ctx: &Ctx, vendor: VendorId, signs_from: Timestamp) -> Result<Self> {
        let pair = tokio::task::spawn_blocking(|| KeyPair::generate(KeySize::Rsa2048)).await;
        let pair = pair.map_err(Error::internal)?.map_err(Error::internal)?;
        let private = AsDer::<Pkcs8V1Der>::as_der(&pair).map_err(Error::internal)?.as_ref().to_vec();
        let public = pair.public_key();
        Ok(Self {
            kid: Uuid::new_v4().simple().to_string(),
            n: BASE64URL_NOPAD.encode(public.modulus().big_endian_without_leading_zero()),
            e: BASE64URL_NOPAD.encode(public.exponent().big_endian_without_leading_zero()),
            signs_from,
            private: Some(Sealed::new(ctx.secrets().get(Secret::PinPepper)?, vendor, private)?),
        })
    }
}

/// Oldest first.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Keys {
    keys: Vec<SigningKey>,
}

impl Item for Keys {
    const KIND: &'static str = "openid_keys";
}

impl Keys {
    fn key(vendor: VendorId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), "OPENID_KEYS")
    }

    /// For checking a signature.
    pub async fn as_stored(ctx: &Ctx, vendor: VendorId) -> Result<Self> {
        Ok(ctx.db().get_or_default(&Self::key(vendor)).await?.into_inner())
    }

    /// For signing and publishing.
    pub async fn up_to_date(ctx: &Ctx, vendor: VendorId) -> Result<Self> {
        retrying(|| async {
            let mut keys = ctx.db().get_or_default(&Self::key(vendor)).await?;
            if keys.renew(ctx, vendor).await? {
                ctx.db().save(&keys).await?;
            }
            Ok(keys.into_inner())
        })
        .await
    }

    /// Says whether anything changed.
    async fn renew(&mut self, ctx: &Ctx, vendor: VendorId) -> Result<bool> {
        let (peppers, signing) = (ctx.secrets().get(Secret::PinPepper)?, self.signing_at(ctx.now));
        let (mut changed, mut new_pepper, mut unusable) = (false, false, self.keys.is_empty());
        for key in self.keys.iter_mut().take(signing) {
            changed |= key.private.take().is_some();
        }
        for key in self.keys.iter_mut().skip(signing) {
            match key
                .private
                .as_ref()
                .and_then(|it| Some((it.is_under_current(peppers), it.open(peppers, vendor)?)))
            {
                Some((true, _)) => {}
                Some((false, private)) => {
                    key.private = Some(Sealed::new(peppers, vendor, private)?);
                    new_pepper = true;
                }
                None => unusable = true,
            }
        }

        let has_successor = signing + 1 < self.keys.len();
        let is_old = self.keys.last().is_some_and(|key| key.signs_from + SIGNS_FOR <= ctx.now);
        let signs_from = if unusable {
            self.keys.truncate(signing + 1);
            ctx.now - CLOCK_SLACK
        } else if !has_successor && (is_old || new_pepper) {
            // A pepper may have been replaced because it leaked, so the key that it guarded is replaced too.
            ctx.now + PUBLISHED_AHEAD
        } else {
            return Ok(changed || new_pepper);
        };
        self.keys.push(SigningKey::generate(ctx, vendor, signs_from).await?);
        self.keys.drain(..self.keys.len().saturating_sub(KEPT));
        Ok(true)
    }

    fn signing_at(&self, time: Timestamp) -> usize {
        self.keys.iter().rposition(|key| key.signs_from <= time).unwrap_or(0)
    }

    /// The id and the private half of the key that signs now.
    pub fn signer(&self, ctx: &Ctx, vendor: VendorId) -> Result<(String, KeyPair)> {
        let peppers = ctx.secrets().get(Secret::PinPepper)?;
        let key = self.keys.get(self.signing_at(ctx.now));
        let opened = key.and_then(|key| Some((key, key.private.as_ref()?.open(peppers, vendor)?)));
        let (key, private) = opened.ok_or_else(|| Error::internal("no signing key can be opened"))?;
        Ok((key.kid.clone(), KeyPair::from_pkcs8(&private).map_err(Error::internal)?))
    }

    pub fn published(&self, now: Timestamp) -> impl Iterator<Item = &SigningKey> {
        self.keys.iter().skip(self.signing_at(now - PUBLISHED_AFTER))
    }

    pub fn all(&self) -> impl Iterator<Item = &SigningKey> {
        self.keys.iter()
    }
}

/// The vendor's JSON Web Key Set.
pub async fn key_set(ctx: &Ctx, vendor: &Vendor) -> Result<Value> {
    let keys = Keys::up_to_date(ctx, vendor.vendor_id).await?;
    let describe = |SigningKey { kid, n, e, .. }: &SigningKey| json!({"kty": "RSA", "use": "sig", "alg": "RS256", "kid": kid, "n": n, "e": e});
    Ok(json!({"keys": keys.published(ctx.now).map(describe).collect::<Vec<_>>()}))
}
