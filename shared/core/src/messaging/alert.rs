//! Emails about something that only a vendor's owner, or only the operator, can mend. The platform pays for them, so
//! one goes out even when the vendor's own budget is spent.
//!
//! This module only queues them and `alert_delivery` sends them, because sending a message can itself raise one.

use serde::{Deserialize, Serialize};

use crate::base::ids::{MessageId, PlatformAdminId, VendorId};
use crate::messaging::message::Alert;
use crate::model::platform::{AdminRole, AdminStatus, PlatformAdmin};
use crate::store::db::Transaction;
use crate::store::jobs;
use crate::{Ctx, Result, Timestamp};

/// Their emails must fit in one transaction.
const MOST_ADMINS_TOLD: usize = 90;

#[derive(Serialize, Deserialize)]
pub(crate) struct SendAlert {
    pub vendor_id: VendorId,
    pub alert: Alert,
    pub message_id: MessageId,
    /// Who gets it in place of the owner.
    pub admin_id: Option<PlatformAdminId>,
}

pub(crate) fn queue(tx: &mut Transaction, vendor_id: VendorId, alert: Alert, now: Timestamp) {
    queue_for(tx, None, vendor_id, alert, now);
}

/// For every platform admin who can act on it.
pub(crate) async fn queue_for_admins(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor_id: VendorId,
    alert: Alert,
) -> Result<()> {
    for admin in ctx.db().page(PlatformAdmin::all(), MOST_ADMINS_TOLD, None).await?.items {
        if admin.status == AdminStatus::Active && admin.role >= AdminRole::Admin {
            queue_for(tx, Some(admin.admin_id), vendor_id, alert, ctx.now);
        }
    }
    Ok(())
}

/// For a platform admin, or without one for the vendor's owner.
fn queue_for(
    tx: &mut Transaction,
    admin_id: Option<PlatformAdminId>,
    vendor_id: VendorId,
    alert: Alert,
    now: Timestamp,
) {
    let task = SendAlert { vendor_id, alert, message_id: MessageId::random(), admin_id };
    jobs::enqueue(tx, Some(vendor_id), task, now);
}
