//! Apple's web service: devices register for a pass, ask which of theirs have changed, and fetch those.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{PassFile, bundle};
use crate::base::ids::{self, PassId};
use crate::base::secrets::equal_in_constant_time;
use crate::base::tables::Table;
use crate::features::passes::issuers::Issuers;
use crate::features::passes::refresh::settle;
use crate::model::pass::{Device, Pass, PassKind};
use crate::store::db::{Item, Key, Query, Stored, retrying};
use crate::{Ctx, Error, Result, Timestamp};

/// A newer device takes the place of the oldest.
const MOST_DEVICES: usize = 10;
const MOST_PASSES_ON_A_DEVICE: usize = 200;
const LONGEST_PUSH_TOKEN: usize = 200;
const REFUSED: Error = Error::Unauthenticated("This is not that pass's token.");

/// Leads from a device to one of its passes. The pass lists its devices, in the same transaction.
#[derive(Serialize, Deserialize)]
pub(super) struct Registration {
    pass_id: PassId,
    /// Of a void pass's.
    until: Option<Timestamp>,
}

impl Item for Registration {
    const KIND: &'static str = "pass_registration";

    fn discard_at(&self) -> Option<Timestamp> {
        self.until
    }
}

impl Registration {
    pub fn key(device: Uuid, pass: PassId) -> Key<Self> {
        Key::new(Table::Data, partition(device), format!("PASS#{pass}"))
    }

    pub fn of(pass: &Pass) -> Self {
        Self { pass_id: pass.pass_id, until: pass.discard_at() }
    }
}

fn partition(device: Uuid) -> String {
    format!("PASS_DEVICE#{device}")
}

fn device_id(name: &str) -> Uuid {
    ids::derived(&[b"pass device", name.as_bytes()])
}

/// A pass as a device names it, and its proof.
pub struct PassClaim {
    pub pass_type: String,
    pub serial: String,
    pub token: String,
}

impl PassClaim {
    async fn open(&self, ctx: &Ctx) -> Result<Stored<Pass>> {
        let id = self.serial.parse().ok().filter(|_| is_ours(ctx, &self.pass_type)).ok_or(REFUSED)?;
        let pass = ctx.db().get(&Pass::key(PassId(id))).await?;
        pass.filter(|it| it.wallet == PassKind::Apple && equal_in_constant_time(&it.token, &self.token))
            .ok_or(REFUSED)
    }
}

fn is_ours(ctx: &Ctx, pass_type: &str) -> bool {
    ctx.app.settings.apple_pass_type.as_deref() == Some(pass_type)
}

/// Says whether the device is new to this pass.
pub async fn register(ctx: &Ctx, claim: &PassClaim, device: &str, push_token: &str) -> Result<bool> {
    retrying(|| async {
        let mut pass = claim.open(ctx).await?;
        let is_hex = push_token.bytes().all(|byte| byte.is_ascii_hexdigit());
        if !is_hex || !(1..=LONGEST_PUSH_TOKEN).contains(&push_token.len()) {
            return Err(Error::invalid("pushToken", "A push token is hexadecimal, with up to 200 digits."));
        }
        let (device, mut tx) =
            (Device { id: device_id(device), push_token: push_token.to_owned() }, ctx.db().transaction());
        if pass.devices.contains(&device) {
            return Ok(false);
        }
        if pass.devices.is_empty() {
            // A device asks what has changed once it has registered.
            pass.told = Some(pass.version);
        }
        let is_new = pass.devices.extract_if(.., |known| known.id == device.id).count() == 0;
        if pass.devices.len() >= MOST_DEVICES {
            let oldest = pass.devices.remove(0);
            tx.discard(&Registration::key(oldest.id, pass.pass_id));
        }
        tx.overwrite(&Registration::key(device.id, pass.pass_id), &Registration::of(&pass));
        pass.devices.push(device);
        tx.save(&pass);
        tx.commit().await.map(|_| is_new)
    })
    .await
}

pub async fn unregister(ctx: &Ctx, claim: &PassClaim, device: &str) -> Result<()> {
    retrying(|| async {
        let (mut pass, id, mut tx) = (claim.open(ctx).await?, device_id(device), ctx.db().transaction());
        pass.devices.retain(|known| known.id != id);
        tx.discard(&Registration::key(id, pass.pass_id));
        tx.save(&pass);
        tx.commit().await.map(drop)
    })
    .await
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ChangedPasses {
    pub serial_numbers: Vec<PassId>,
    /// To be sent as `passesUpdatedSince` next time.
    pub last_updated: String,
}

/// `None` if none has. The tag marks the version of each pass, since a time could pass over a change that was slow to land.
pub async fn changed(ctx: &Ctx, pass_type: &str, device: &str, tag: &str) -> Result<Option<ChangedPasses>> {
    if !is_ours(ctx, pass_type) {
        return Ok(None);
    }
    let query = Query::<Registration>::partition(Table::Data, partition(device_id(device)), "PASS#");
    let registrations = ctx.db().page(query, MOST_PASSES_ON_A_DEVICE, None).await?.items;
    let keys: Vec<_> = registrations.iter().map(|it| Pass::key(it.pass_id)).collect();
    let (mut serial_numbers, mut marks) = (Vec::new(), Vec::new());
    for pass in ctx.db().get_each(&keys).await?.into_iter().flatten() {
        let mark = ids::derived(&[pass.pass_id.0.as_bytes(), &pass.changed_at.seconds().to_be_bytes()]);
        let mark = format!("{:08x}", mark.as_fields().0);
        serial_numbers.extend((!tag.split('-').any(|seen| seen == mark)).then_some(pass.pass_id));
        marks.push(mark);
    }
    Ok((!serial_numbers.is_empty()).then(|| ChangedPasses { serial_numbers, last_updated: marks.join("-") }))
}

/// `None` if the device has this version.
pub async fn fetch(ctx: &Ctx, claim: &PassClaim, has: Option<Timestamp>) -> Result<Option<PassFile>> {
    let (pass, face) = retrying(|| async {
        let mut pass = claim.open(ctx).await?;
        settle(ctx, &mut pass).await.map(|face| (pass, face))
    })
    .await?;
    // Not `>=`: after a restore, a device may have a later version than there is.
    if has == Some(pass.changed_at) {
        return Ok(None);
    }
    bundle::make(ctx, &Issuers::of(ctx).apple(ctx).await?.signer, &pass, &face).await.map(Some)
}
