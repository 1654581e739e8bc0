//! What members do to their own account.

mod contact;
mod export;
mod profile;
mod sessions;

use std::time::Duration;

pub use contact::{confirm_contact_change, request_contact_change};
pub use export::{AccountExport, export};
pub use profile::{MarketingChoices, MemberView, ProfileChange, update_profile};
pub(crate) use sessions::standing_sessions;
pub use sessions::{SessionView, change_password, end_other_sessions, end_session, rotate_session, sessions};

use crate::db::retrying;
use crate::session::{MemberCredential, MemberScope};
use crate::vendor::VendorScope;
use crate::{Ctx, Error, Result, member};

const RECENT: Duration = Duration::from_mins(10);

/// A phone left unlocked must not be enough to take over or destroy an account.
fn require_recent_sign_in(ctx: &Ctx, scope: &MemberScope) -> Result<()> {
    if ctx.now < scope.session.signed_in_at + RECENT { Ok(()) } else { Err(Error::RecentSignInRequired) }
}

/// Returns the vendor that the member has left.
pub async fn delete(ctx: &Ctx, caller: &MemberCredential) -> Result<VendorScope> {
    retrying(|| async {
        let scope = caller.authorize(ctx).await?;
        require_recent_sign_in(ctx, &scope)?;
        let mut tx = ctx.db().transaction();
        member::erase(ctx, &mut tx, scope.member).await?;
        tx.commit().await.map(|_| scope.vendor)
    })
    .await
}
