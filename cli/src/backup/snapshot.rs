//! A copy of a running server's database at one moment.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regulars_core::base::tables::TableNames;
use rusqlite::{Connection, OpenFlags};

use super::tables::Tables;
use crate::database::{self, LocalDatabase};

/// It is not encrypted, so it lies in the data folder, and goes when this is dropped.
pub struct Snapshot {
    pub tables: Tables,
    folder: PathBuf,
    _lock: File,
}

impl Snapshot {
    /// SQLite gives a reader one moment's state, without holding up the server's writes.
    pub async fn of(database: &Path, names: &TableNames) -> Result<Self> {
        let lock = File::create(database.with_file_name("snapshot.lock"))?;
        lock.try_lock().ok().context("another backup of it is under way")?;
        let folder = database.with_file_name("snapshot");
        // A backup that was killed leaves one behind.
        match fs::remove_dir_all(&folder) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
            _ => fs::create_dir(&folder)?,
        }
        match copy(database, &folder.join("copy.db"), names).await {
            Ok(tables) => Ok(Self { tables, folder, _lock: lock }),
            Err(error) => {
                drop(fs::remove_dir_all(&folder));
                Err(error.context("cannot copy the database, which needs as much free space again"))
            }
        }
    }
}

async fn copy(database: &Path, to: &Path, names: &TableNames) -> Result<Tables> {
    let source = Connection::open_with_flags(database, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    source.execute("VACUUM INTO ?1", [to.to_str().context("the data folder's name is not UTF-8")?])?;
    let copy = LocalDatabase::start(Some(to), 0, names).await?;
    Ok(Tables::new(&database::client(copy.address), names))
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        drop(fs::remove_dir_all(&self.folder));
    }
}
