//! How the keys of a vendor's and a member's items begin.

use crate::base::ids::{MemberId, VendorId};

/// The partition of everything that is one member's, in every table.
pub(crate) fn member_partition(vendor: VendorId, member: MemberId) -> String {
    format!("{}#M#{member}", vendor_partition(vendor))
}

/// How every key that belongs to a vendor begins, in every table.
pub(crate) fn vendor_partition(vendor: VendorId) -> String {
    format!("V#{vendor}")
}
