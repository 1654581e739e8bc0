//! The vendor console's API.
