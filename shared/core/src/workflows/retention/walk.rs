//! Finding stale members, a page at a time and without a Scan.

use serde::{Deserialize, Serialize};

use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::base::time::hours;
use crate::model::member::{Member, SHARDS, last_active_list, month};
use crate::model::vendor::{RetentionPolicy, Slug, Vendor};
use crate::store::db::{Cursor, Index, Query, Stored};
use crate::{Ctx, Result, Timestamp};

const MEMBERS_AT_ONCE: usize = 100;

/// Where a walk has come to. The default is its start.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Place {
    vendors: Option<Cursor>,
    members: Option<MembersPlace>,
}

/// The cursor fits only this vendor's list up to this month, and either may change between two steps.
#[derive(Clone, Serialize, Deserialize)]
struct MembersPlace {
    vendor_id: VendorId,
    last_month: String,
    cursor: Cursor,
}

impl Place {
    /// The vendor here, unless it has just been deleted, and the start of the next.
    pub async fn vendor(&self, ctx: &Ctx) -> Result<(Result<Option<Stored<Vendor>>>, Option<Self>)> {
        let (mut vendors, cursor) =
            ctx.db().page_item_by_item(Vendor::all(), 1, self.vendors.as_ref()).await?;
        let next = cursor.map(|cursor| Self { vendors: Some(cursor), members: None });
        Ok((vendors.pop().transpose(), next))
    }

    /// The members of the page here who are stale or cannot be read, and the vendor's next page.
    pub async fn stale(
        &self,
        ctx: &Ctx,
        vendor: &Vendor,
    ) -> Result<(Vec<Result<Stored<Member>>>, Option<Self>)> {
        let (vendor_id, cutoff) = (vendor.vendor_id, Cutoff::of(vendor, ctx.now)?);
        let last_month = month(cutoff.0);
        let lists = (0..SHARDS).map(|shard| last_active_list(vendor_id, shard)).collect();
        let query = Query::<Member>::listed(Table::Data, Index::Second, lists).between("", &last_month);
        let here =
            self.members.as_ref().filter(|it| it.vendor_id == vendor_id && it.last_month == last_month);

        let (mut members, cursor) =
            ctx.db().page_item_by_item(query, MEMBERS_AT_ONCE, here.map(|it| &it.cursor)).await?;
        members.retain(|member| member.as_ref().ok().is_none_or(|member| cutoff.is_past_for(member)));
        let next = cursor.map(|cursor| Self {
            vendors: self.vendors.clone(),
            members: Some(MembersPlace { vendor_id, last_month, cursor }),
        });
        Ok((members, next))
    }
}

/// What a run would do to one vendor.
pub struct Preview {
    pub slug: Slug,
    pub policy: RetentionPolicy,
    pub stale_members: usize,
}

/// The vendors that have stale members. It writes nothing, and stops at an item that it cannot read.
pub async fn preview(ctx: &Ctx) -> Result<Vec<Preview>> {
    let mut previews = Vec::new();
    let mut next_vendor = Some(Place::default());
    while let Some(place) = next_vendor {
        let vendor;
        (vendor, next_vendor) = place.vendor(ctx).await?;
        let Some(vendor) = vendor?.map(Stored::into_inner) else { continue };
        let (mut stale_members, mut next_page) = (0, Some(place));
        while let Some(place) = next_page {
            let stale;
            (stale, next_page) = place.stale(ctx, &vendor).await?;
            stale_members += stale.into_iter().collect::<Result<Vec<_>>>()?.len();
        }
        if stale_members > 0 {
            previews.push(Preview { slug: vendor.slug, policy: vendor.retention, stale_members });
        }
    }
    Ok(previews)
}

/// The earliest last activity that still keeps a member.
#[derive(Clone, Copy)]
pub(super) struct Cutoff(pub Timestamp);

impl Cutoff {
    pub fn of(vendor: &Vendor, now: Timestamp) -> Result<Self> {
        // Using a session is not recorded, so whoever may still have one stays.
        let oldest_session = now - hours(vendor.sign_in.session_hours);
        Ok(Self(now.plus_months(-i64::from(vendor.retention.months))?.min(oldest_session)))
    }

    pub fn is_past_for(self, member: &Member) -> bool {
        member.erased_at.is_none() && member.last_activity_at < self.0
    }
}
