//! Keeping wallet passes up to date: a member's events become at most one waiting job for each of their passes.

use std::collections::HashSet;

use futures::future::try_join_all;

use crate::features::passes;
use crate::model::events::{Event, MemberEvents};
use crate::model::member::Member;
use crate::model::vendor::Vendor;
use crate::{Ctx, Result};

const QUEUED_AT_ONCE: usize = 25;

/// Safe to repeat, since a refresh that finds no change tells nobody.
pub(crate) async fn queue_refreshes(ctx: &Ctx, vendor: &Vendor, all: &[MemberEvents]) -> Result<()> {
    let is_news = |events: &&MemberEvents| events.each().any(|(_, it)| matches!(it, Event::PassesOutdated));
    let ids = all.iter().filter(is_news).map(|events| events.member_id).collect::<Vec<_>>();
    let members = Member::survivors(ctx, vendor.vendor_id, ids).await?;
    let held: HashSet<_> = members.values().flat_map(|it| &it.passes).map(|held| held.pass_id).collect();
    for ids in Vec::from_iter(held).chunks(QUEUED_AT_ONCE) {
        try_join_all(ids.iter().map(|id| passes::refresh_soon(ctx, *id)).collect::<Vec<_>>()).await?;
    }
    Ok(())
}
