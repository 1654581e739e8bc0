//! Signing in by PIN. The attempt is counted before the PIN is looked up, so parallel guesses gain nothing.
//! A shop's known devices are counted apart from strangers, who therefore cannot lock them out.

use std::time::Duration;

use serde_json::json;

use super::devices::Presented;
use crate::access::session::{IssuedSession, Principal, Session};
use crate::access::vendor::VendorScope;
use crate::base::input::Pin;
use crate::base::secrets::Secret;
use crate::base::time::hours;
use crate::features::signin::note_shop_network;
use crate::model::audit::{Actor, ActorType};
use crate::model::staff::{PinClaim, Staff, StaffRole, StaffStatus, pin_digest};
use crate::store::db::{Key, Stored, retrying};
use crate::store::keys::vendor_partition;
use crate::store::limits::{self, Limit, Window};
use crate::{Ctx, Error, Result};

const ATTEMPTS_PER_NETWORK: Limit = Limit { count: 10, minutes: 1 };
const LOCK_OUT: Duration = Duration::from_mins(5);
const FAILURES_PER_VENDOR: [Limit; 2] = [Limit::hourly(30), Limit::daily(100)];
const WRONG_PIN: Error = Error::Unauthenticated("That PIN is not right.");

pub struct StaffSignedIn {
    pub session: IssuedSession,
    pub staff: Staff,
}

pub async fn login(
    ctx: &Ctx,
    vendor: &VendorScope,
    pin: &Pin,
    device: Option<&str>,
) -> Result<StaffSignedIn> {
    let peppers = ctx.secrets().get(Secret::PinPepper)?;
    let shop = vendor_partition(vendor.vendor_id);
    let trust = Presented::read(ctx, vendor.vendor_id, device).await?.trust;
    let network = peppers.current.digest("pin network", &[ctx.client.network().as_bytes()]);
    let network = Window::key(format!("PIN_NETWORK#{network}#{trust}"));
    let failures = Window::key(format!("{shop}#PIN_FAILURES#{trust}"));

    retrying(|| count_attempt(ctx, &network, &failures)).await?;
    let signed_in = retrying(|| start_shift(ctx, vendor, pin, device)).await?;
    futures::join!(limits::give_back(ctx, &failures), note_shop_network(ctx, vendor.vendor_id));
    Ok(signed_in)
}

/// Counts the attempt as a failure, until it proves not to be one.
async fn count_attempt(ctx: &Ctx, network: &Key<Window>, failures: &Key<Window>) -> Result<()> {
    const REASON: &str = "pin_attempts";
    let mut found = ctx.db().read(vec![network.raw(), failures.raw()]).await?;
    let (mut network, mut failures) = (found.take_or_default(network)?, found.take_or_default(failures)?);

    // Trying again during a lock-out does not lengthen it.
    network.check(&[], REASON, ctx.now)?;
    if network.take(&[ATTEMPTS_PER_NETWORK], REASON, ctx.now).is_err() {
        network.block_until(ctx.now + LOCK_OUT);
        ctx.db().save(&network).await?;
        return Err(Error::RateLimited { reason: REASON, retry_after_seconds: LOCK_OUT.as_secs() });
    }
    failures.take(&FAILURES_PER_VENDOR, "pin_failures", ctx.now)?;
    let mut tx = ctx.db().transaction();
    tx.save(&network);
    tx.save(&failures);
    tx.commit().await.map(drop)
}

async fn start_shift(
    ctx: &Ctx,
    vendor: &VendorScope,
    pin: &Pin,
    device: Option<&str>,
) -> Result<StaffSignedIn> {
    let id = vendor.vendor_id;
    let (staff, device) =
        futures::try_join!(find_by_pin(ctx, vendor, pin), Presented::read(ctx, id, device))?;
    let Some(mut staff) = staff else {
        device.note_wrong_pin(ctx).await;
        return Err(WRONG_PIN);
    };
    let mut tx = match staff.role {
        StaffRole::Admin => Actor::new(ActorType::Staff, staff.staff_id.0).transaction(
            ctx,
            Some(id),
            "staff.sign_in",
            json!({}),
        ),
        StaffRole::Stamper => ctx.db().transaction(),
    };

    let newest = pin_digest(&ctx.secrets().get(Secret::PinPepper)?.current, id, pin);
    if staff.pin_digest != newest {
        tx.discard(&PinClaim::key(id, &staff.pin_digest));
        tx.create(&PinClaim::key(id, &newest), &PinClaim { staff_id: staff.staff_id });
        staff.pin_digest = newest;
        tx.save(&staff);
    }
    let device_token = Some(device.note_sign_in(ctx, &mut tx, staff.staff_id)?);
    let shift = hours(vendor.counter.shift_hours);
    let mut session = Session::new(ctx, Principal::staff(id, staff.staff_id), staff.session_epoch, shift);
    session.branch_id = Some(staff.branch_id);
    let session = session.issue(ctx, &mut tx, Some(vendor))?;
    tx.commit().await?;
    Ok(StaffSignedIn { session: IssuedSession { device_token, ..session }, staff: staff.into_inner() })
}

async fn find_by_pin(ctx: &Ctx, vendor: &VendorScope, pin: &Pin) -> Result<Option<Stored<Staff>>> {
    let id = vendor.vendor_id;
    let digests: Vec<_> =
        ctx.secrets().get(Secret::PinPepper)?.all().map(|key| pin_digest(key, id, pin)).collect();
    let mut found =
        ctx.db().read(digests.iter().map(|digest| PinClaim::key(id, digest).raw()).collect()).await?;
    for digest in &digests {
        if let Some(claim) = found.take(&PinClaim::key(id, digest))? {
            let staff = ctx.db().get(&Staff::key(id, claim.staff_id)).await?;
            // The PIN may have been reset between the two reads.
            return Ok(staff.filter(|staff| {
                staff.status == StaffStatus::Enabled && digests.contains(&staff.pin_digest)
            }));
        }
    }
    Ok(None)
}
