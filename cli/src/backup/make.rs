//! `regulars backup`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::base::tables::Table;
use regulars_core::base::time::{Clock, SystemClock};
use tempfile::NamedTempFile;

use super::archive::ArchiveWriter;
use super::snapshot::Snapshot;
use super::tables::{Attributes, Tables};
use super::{PASSPHRASE, series};
use crate::installation::{Installation, Location, State};

const SHORTEST_PASSPHRASE: usize = 12;

#[derive(clap::Args)]
pub struct BackupOptions {
    /// The archive to write, which must not exist; or a folder, in which it is named by the time
    file: PathBuf,
    /// With a folder: afterwards, remove all but this many of the backups that this command named there
    #[arg(long, value_name = "COUNT")]
    keep: Option<NonZeroUsize>,
    /// The stack was deleted: take only what AWS has kept of it, the data table and the PIN pepper
    #[arg(long, requires = "table_prefix")]
    deleted: bool,
    #[command(flatten)]
    location: Location,
}

pub async fn backup(BackupOptions { file: target, keep, deleted, location }: BackupOptions) -> Result<()> {
    let means_a_folder = keep.is_some() || target.to_string_lossy().ends_with(std::path::is_separator);
    ensure!(!means_a_folder || target.is_dir(), "there is no folder {}; make it first", target.display());
    let file = if target.is_dir() { series::next_file(&target, SystemClock.now()) } else { target.clone() };
    ensure!(!file.exists(), "{} exists already; choose another name", file.display());
    let passphrase = PASSPHRASE.choose()?;
    ensure!(
        passphrase.chars().count() >= SHORTEST_PASSPHRASE,
        "the passphrase needs at least {SHORTEST_PASSPHRASE} characters"
    );
    let installation = location.open().await?;
    let items = write_archive(&installation, deleted, &file, &passphrase).await;
    let items = items.with_context(|| format!("cannot back up {location} to {}", file.display()))?;
    println!("Backed up {items} items and the secrets of {location} to {}.", file.display());
    for setting in Secret::ALL.map(Secret::setting) {
        if installation.state() != State::Deployed && Env::process().get(setting).is_some() {
            println!("{setting} is taken from the environment, not from the folder.");
        }
    }
    if installation.state() == State::Deployed && !deleted {
        println!(
            "It was running, unless you paused it, so a change made meanwhile may be there only in part."
        );
    }
    keep.map_or(Ok(()), |keep| series::remove_oldest(&target, &file, keep.get()))
}

/// The file gets its name only once it is whole.
async fn write_archive(
    installation: &Installation,
    deleted: bool,
    file: &Path,
    passphrase: &str,
) -> Result<usize> {
    let live = Tables::of(installation);
    ensure!(live.hold_data().await?, "it holds no data; check --data or --stack");
    let kept_secrets = if deleted { &[Secret::PinPepper][..] } else { &Secret::ALL };
    let (begun_at, secrets) = (SystemClock.now(), installation.secrets(kept_secrets).await?);
    let snapshot = match installation.served_database() {
        Some(database) => Some(Snapshot::of(&database, &installation.tables).await?),
        None => None,
    };
    let tables = snapshot.as_ref().map_or(&live, |snapshot| &snapshot.tables);
    let draft = NamedTempFile::new_in(file.parent().context("that is not a file's name")?)?;
    let mut archive = ArchiveWriter::new(draft.as_file(), passphrase, begun_at, secrets)?;

    let mut count = 0;
    // Jobs come last, so that a restore wakes the worker only when the rest is there.
    let in_order = Table::ALL.into_iter().filter(|table| *table != Table::Jobs).chain([Table::Jobs]);
    for table in in_order.filter(|table| !deleted || *table == Table::Data) {
        let add = async |items: Vec<Attributes>| {
            count += items.len();
            eprintln!("Read {count} items ({})", table.label());
            archive.add(table, items.into_iter().map(Into::into).collect())
        };
        tables.read(&tables.name(table), add).await?;
    }
    archive.finish()?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(file)?;
    Ok(count)
}
