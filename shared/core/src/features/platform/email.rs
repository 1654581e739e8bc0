//! A vendor's bounces and complaints as the platform sees them, and resuming its email after a stop.

use serde_json::json;

use super::vendors::{VendorFile, read, view_vendor};
use crate::access::scope::{PlatformScope, WriterScope};
use crate::base::ids::VendorId;
use crate::messaging::reputation::{self, EmailStanding, Reputation};
use crate::store::db::{commit_with, retrying};
use crate::{Ctx, Error, Result};

pub async fn email_standing(ctx: &Ctx, _: &PlatformScope, id: VendorId) -> Result<EmailStanding> {
    let vendor = read(ctx, id).await?;
    reputation::standing(ctx, &vendor).await
}

pub async fn resume_email(ctx: &Ctx, scope: &WriterScope, id: VendorId) -> Result<VendorFile> {
    retrying(|| async {
        let (mut file, mut reputation) =
            futures::try_join!(view_vendor(ctx, scope, id), Reputation::of(ctx, id))?;
        let stop = file.vendor.email_stop.take();
        let stop =
            stop.ok_or_else(|| Error::conflict("email_stop", "This vendor's email is not stopped."))?;
        reputation.start_afresh(ctx.now);
        let mut tx = scope.transaction(ctx, Some(id), "email.resume", json!({"reason": stop.reason}));
        tx.save(&reputation);
        commit_with(tx, &mut file.vendor).await?;
        Ok(file)
    })
    .await
}
