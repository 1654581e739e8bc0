//! The installation that an operator's command works on: a local folder or a deployed stack.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use aws_config::SdkConfig;
use aws_sdk_secretsmanager::error::ProvideErrorMetadata;
use regulars_core::App;
use regulars_core::base::secrets::{Secret, Secrets};
use regulars_core::base::settings::{Env, Settings};
use regulars_core::base::tables::TableNames;
use regulars_core::base::time::SystemClock;
use regulars_core::store::db;

use crate::backup::ensure_no_restore_is_unfinished;
use crate::database::{self, LocalDatabase};
use crate::folder::DataFolder;
use crate::lock::{FolderLock, Occupancy};

/// Secrets by the names of their settings.
pub type SecretValues = BTreeMap<String, String>;

#[derive(clap::Args)]
pub struct Location {
    /// A local installation's data folder
    #[arg(long, value_name = "DIR", default_value = ".data", conflicts_with = "table_prefix")]
    data: PathBuf,
    /// A deployed stack's name, which its tables begin with; the usual AWS configuration reaches them
    #[arg(long, value_name = "STACK", visible_alias = "stack")]
    table_prefix: Option<String>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.table_prefix {
            Some(stack) => write!(f, "the stack {stack}"),
            None => self.data.display().fmt(f),
        }
    }
}

pub struct Installation {
    pub client: aws_sdk_dynamodb::Client,
    pub tables: TableNames,
    home: Home,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// A folder that no server is using.
    Stopped,
    /// A folder whose server is running.
    Serving,
    Deployed,
}

enum Home {
    Folder { folder: DataFolder, lock: Option<FolderLock> },
    Stack { name: String, secrets: aws_sdk_secretsmanager::Client },
}

impl Location {
    pub fn of_stack(name: String) -> Self {
        Self { data: PathBuf::new(), table_prefix: Some(name) }
    }

    /// A mistyped folder must not pass for an empty installation.
    pub async fn open(&self) -> Result<Installation> {
        let exists = self.table_prefix.is_some() || DataFolder::exists(&self.data);
        ensure!(exists, "{self} holds no installation; name one with --data or --stack");
        self.open_or_create().await
    }

    pub async fn open_or_create(&self) -> Result<Installation> {
        let installation = self.open_to_restore().await?;
        let whole = ensure_no_restore_is_unfinished(&installation.client, &installation.tables).await;
        whole.with_context(|| format!("cannot use {self}"))?;
        Ok(installation)
    }

    pub async fn open_to_restore(&self) -> Result<Installation> {
        if let Some(name) = self.table_prefix.clone() {
            let aws = aws_configuration().await?;
            let tables = TableNames::read(&Env::new(|_| None).or("TABLE_PREFIX", name.clone()));
            let home = Home::Stack { name, secrets: aws_sdk_secretsmanager::Client::new(&aws) };
            return Ok(Installation { client: db::client((&aws).into()), tables, home });
        }
        let (folder, tables) = (DataFolder::open(&self.data)?, TableNames::read(&Env::process()));
        let (address, lock) = match FolderLock::take(&self.data).await? {
            Occupancy::Taken(address) => {
                (address.with_context(|| format!("{self} is busy; try again"))?, None)
            }
            Occupancy::Ours(lock) => {
                (LocalDatabase::start(Some(&folder.database()), 0, &tables).await?.address, Some(lock))
            }
        };
        let client = database::client(address);
        if let Some(prefix) = database::other_prefix_in_use(&client, &tables).await? {
            bail!(
                "{self} keeps its data under another table prefix; set TABLE_PREFIX={prefix}, as its server has"
            );
        }
        Ok(Installation { client, tables, home: Home::Folder { folder, lock } })
    }
}

pub async fn aws_configuration() -> Result<SdkConfig> {
    let aws = aws_config::load_from_env().await;
    ensure!(aws.region().is_some(), "no AWS region is configured: set AWS_REGION");
    Ok(aws)
}

/// What a service said, without the reply that the error's full text holds.
pub fn aws_failure(
    error: impl ProvideErrorMetadata + std::error::Error + Send + Sync + 'static,
) -> anyhow::Error {
    match error.code() {
        Some(code) => anyhow!("{code}: {}", error.message().unwrap_or_default()),
        None => error.into(),
    }
}

impl Installation {
    pub fn state(&self) -> State {
        match self.home {
            Home::Folder { lock: Some(_), .. } => State::Stopped,
            Home::Folder { lock: None, .. } => State::Serving,
            Home::Stack { .. } => State::Deployed,
        }
    }

    /// The database file, if a server is writing to it.
    pub fn served_database(&self) -> Option<PathBuf> {
        match &self.home {
            Home::Folder { folder, lock: None } => Some(folder.database()),
            Home::Folder { .. } | Home::Stack { .. } => None,
        }
    }

    pub async fn app(&self, needed: &[Secret]) -> Result<Arc<App>> {
        let values = self.secrets(needed).await?;
        let env = Env::new(move |name| values.get(name).cloned());
        let secrets = Secrets::load(needed, &env, &SdkConfig::builder().build()).await?;
        let mut settings = Settings::read(&Env::process())?;
        settings.tables = self.tables.clone();
        Ok(Arc::new(App::new(self.client.clone(), settings, secrets, Arc::new(SystemClock))))
    }

    /// As the installation's own processes would find them.
    pub async fn secrets(&self, needed: &[Secret]) -> Result<SecretValues> {
        let mut values = SecretValues::new();
        for setting in needed.iter().map(|secret| secret.setting()) {
            let value = match &self.home {
                Home::Folder { folder, .. } => folder.supply_secrets(Env::process())?.get(setting),
                Home::Stack { name, secrets } => {
                    let id = format!("{name}/{setting}");
                    let reply = secrets.get_secret_value().secret_id(&id).send().await.map_err(aws_failure);
                    reply.with_context(|| format!("cannot read the secret {id}"))?.secret_string
                }
            };
            values.insert(setting.to_owned(), value.with_context(|| format!("{setting} has no value"))?);
        }
        Ok(values)
    }

    pub async fn replace_secrets(&self, values: &SecretValues) -> Result<()> {
        match &self.home {
            Home::Folder { folder, .. } => folder.replace_secrets(values),
            Home::Stack { name, secrets } => {
                for (setting, value) in values {
                    let id = format!("{name}/{setting}");
                    let put = secrets.put_secret_value().secret_id(&id).secret_string(value).send().await;
                    put.map_err(aws_failure).with_context(|| format!("cannot set the secret {id}"))?;
                }
                Ok(())
            }
        }
    }
}
