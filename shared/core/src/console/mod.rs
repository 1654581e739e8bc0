//! Running a shop: what an owner or ADMIN staff do in the vendor console.
//!
//! Every write begins with [`crate::session::AdminScope::transaction`]. An edit names the revision that it
//! was made from, so two admins cannot overwrite each other unawares.

pub mod activity;
pub mod branches;
pub mod branding;
pub mod domains;
pub mod members;
mod paging;
mod picture;
mod pins;
pub mod programs;
pub mod settings;
pub mod staff;
mod team;

pub use paging::Paging;

use crate::db::{Item, Revision, Stored, Transaction};
use crate::limits::{self, Limit, Window};
use crate::session::AdminScope;
use crate::{Ctx, Error, Result, vendor};

/// An item that was read, or has just been saved, has a revision.
pub(crate) fn revision_of<T: Item>(stored: &Stored<T>) -> Result<Revision> {
    stored.revision().cloned().ok_or_else(|| Error::internal(format!("a {} is not saved", T::KIND)))
}

/// Counts one of the vendor's tries at something, whether or not it then succeeds.
pub(crate) async fn count_try(
    ctx: &Ctx,
    scope: &AdminScope,
    reason: &'static str,
    limit: Limit,
) -> Result<()> {
    let name = format!("{}#{}", vendor::partition(scope.vendor.vendor_id), reason.to_ascii_uppercase());
    limits::take(ctx, &Window::key(name), limit, reason).await
}

/// Commits `tx` with `item` in it, and leaves `item` at its new revision.
pub(crate) async fn commit_with<T: Item>(mut tx: Transaction<'_>, item: &mut Stored<T>) -> Result<()> {
    tx.save(item);
    item.saved_as(tx.commit().await?);
    Ok(())
}
