use std::process::ExitCode;

use clap::Parser;
use regulars::admin::{self, AdminCommand};
use regulars::backup::{self, BackupOptions, RecoverOptions, RestoreOptions};
use regulars::doctor::{self, DoctorOptions};
use regulars::import::{self, ImportOptions};
use regulars::keys::{self, KeysOptions};
use regulars::retention::{self, RetentionOptions};
use regulars::serve::{self, ServeOptions};

/// The embedded database allocates so much that the system's allocator takes a fifth of the server's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Sign-in, stamp cards and a customer portal for small businesses.
#[derive(Parser)]
#[command(name = "regulars", version)]
enum Command {
    /// Serve the API and the web app from one process, on an embedded database
    Serve(ServeOptions),
    /// Manage platform admins
    #[command(subcommand)]
    Admin(AdminCommand),
    /// Add a CSV or xlsx list of members, with their stamps and points, to a vendor
    ///
    /// Running it again adds nothing twice, so that is also how to resume it.
    Import(ImportOptions),
    /// Erase the members who have been inactive for longer than their vendor keeps them
    Retention(RetentionOptions),
    /// Write a whole installation, with its secrets, to one encrypted file
    ///
    /// The passphrase is taken from REGULARS_BACKUP_PASSPHRASE, or else from standard input.
    Backup(BackupOptions),
    /// Fill an empty folder or stack from a backup
    ///
    /// The passphrase is taken from REGULARS_BACKUP_PASSPHRASE, or else from standard input.
    Restore(RestoreOptions),
    /// Put a stack's data back to an earlier moment, from the table that point-in-time recovery made
    Recover(RecoverOptions),
    /// Say what would stop messages from being sent, and how to fix it
    Doctor(DoctorOptions),
    /// Replace a signing key or a pepper, in three steps
    Keys(KeysOptions),
    /// Print the OpenAPI document
    Openapi,
}

#[tokio::main]
async fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Serve(options) => serve::run(options).await,
        Command::Admin(command) => admin::run(command).await,
        Command::Import(options) => import::run(options).await,
        Command::Retention(options) => retention::run(options).await,
        Command::Backup(options) => backup::backup(options).await,
        Command::Restore(options) => backup::restore(options).await,
        Command::Recover(options) => backup::recover(options).await,
        Command::Doctor(options) => doctor::run(options).await,
        Command::Keys(options) => keys::run(options).await,
        Command::Openapi => regulars::openapi().map(|document| print!("{document}")).map_err(Into::into),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("regulars: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
