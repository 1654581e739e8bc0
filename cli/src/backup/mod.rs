//! A whole installation, to and from one encrypted file; and back to an earlier moment.

mod archive;
mod make;
mod recover;
mod restore;
mod sealed;
mod series;
mod snapshot;
mod tables;

pub use make::{BackupOptions, backup};
pub use recover::{RecoverOptions, recover};
pub use restore::{RestoreOptions, ensure_no_restore_is_unfinished, restore};

use crate::prompt::Prompt;

const PASSPHRASE: Prompt = Prompt { what: "passphrase", setting: "REGULARS_BACKUP_PASSPHRASE" };
