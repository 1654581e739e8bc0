//! A vendor's own system, calling with an API key.

use std::time::Duration;

use super::{VendorActor, api_limit};
use crate::access::api_key::{ApiKeyRecord, Permission, digest, ids_in, key};
use crate::access::vendor::VendorScope;

use crate::base::secrets::equal_in_constant_time;

use crate::model::audit::{Actor, ActorType};
use crate::model::vendor::{Address, Vendor};

use crate::{Ctx, Error, Result};

const USE_NOTED_EVERY: Duration = Duration::from_hours(1);
const BAD_KEY: Error = Error::Unauthenticated("Send a valid API key, as Authorization: Bearer rk_….");

/// A caller with a key of a vendor that is not suspended.
pub struct ApiScope {
    vendor: VendorScope,
    key: ApiKeyRecord,
}

impl ApiScope {
    pub async fn authorize(ctx: &Ctx, token: Option<&str>, expected_vendor: Option<&str>) -> Result<Self> {
        let token = token.ok_or(BAD_KEY)?;
        let (vendor_id, key_id) = ids_in(token).ok_or(BAD_KEY)?;
        let (key, vendor_key) = (key(vendor_id, key_id), Vendor::key(vendor_id));
        let host = Address::of_host(ctx).map(|host| host.key().raw());
        let mut found =
            ctx.db().read([key.raw(), vendor_key.raw()].into_iter().chain(host).collect()).await?;

        let stored = found.take(&key)?.filter(|key| equal_in_constant_time(&key.digest, digest(token)));
        let vendor = found.take(&vendor_key)?.filter(|vendor| {
            expected_vendor.is_none_or(|slug| Address::parse(ctx, slug).is_some_and(|it| it.names(vendor)))
        });
        let (Some(mut stored), Some(vendor), false) =
            (stored, vendor, Address::host_is_foreign(ctx, &mut found, vendor_id)?)
        else {
            return Err(BAD_KEY);
        };
        let vendor = VendorScope::open(vendor)?;
        api_limit::count_request(ctx, vendor_id).await?;
        if stored.record.last_used_at.is_none_or(|at| at + USE_NOTED_EVERY <= ctx.now) {
            stored.record.last_used_at = Some(ctx.now);
            match ctx.db().save(&stored).await {
                Ok(_) | Err(Error::Stale(_)) => {}
                Err(error) => error.log("an API key's use was not noted"),
            }
        }
        Ok(Self { vendor, key: stored.into_inner().record })
    }

    pub(crate) fn actor_allowed(&self, needed: Permission) -> Result<VendorActor<'_>> {
        if self.key.scopes.contains(&needed) {
            return Ok(VendorActor {
                vendor: &self.vendor,
                actor: Actor::new(ActorType::ApiKey, self.key.key_id.0),
            });
        }
        Err(Error::RoleForbidden(match needed {
            Permission::Members => "This needs a key with the scope members:write.",
            Permission::Appointments => "This needs a key with the scope appointments:write.",
            Permission::Points => "This needs a key with the scope points:write.",
            Permission::Stamps => "This needs a key with the scope stamps:write.",
            Permission::Context => "This needs a key with the scope context:read.",
            Permission::SignIn => "This needs a key with the scope sign_in:write.",
        }))
    }
}
