//! Rewrites the database file after an erasure. SQLite leaves what was deleted in free pages and in its log, where
//! anyone with the file could read it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use dynoxide::Database;
use regulars_core::App;
use regulars_core::store::erasures;
use rusqlite::Connection;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

/// For the erasure to be committed, and its job to clear up.
const SETTLE: Duration = Duration::from_secs(2);
/// The database answers nobody during a rewrite, so rewrites get a hundredth of the time at most.
const REST_FACTOR: u32 = 100;
/// For an erasure that a crash left unscrubbed, or that an earlier version made.
const AFTER_START: Duration = Duration::from_mins(10);
/// For what expires, such as a challenge with its address.
const ROUTINELY: Duration = Duration::from_hours(24);

pub struct Scrubber {
    engine: Database,
    file: PathBuf,
    erasures: watch::Receiver<()>,
    is_owed: bool,
}

impl Scrubber {
    pub fn new(app: &App, engine: &Database, file: PathBuf) -> Self {
        Self { engine: engine.clone(), file, erasures: erasures::watch(app), is_owed: false }
    }

    /// Never returns.
    pub async fn run(&mut self) {
        let mut longest_wait = AFTER_START;
        loop {
            if !self.is_owed {
                drop(timeout(longest_wait, self.erasures.changed()).await);
                self.is_owed = true;
            }
            sleep(SETTLE).await;
            let began = Instant::now();
            if let Err(error) = self.scrub().await {
                tracing::warn!(%error, "deleted data is still in the database file; trying again later");
            }
            sleep(ROUTINELY.min(began.elapsed() * REST_FACTOR)).await;
            longest_wait = ROUTINELY;
        }
    }

    /// For a server that is stopping.
    pub async fn finish(mut self) -> Result<()> {
        if self.is_owed || self.erasures.has_changed()? { self.scrub().await } else { Ok(()) }
    }

    async fn scrub(&mut self) -> Result<()> {
        self.erasures.mark_unchanged();
        self.is_owed = true;
        let (engine, file) = (self.engine.clone(), self.file.clone());
        tokio::task::spawn_blocking(move || rewrite(&engine, &file)).await??;
        self.is_owed = false;
        Ok(())
    }
}

fn rewrite(engine: &Database, file: &Path) -> Result<()> {
    engine.vacuum()?;
    // The engine has no call for this, so a second connection empties the log.
    let is_busy: bool =
        Connection::open(file)?.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
    ensure!(!is_busy, "another program, such as a backup, is reading {}", file.display());
    Ok(())
}
