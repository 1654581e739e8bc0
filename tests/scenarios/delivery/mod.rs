//! Messages and their providers.

/// This area's operations that anyone may call.
pub const PUBLIC: &[&str] = &[];
