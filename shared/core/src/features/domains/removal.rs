//! Giving up a domain, and the job that then removes its tenant from CloudFront.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::cloudfront::Given;
use super::host;
use crate::model::vendor::{Address, Vendor};
use crate::store::db::Transaction;
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result, Timestamp};

/// Longer than a job's lease, so that a check that is under way cannot make a tenant behind the removal.
const PAUSE: Duration = Duration::from_mins(3);

pub(super) fn release(tx: &mut Transaction, domain: Option<String>, now: Timestamp) {
    if let Some(domain) = domain {
        tx.discard(&Address::Domain(domain.clone()).key());
        // The job is not the vendor's, or deleting the vendor would delete it.
        jobs::enqueue(tx, None, RemoveTenant { domain }, now + PAUSE);
    }
}

/// The domain in use, and one that was to replace it.
pub(crate) fn release_all(tx: &mut Transaction, vendor: &mut Vendor, now: Timestamp) {
    release(tx, vendor.domain.take(), now);
    release(tx, vendor.next_domain.take(), now);
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct RemoveTenant {
    domain: String,
}

#[async_trait]
impl Task for RemoveTenant {
    const KIND: &'static str = "remove_domain_tenant";
    const QUEUE: Queue = Queue::Outbound;

    async fn run(&mut self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<Progress> {
        let given = ctx.app.part::<Given>();
        let Some(cloudfront) = &given.0 else { return Ok(Progress::Done) };
        // Somebody may have proven it again meanwhile.
        if host::is_proven(ctx, &self.domain).await? {
            return Ok(Progress::Done);
        }
        let removal = cloudfront.remove(&self.domain).await;
        if !removal.map_err(|failure| Error::Unavailable { cause: failure.to_string() })? {
            jobs::enqueue(tx, None, self.clone(), ctx.now + PAUSE);
        }
        Ok(Progress::Done)
    }
}
