//! One process opens a data folder's database. Others reach it through that process's loopback port.

use std::fs::{self, File, TryLockError};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};

const TRIES: u32 = 100;
const PAUSE: Duration = Duration::from_millis(100);

/// Held until it is dropped or the process ends, however that happens.
pub struct FolderLock {
    _file: File,
    address_file: PathBuf,
}

pub enum Occupancy {
    Ours(FolderLock),
    /// With the address of the other process's database, once it has announced one.
    Taken(Option<SocketAddr>),
}

impl FolderLock {
    /// Waits for a server that is starting, or for a short command, as when a script runs both at once.
    pub async fn take(folder: &Path) -> Result<Occupancy> {
        for _ in 0..TRIES {
            match Self::try_take(folder)? {
                Occupancy::Taken(None) => tokio::time::sleep(PAUSE).await,
                settled => return Ok(settled),
            }
        }
        Self::try_take(folder)
    }

    fn try_take(folder: &Path) -> Result<Occupancy> {
        let (path, address_file) = (folder.join("lock"), folder.join("database-address"));
        let context = || format!("cannot lock {}", path.display());
        let file = File::create(&path).with_context(context)?;
        match file.try_lock() {
            Ok(()) => {
                fs::write(&address_file, "").with_context(context)?;
                Ok(Occupancy::Ours(Self { _file: file, address_file }))
            }
            Err(TryLockError::WouldBlock) => {
                Ok(Occupancy::Taken(fs::read_to_string(address_file).ok().and_then(|it| it.parse().ok())))
            }
            Err(TryLockError::Error(error)) => Err(error).with_context(context),
        }
    }

    pub fn announce(&self, database: SocketAddr) -> Result<()> {
        let context = || format!("cannot write {}", self.address_file.display());
        fs::write(&self.address_file, database.to_string()).with_context(context)
    }
}
