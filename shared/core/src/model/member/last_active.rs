//! The index by which retention finds members who have gone quiet.

use super::Member;
use crate::Timestamp;
use crate::base::ids::VendorId;
use crate::store::db::{Index, Listing};
use crate::store::keys::vendor_partition;

/// A vendor's members are listed under this many keys. It may be raised, never lowered.
pub(crate) const SHARDS: u128 = 4;

/// By month, so that only a member's first visit of a month costs a write to the index.
pub(crate) fn last_active_listing(member: &Member) -> Listing {
    Listing {
        index: Index::Second,
        list: last_active_list(member.vendor_id, member.member_id.0.as_u128() % SHARDS),
        position: format!("{}#{}", month(member.last_activity_at), member.member_id),
    }
}

pub(crate) fn last_active_list(vendor: VendorId, shard: u128) -> String {
    format!("{}#LAST_ACTIVE#{shard}", vendor_partition(vendor))
}

/// As `2030-01`.
pub(crate) fn month(time: Timestamp) -> String {
    time.utc_date().chars().take("2030-01".len()).collect()
}
