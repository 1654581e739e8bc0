//! Writes MailChecker's domains as one text. As the crate's own table of strings, each would be a pointer that the
//! loader has to fix at every cold start.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    let lines = format!("\n{}\n", mailchecker::blacklist().join("\n"));
    fs::write(Path::new(&folder).join("disposable-domains.txt"), lines)
}
