//! What a passkey carries to say whose it is: a role, then the vendor's id and the account's. Both ids are random,
//! and tell nothing about the person.

use uuid::Uuid;

use crate::access::session::{Principal, Role};
use crate::base::ids::VendorId;

const ROLES: [Role; 3] = [Role::Member, Role::Owner, Role::PlatformAdmin];

/// These bytes lie in people's devices, and must never change.
const fn tag(role: Role) -> u8 {
    match role {
        Role::Member => b'M',
        Role::Staff => b'S',
        Role::Owner => b'O',
        Role::PlatformAdmin => b'A',
    }
}

pub(super) fn encode(holder: Principal) -> Vec<u8> {
    let vendor = holder.vendor_id.map_or(Uuid::nil(), |vendor| vendor.0);
    [&[tag(holder.role)][..], vendor.as_bytes(), holder.id.as_bytes()].concat()
}

pub(super) fn decode(handle: &[u8]) -> Option<Principal> {
    let (first, ids) = handle.split_first()?;
    let (vendor, account) = ids.split_first_chunk()?;
    Some(Principal {
        role: ROLES.into_iter().find(|role| tag(*role) == *first)?,
        vendor_id: Some(Uuid::from_bytes(*vendor)).filter(|id| !id.is_nil()).map(VendorId),
        id: Uuid::from_slice(account).ok()?,
    })
}
