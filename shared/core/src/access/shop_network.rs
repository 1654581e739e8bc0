//! Telling a shop's own network from any other: it is where its staff or its owner have lately signed in.
//! Like a known device, it grants no access, and only raises a rate limit.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::ids::VendorId;
use crate::base::secrets::Secret;
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

/// As long as an owner's session, so that a shop run by one person stays known between their sign-ins.
const KNOWN_FOR: Duration = Duration::from_hours(14 * 24);

#[derive(Serialize, Deserialize)]
pub(crate) struct ShopNetwork {
    until: Timestamp,
}

impl Item for ShopNetwork {
    const KIND: &'static str = "shop_network";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.until)
    }
}

impl ShopNetwork {
    /// For the network that this request came from.
    pub fn key(ctx: &Ctx, vendor: VendorId) -> Result<Key<Self>> {
        let (shop, pepper) = (vendor_partition(vendor), &ctx.secrets().get(Secret::OtpPepper)?.current);
        let network = pepper.digest("shop network", &[shop.as_bytes(), ctx.client.network().as_bytes()]);
        Ok(Key::new(Table::Guards, format!("{shop}#SHOP_NETWORK#{network}"), "KNOWN"))
    }

    /// Adds the note to a sign-in's transaction. The sign-in is good without it.
    pub fn note(ctx: &Ctx, tx: &mut Transaction, vendor: VendorId) {
        match Self::key(ctx, vendor) {
            Ok(key) => tx.overwrite(&key, &Self { until: ctx.now + KNOWN_FOR }),
            Err(error) => error.log("a shop's network was not noted"),
        }
    }

    pub fn stands(&self, now: Timestamp) -> bool {
        now < self.until
    }
}
