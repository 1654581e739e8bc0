//! `regulars admin`: how an installation gets its first platform admin, or a new one after a lock-out.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use aws_config::SdkConfig;
use regulars_core::App;
use regulars_core::app::Client;
use regulars_core::db::{self, TableNames};
use regulars_core::input::Email;
use regulars_core::password::Password;
use regulars_core::platform::{self, AdminRole, NewAdmin};
use regulars_core::secrets::Secrets;
use regulars_core::settings::{Env, Settings};
use regulars_core::time::SystemClock;

use crate::database::{self, LocalDatabase};
use crate::explain;
use crate::folder::DataFolder;
use crate::lock::{FolderLock, Occupancy};

const PASSWORD_SETTING: &str = "REGULARS_ADMIN_PASSWORD";

#[derive(clap::Subcommand)]
pub enum AdminCommand {
    /// Add a platform admin
    ///
    /// The password is taken from REGULARS_ADMIN_PASSWORD, or else from standard input.
    Create(CreateOptions),
}

#[derive(clap::Args)]
pub struct CreateOptions {
    /// Where the admin's sign-in codes go
    #[arg(long)]
    email: String,
    #[arg(long)]
    name: String,
    #[arg(long, value_enum, default_value_t = Role::SuperAdmin)]
    role: Role,
    /// A local installation's data folder; its server may be running
    #[arg(long, value_name = "DIR", default_value = ".data", conflicts_with = "table_prefix")]
    data: PathBuf,
    /// A deployed stack's name, which its tables begin with; the usual AWS configuration reaches them
    #[arg(long, value_name = "STACK", visible_alias = "stack")]
    table_prefix: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Role {
    #[value(alias = "SUPER_ADMIN")]
    SuperAdmin,
    #[value(alias = "ADMIN")]
    Admin,
    #[value(alias = "READ_ONLY")]
    ReadOnly,
}

pub async fn run(AdminCommand::Create(options): AdminCommand) -> Result<()> {
    let email = Email::parse(&options.email).map_err(explain)?;
    let password = Password::chosen("password", &read_password()?).map_err(explain)?.hash().await?;
    let role = match options.role {
        Role::SuperAdmin => AdminRole::SuperAdmin,
        Role::Admin => AdminRole::Admin,
        Role::ReadOnly => AdminRole::ReadOnly,
    };

    let env = Env::process();
    let mut settings = Settings::read(&env)?;
    let (client, place, _lock) = match options.table_prefix {
        Some(prefix) => {
            let place = format!("the stack {prefix}");
            settings.tables = TableNames::read(&Env::new(move |_| Some(prefix.clone())));
            let aws = aws_config::load_from_env().await;
            ensure!(aws.region().is_some(), "no AWS region is configured: set AWS_REGION");
            (db::client((&aws).into()), place, None)
        }
        None => {
            let (client, lock) = open_folder(&options.data, &settings.tables).await?;
            (client, options.data.display().to_string(), lock)
        }
    };
    let secrets = Secrets::load(&[], &env, &SdkConfig::builder().build()).await?;
    let ctx = Arc::new(App::new(client, settings, secrets, Arc::new(SystemClock))).begin(Client::default());
    let added = platform::provision_admin(&ctx, NewAdmin { email, name: options.name, role, password }).await;
    let admin = added.map_err(explain).with_context(|| format!("cannot add the admin to {place}"))?;
    println!("Added {} to {place}. Sign in at /platform-admin.", admin.email.as_str());
    Ok(())
}

async fn open_folder(
    path: &Path,
    tables: &TableNames,
) -> Result<(aws_sdk_dynamodb::Client, Option<FolderLock>)> {
    let folder = DataFolder::open(path)?;
    Ok(match FolderLock::take(path)? {
        Occupancy::Taken(address) => {
            let address = address.with_context(|| format!("{} is busy; try again", path.display()))?;
            (database::client(address), None)
        }
        Occupancy::Ours(lock) => {
            let database = LocalDatabase::start(Some(&folder.database()), 0, tables).await?;
            (database::client(database.address), Some(lock))
        }
    })
}

/// Never an argument, which other users and the shell's history could read.
fn read_password() -> Result<String> {
    if let Ok(password) = std::env::var(PASSWORD_SETTING) {
        return Ok(password);
    }
    if io::stdin().is_terminal() {
        let password = rpassword::prompt_password("Password: ")?;
        ensure!(password == rpassword::prompt_password("Again: ")?, "the two passwords differ");
        return Ok(password);
    }
    let line = io::stdin().lines().next().transpose()?;
    line.with_context(|| format!("give the password on standard input, or in {PASSWORD_SETTING}"))
}
