//! Stops compiling when the shared crates lose or change something that a release offered. Nothing here runs.
//!
//! Each release's files are generated and frozen: on an error, restore the item. See "What must last" in
//! docs/contributor/developing.md.

// The lines repeat the released signatures, whatever a lint thinks of them.
#![allow(unused, deprecated, irrefutable_let_patterns, mismatched_lifetime_syntaxes, clippy::all)]

#[rustfmt::skip]
mod v0_1_0 {
    mod regulars_core;
    mod regulars_http;
}
