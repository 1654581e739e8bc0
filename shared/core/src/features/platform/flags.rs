//! Setting the installation's flags.

use serde_json::json;

use crate::access::scope::WriterScope;
use crate::model::audit::Actor;
use crate::model::platform::FeatureFlags;
use crate::store::db::{Revision, Stored, retrying};
use crate::{Ctx, Error, Result};

/// `seen` is `None` for flags that have never been set.
pub async fn set_flags(
    ctx: &Ctx,
    scope: &WriterScope,
    seen: Option<&Revision>,
    flags: FeatureFlags,
) -> Result<Stored<FeatureFlags>> {
    write(ctx, scope.admin.actor(), seen, flags).await
}

/// For an operator's command. Flags that have been set before are [`Error::Conflict`].
pub async fn provision_flags(ctx: &Ctx, flags: FeatureFlags) -> Result<()> {
    write(ctx, Actor::SYSTEM, None, flags).await.map(drop)
}

async fn write(
    ctx: &Ctx,
    actor: Actor,
    seen: Option<&Revision>,
    flags: FeatureFlags,
) -> Result<Stored<FeatureFlags>> {
    retrying(|| async {
        let mut stored = FeatureFlags::read(ctx).await?;
        match (seen, stored.revision()) {
            (Some(seen), _) => stored.require_revision(seen)?,
            (None, Some(_)) => {
                return Err(Error::conflict("revision", "The flags have been set. Load them again."));
            }
            (None, None) => {}
        }
        *stored = flags;
        let mut tx = actor.transaction(ctx, None, "flags.update", json!(flags));
        tx.save(&stored);
        stored.saved_as(tx.commit().await?);
        Ok(stored)
    })
    .await
}
