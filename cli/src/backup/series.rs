//! A folder of backups, named by their times, of which the newest are kept.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regulars_core::Timestamp;

const PREFIX: &str = "regulars-";
const SUFFIX: &str = ".backup";
/// `20300115T080000.000Z`
const TIME_LENGTH: usize = 20;

pub fn next_file(folder: &Path, now: Timestamp) -> PathBuf {
    folder.join(format!("{PREFIX}{}{SUFFIX}", now.to_string().replace(['-', ':'], "")))
}

/// Keeps `newest`, whatever the clock did, and enough others to make `keep`. Files of other names are left alone.
pub fn remove_oldest(folder: &Path, newest: &Path, keep: usize) -> Result<()> {
    let files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    let mut others: Vec<_> = files.into_iter().filter(|file| file != newest && is_ours(file)).collect();
    others.sort();
    for file in others.iter().rev().skip(keep.saturating_sub(1)) {
        fs::remove_file(file).with_context(|| format!("cannot remove {}", file.display()))?;
        println!("Removed {}.", file.display());
    }
    Ok(())
}

fn is_ours(file: &Path) -> bool {
    let time = file.file_name().and_then(|name| name.to_str()?.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    time.is_some_and(|time| {
        time.len() == TIME_LENGTH && time.bytes().all(|byte| byte.is_ascii_digit() || b"T.Z".contains(&byte))
    })
}
