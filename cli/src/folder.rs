//! The data folder: the database file, and the secrets generated on first start.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{ErrorKind, Write};
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regulars_core::base::secrets::{Secret, random_secret};
use regulars_core::base::settings::Env;

const DATABASE: &str = "regulars.db";
const SECRETS: &str = "secrets.json";

pub struct DataFolder(PathBuf);

impl DataFolder {
    pub fn open(path: &Path) -> Result<Self> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        builder.mode(0o700);
        builder
            .recursive(true)
            .create(path)
            .with_context(|| format!("cannot use {} for data", path.display()))?;
        Ok(Self(path.to_owned()))
    }

    pub fn exists(path: &Path) -> bool {
        path.join(DATABASE).exists()
    }

    pub fn database(&self) -> PathBuf {
        self.0.join(DATABASE)
    }

    /// `env`, with this folder's secrets for those that it does not set.
    pub fn supply_secrets(&self, env: Env) -> Result<Env> {
        let path = self.0.join(SECRETS);
        let context = || format!("cannot use {}", path.display());
        let mut secrets: BTreeMap<String, String> = match fs::read(&path) {
            Ok(json) => serde_json::from_slice(&json).with_context(context)?,
            Err(error) if error.kind() == ErrorKind::NotFound => BTreeMap::new(),
            Err(error) => return Err(error).with_context(context),
        };
        let stored = secrets.len();
        let env = Secret::ALL.into_iter().map(Secret::setting).fold(env, |env, name| {
            env.or(name, secrets.entry(name.to_owned()).or_insert_with(random_secret).clone())
        });
        if secrets.len() > stored {
            write_privately(&path, &serde_json::to_vec_pretty(&secrets)?).with_context(context)?;
        }
        Ok(env)
    }

    /// A private file's text, which is made the first time.
    pub fn kept(&self, name: &str, make: impl FnOnce() -> Result<String>) -> Result<String> {
        let path = self.0.join(name);
        let context = || format!("cannot use {}", path.display());
        if !path.exists() {
            write_privately(&path, make()?.as_bytes()).with_context(context)?;
        }
        fs::read_to_string(&path).with_context(context)
    }

    pub fn replace_secrets(&self, secrets: &BTreeMap<String, String>) -> Result<()> {
        let path = self.0.join(SECRETS);
        write_privately(&path, &serde_json::to_vec_pretty(secrets)?)
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Whole or not at all: losing the peppers would lose every PIN.
fn write_privately(path: &Path, content: &[u8]) -> Result<()> {
    let draft = path.with_extension("new");
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    options.mode(0o600);
    let mut file: File = options.write(true).create(true).truncate(true).open(&draft)?;
    file.write_all(content)?;
    file.sync_all()?;
    Ok(fs::rename(draft, path)?)
}
