//! The devices that staff have signed in on. A known device has the shop's own allowance of wrong PINs, and loses it
//! when the owner revokes it or the person who last used it is disabled or deleted.
//!
//! A token is `{device id}~{token that vouches for that id}`. One from an earlier version has no id. It gets one from
//! its expiry, and is listed from its next use.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::device::{DEVICE_LIFETIME, DeviceTrust, device_token, stated_expiry};
use crate::access::scope::OwnerScope;
use crate::base::ids::{self, DeviceId, StaffId, VendorId};
use crate::base::secrets::Secret;
use crate::base::tables::Table;
use crate::model::staff::{Staff, StaffStatus};
use crate::store::db::{Cursor, Item, Key, Query, Stored, Transaction, retrying};
use crate::store::keys::vendor_partition;
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "DEVICE#";

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct StaffDevice {
    pub device_id: DeviceId,
    #[schema(required)]
    pub user_agent: Option<String>,
    /// Who last signed in on it. `null` if it has only been seen with wrong PINs.
    #[schema(required)]
    pub staff_id: Option<StaffId>,
    #[schema(required)]
    pub last_sign_in_at: Option<Timestamp>,
    #[schema(required)]
    pub last_wrong_pin_at: Option<Timestamp>,
}

#[derive(Serialize, Deserialize)]
struct Device {
    seen: StaffDevice,
    /// It is known while this equals the vendor's [`DeviceEpoch`]. A revoked one has none, and stays until its tokens
    /// have expired.
    epoch: Option<u32>,
    expires_at: Timestamp,
}

impl Item for Device {
    const KIND: &'static str = "staff_device";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

/// Raising it revokes every device at once.
#[derive(Default, Serialize, Deserialize)]
struct DeviceEpoch {
    epoch: u32,
}

impl Item for DeviceEpoch {
    const KIND: &'static str = "device_epoch";
}

fn partition(vendor: VendorId) -> String {
    format!("{}#DEVICES", vendor_partition(vendor))
}

fn epoch_key(vendor: VendorId) -> Key<DeviceEpoch> {
    Key::new(Table::Data, partition(vendor), "EPOCH")
}

impl Device {
    fn key(vendor: VendorId, id: DeviceId) -> Key<Self> {
        Key::new(Table::Data, partition(vendor), format!("{PREFIX}{id}"))
    }

    fn new(ctx: &Ctx, vendor: VendorId, device_id: DeviceId, epoch: u32) -> Stored<Self> {
        let user_agent = ctx.client.user_agent.clone();
        let seen = StaffDevice {
            device_id,
            user_agent,
            staff_id: None,
            last_sign_in_at: None,
            last_wrong_pin_at: None,
        };
        let device = Self { seen, epoch: Some(epoch), expires_at: ctx.now + DEVICE_LIFETIME };
        Stored::new(Self::key(vendor, device_id), device)
    }
}

/// The device that a PIN is typed on.
pub(super) struct Presented {
    vendor: VendorId,
    device: Stored<Device>,
    pub trust: DeviceTrust,
}

impl Presented {
    pub async fn read(ctx: &Ctx, vendor: VendorId, token: Option<&str>) -> Result<Self> {
        let peppers = ctx.secrets().get(Secret::PinPepper)?;
        let vouches = |token, subject: String| {
            DeviceTrust::of(Some(token), peppers, &subject, ctx.now) == DeviceTrust::Known
        };
        let id = token.and_then(|token| match token.split_once('~') {
            Some((id, token)) => {
                id.parse().ok().map(DeviceId).filter(|id| vouches(token, subject(vendor, *id)))
            }
            None => stated_expiry(token)
                .filter(|_| vouches(token, vendor_partition(vendor)))
                .map(|expiry| DeviceId(ids::derived(&[b"device", &expiry.to_be_bytes()]))),
        });

        let keys = id.map(|id| Device::key(vendor, id).raw()).into_iter().chain([epoch_key(vendor).raw()]);
        let mut found = ctx.db().read(keys.collect()).await?;
        let epoch = found.take_or_default(&epoch_key(vendor))?.epoch;
        if let Some(id) = id {
            let device =
                found.take(&Device::key(vendor, id))?.unwrap_or_else(|| Device::new(ctx, vendor, id, 0));
            if device.epoch == Some(epoch) && is_employed(ctx, vendor, device.seen.staff_id).await? {
                return Ok(Self { vendor, device, trust: DeviceTrust::Known });
            }
        }
        Ok(Self {
            vendor,
            device: Device::new(ctx, vendor, DeviceId::random(), epoch),
            trust: DeviceTrust::Stranger,
        })
    }

    /// Shows the owner which device is using up the shop's allowance.
    pub async fn note_wrong_pin(mut self, ctx: &Ctx) {
        if self.trust == DeviceTrust::Known {
            self.device.seen.last_wrong_pin_at = Some(ctx.now);
            let saved = ctx.db().save(&self.device).await;
            saved.map(drop).unwrap_or_else(|error| error.log("a wrong PIN was not noted on its device"));
        }
    }

    /// Returns the device's next token, which is good once `tx` is committed.
    pub fn note_sign_in(mut self, ctx: &Ctx, tx: &mut Transaction, staff: StaffId) -> Result<String> {
        self.device.expires_at = ctx.now + DEVICE_LIFETIME;
        let seen = &mut self.device.seen;
        (seen.staff_id, seen.last_sign_in_at) = (Some(staff), Some(ctx.now));
        seen.user_agent.clone_from(&ctx.client.user_agent);
        let id = seen.device_id;
        tx.save(&self.device);
        let token = device_token(ctx.secrets().get(Secret::PinPepper)?, &[subject(self.vendor, id)], ctx.now);
        Ok(format!("{id}~{token}"))
    }
}

fn subject(vendor: VendorId, id: DeviceId) -> String {
    format!("{}#{id}", partition(vendor))
}

/// A token from an earlier version names no one, and gets the benefit of the doubt.
async fn is_employed(ctx: &Ctx, vendor: VendorId, staff: Option<StaffId>) -> Result<bool> {
    let Some(staff) = staff else { return Ok(true) };
    Ok(ctx.db().get(&Staff::key(vendor, staff)).await?.is_some_and(|it| it.status == StaffStatus::Enabled))
}

#[derive(Serialize, ToSchema)]
pub struct StaffDevices {
    /// Those that are known, in no order.
    pub devices: Vec<StaffDevice>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn list(ctx: &Ctx, scope: &OwnerScope, paging: &Paging) -> Result<StaffDevices> {
    let (vendor, epoch_key) = (scope.vendor.vendor_id, epoch_key(scope.vendor.vendor_id));
    let (current, staff) = futures::try_join!(ctx.db().get_or_default(&epoch_key), super::staff(ctx, scope))?;
    let works_here = |id| staff.iter().any(|it| it.staff_id == id && it.status == StaffStatus::Enabled);
    let is_known = |device: &Device| {
        device.epoch == Some(current.epoch)
            && ctx.now < device.expires_at
            && device.seen.staff_id.is_none_or(works_here)
    };
    let page =
        paging.sift(ctx, || Query::partition(Table::Data, partition(vendor), PREFIX), is_known).await?;
    let devices = page.items.into_iter().map(|device| device.into_inner().seen).collect();
    Ok(StaffDevices { devices, next_cursor: page.next_cursor })
}

pub async fn revoke(ctx: &Ctx, scope: &OwnerScope, id: DeviceId) -> Result<()> {
    retrying(|| async {
        let device = ctx.db().get(&Device::key(scope.vendor.vendor_id, id)).await?;
        let mut device = device.ok_or(Error::NotFound("device"))?;
        device.epoch = None;
        let mut tx = scope.transaction(ctx, "device.revoke", json!({"device_id": id}));
        tx.save(&device);
        tx.commit().await.map(drop)
    })
    .await
}

pub async fn revoke_all(ctx: &Ctx, scope: &OwnerScope) -> Result<()> {
    retrying(|| async {
        let mut current = ctx.db().get_or_default(&epoch_key(scope.vendor.vendor_id)).await?;
        current.epoch += 1;
        let mut tx = scope.transaction(ctx, "device.revoke_all", json!({}));
        tx.save(&current);
        tx.commit().await.map(drop)
    })
    .await
}
