//! From the slug or host in a request to its vendor.

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::ids::VendorId;
use crate::model::vendor::{Address, Vendor};
use crate::store::db::{Found, RawKey, Stored};
use crate::{Ctx, Error, Result};

const NO_SUCH_VENDOR: Error = Error::NotFound("business");
const DIRECTORY_SIZE: usize = 10_000;

/// Remembers where addresses led, to save a round trip. The vendor is still read and checked every time.
#[derive(Default)]
struct Directory(Mutex<HashMap<Address, VendorId>>);

impl Directory {
    fn entries(&self) -> MutexGuard<'_, HashMap<Address, VendorId>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn remember(&self, address: Address, vendor: VendorId) {
        let mut entries = self.entries();
        if entries.len() >= DIRECTORY_SIZE {
            entries.clear();
        }
        entries.insert(address, vendor);
    }
}

/// A vendor as a request names it, not yet looked up.
pub struct VendorAddress(pub(super) Address);

impl VendorAddress {
    pub fn parse(ctx: &Ctx, slug: &str) -> Result<Self> {
        Address::parse(ctx, slug).map(Self).ok_or(NO_SUCH_VENDOR)
    }

    pub async fn open(&self, ctx: &Ctx) -> Result<VendorScope> {
        Ok(self.open_reading(ctx, |_| Vec::new()).await?.0)
    }

    /// For what anyone may see of a vendor, even a suspended one.
    pub async fn look_up(&self, ctx: &Ctx) -> Result<Vendor> {
        Ok(self.find(ctx, |_| Vec::new()).await?.0.into_inner())
    }

    /// Opens the scope, and reads more of the vendor's items in the same round trip.
    pub(crate) async fn open_reading(
        &self,
        ctx: &Ctx,
        more: impl Fn(VendorId) -> Vec<RawKey>,
    ) -> Result<(VendorScope, Found)> {
        let (vendor, found) = self.find(ctx, more).await?;
        Ok((VendorScope::open(vendor)?, found))
    }

    async fn find(
        &self,
        ctx: &Ctx,
        more: impl Fn(VendorId) -> Vec<RawKey>,
    ) -> Result<(Stored<Vendor>, Found)> {
        let remembered = ctx.app.part::<Directory>().entries().get(&self.0).copied();
        if let Some(id) = remembered
            && let Some(hit) = self.read(ctx, id, more(id)).await?
        {
            return Ok(hit);
        }
        let id = ctx.db().get(&self.0.key()).await?.ok_or(NO_SUCH_VENDOR)?.vendor_id;
        ctx.app.part::<Directory>().remember(self.0.clone(), id);
        self.read(ctx, id, more(id)).await?.ok_or(NO_SUCH_VENDOR)
    }

    async fn read(
        &self,
        ctx: &Ctx,
        id: VendorId,
        mut keys: Vec<RawKey>,
    ) -> Result<Option<(Stored<Vendor>, Found)>> {
        keys.push(Vendor::key(id).raw());
        keys.extend(Address::of_host(ctx).map(|host| host.key().raw()));
        let mut found = ctx.db().read(keys).await?;
        if Address::host_is_foreign(ctx, &mut found, id)? {
            return Ok(None);
        }
        Ok(found.take(&Vendor::key(id))?.filter(|vendor| self.0.names(vendor)).map(|vendor| (vendor, found)))
    }
}

/// A vendor that exists and is not suspended.
#[derive(Clone)]
pub struct VendorScope(Stored<Vendor>);

impl VendorScope {
    pub(crate) fn open(vendor: Stored<Vendor>) -> Result<Self> {
        tracing::Span::current().record("vendor", vendor.slug.as_str());
        vendor.require_open()?;
        Ok(Self(vendor))
    }
}

impl Deref for VendorScope {
    type Target = Stored<Vendor>;

    fn deref(&self) -> &Stored<Vendor> {
        &self.0
    }
}
