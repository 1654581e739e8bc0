//! `regulars restore`.

use std::fs::File;
use std::io::Seek;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use aws_sdk_dynamodb::Client;
use regulars_core::base::tables::TableNames;

use super::PASSPHRASE;
use super::archive::ArchiveReader;
use super::tables::{Tables, Unfinished};
use crate::installation::{Installation, Location, State};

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
        Some(unfinished) => bail!("{unfinished}"),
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
    let (tables, backup) =
        (Tables::of(installation), Unfinished::Backup(archive.manifest.begun_at.to_string()));
    match tables.unfinished_restore().await? {
        Some(unfinished) if unfinished == backup => {}
        Some(Unfinished::Backup(other)) => bail!("it holds part of another backup, from {other}"),
        Some(recovery) => bail!("{recovery}"),
        None => ensure!(!tables.hold_data().await?, "it is not empty; restore to a new folder or stack"),
    }

    let written = async {
        tables.begin_restore(&backup).await?;
        installation.replace_secrets(&archive.manifest.secrets).await?;
        let mut count = 0;
        while let Some((table, items)) = archive.next_page()? {
            count += items.len();
            tables.put(&tables.name(table), items.into_iter().map(Into::into).collect()).await?;
            eprintln!("Wrote {count} of {total} items ({})", table.label());
        }
        tables.finish_restore().await
    };
    written.await.context("it stopped part way, and the same command will finish it")
}
