//! Owners and platform admins.

/// This area's operations that anyone may call.
pub const PUBLIC: &[&str] = &[];
