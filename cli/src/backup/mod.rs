//! `regulars backup` and `regulars restore`: a whole installation, to and from one encrypted file.

mod archive;
mod sealed;
mod tables;

use std::fs::File;
use std::io::Seek;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use aws_sdk_dynamodb::Client;
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::base::tables::{Table, TableNames};
use regulars_core::base::time::{Clock, SystemClock};
use tempfile::NamedTempFile;

use crate::installation::{Installation, Location, State};
use crate::prompt::Prompt;
use archive::{ArchiveReader, ArchiveWriter};
use tables::Tables;

const PASSPHRASE: Prompt = Prompt { what: "passphrase", setting: "REGULARS_BACKUP_PASSPHRASE" };
const SHORTEST_PASSPHRASE: usize = 12;

#[derive(clap::Args)]
pub struct BackupOptions {
    /// The archive to write; it must not exist
    file: PathBuf,
    #[command(flatten)]
    location: Location,
}

#[derive(clap::Args)]
pub struct RestoreOptions {
    /// The archive to read
    file: PathBuf,
    /// Only check that the archive is whole and that the passphrase opens it
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    location: Location,
}

pub async fn backup(BackupOptions { file, location }: BackupOptions) -> Result<()> {
    ensure!(!file.exists(), "{} exists already; choose another name", file.display());
    let passphrase = PASSPHRASE.choose()?;
    ensure!(
        passphrase.chars().count() >= SHORTEST_PASSPHRASE,
        "the passphrase needs at least {SHORTEST_PASSPHRASE} characters"
    );
    let installation = location.open().await?;
    let items = write_archive(&installation, &file, &passphrase).await;
    let items = items.with_context(|| format!("cannot back up {location} to {}", file.display()))?;
    println!("Backed up {items} items and the secrets of {location} to {}.", file.display());
    for setting in Secret::ALL.map(Secret::setting) {
        if installation.state() != State::Deployed && Env::process().get(setting).is_some() {
            println!("{setting} is taken from the environment, not from the folder.");
        }
    }
    if installation.state() != State::Stopped {
        println!("It was running, so a change made meanwhile may be there only in part.");
    }
    Ok(())
}

/// The file gets its name only once it is whole.
async fn write_archive(installation: &Installation, file: &Path, passphrase: &str) -> Result<usize> {
    let tables = Tables::of(installation);
    ensure!(tables.hold_data().await?, "it holds no data; check --data or --stack");
    let secrets = installation.secrets(&Secret::ALL).await?;
    let draft = NamedTempFile::new_in(file.parent().context("that is not a file's name")?)?;
    let mut archive = ArchiveWriter::new(draft.as_file(), passphrase, SystemClock.now(), secrets)?;

    let mut count = 0;
    // Jobs come last, so that a restore wakes the worker only when the rest is there.
    for table in Table::ALL.into_iter().filter(|table| *table != Table::Jobs).chain([Table::Jobs]) {
        let add = |items: Vec<_>| {
            count += items.len();
            eprintln!("Read {count} items ({})", table.label());
            archive.add(table, items)
        };
        tables.read(table, add).await?;
    }
    archive.finish()?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(file)?;
    Ok(count)
}

pub async fn restore(RestoreOptions { file: path, check, location }: RestoreOptions) -> Result<()> {
    let unusable = || format!("cannot use {}", path.display());
    let mut file = File::open(&path).with_context(unusable)?;
    let passphrase = PASSPHRASE.ask()?;
    let total = count_items(&file, &passphrase).with_context(unusable)?;
    ensure!(
        total > 0,
        "{} holds no items: it was made from an empty folder, or without the server's TABLE_PREFIX",
        path.display()
    );
    file.rewind().with_context(unusable)?;
    let archive = ArchiveReader::new(&file, &passphrase).with_context(unusable)?;
    println!("{} is whole: {total} items, from {}.", path.display(), archive.manifest.begun_at);
    if check {
        return Ok(());
    }

    let installation = location.open_to_restore().await?;
    load(&installation, archive, total).await.with_context(|| format!("cannot restore to {location}"))?;
    println!("Restored {total} items and the secrets to {location}.");
    if installation.state() == State::Deployed {
        println!(
            "Deploy the stack again now: running functions hold its earlier secrets until they restart."
        );
    }
    Ok(())
}

/// Half an installation must not be served, changed or backed up.
pub async fn ensure_no_restore_is_unfinished(client: &Client, names: &TableNames) -> Result<()> {
    match Tables::new(client, names).unfinished_restore().await? {
        Some(backup) => bail!(
            "a restore into it has not finished; run `regulars restore` again with the backup from {backup}"
        ),
        None => Ok(()),
    }
}

/// Reads it all, so that damage shows before anything is written.
fn count_items(file: &File, passphrase: &str) -> Result<usize> {
    let (mut archive, mut count) = (ArchiveReader::new(file, passphrase)?, 0);
    while let Some((_, items)) = archive.next_page()? {
        count += items.len();
    }
    Ok(count)
}

async fn load(installation: &Installation, mut archive: ArchiveReader<&File>, total: usize) -> Result<()> {
    ensure!(installation.state() != State::Serving, "its server is running; stop it first");
    let (tables, backup) = (Tables::of(installation), archive.manifest.begun_at.to_string());
    match tables.unfinished_restore().await? {
        Some(unfinished) if unfinished == backup => {}
        Some(other) => bail!("it holds part of another backup, from {other}"),
        None => ensure!(!tables.hold_data().await?, "it is not empty; restore to a new folder or stack"),
    }

    let written = async {
        tables.begin_restore(&backup).await?;
        installation.replace_secrets(&archive.manifest.secrets).await?;
        let mut count = 0;
        while let Some((table, items)) = archive.next_page()? {
            count += items.len();
            tables.write(table, items).await?;
            eprintln!("Wrote {count} of {total} items ({})", table.label());
        }
        tables.finish_restore().await
    };
    written.await.context("it stopped part way, and the same command will finish it")
}
