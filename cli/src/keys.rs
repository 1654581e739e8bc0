//! `regulars keys`: replacing a secret without breaking what the old one signed.
//!
//! Running functions keep the keys that they started with. So a new key is first only accepted, and signs
//! once every instance knows it; otherwise one instance would refuse what another had just signed.

use anyhow::{Context, Result, ensure};
use regulars_core::base::secrets::{Secret, random_secret};

use crate::installation::{Location, SecretValues, State};

#[derive(clap::Args)]
pub struct KeysOptions {
    step: Step,
    /// JWT_SECRET, TOKEN_SIGNING_SECRET, OTP_PEPPER or PIN_PEPPER
    #[arg(value_parser = secret_named)]
    secret: Secret,
    #[command(flatten)]
    location: Location,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Step {
    /// Generate a key that is accepted but does not sign yet
    Add,
    /// Swap the two keys, so that the other one signs
    Promote,
    /// Drop the key that does not sign; whatever it signed stops working
    Retire,
}

fn secret_named(name: &str) -> Result<Secret> {
    Secret::ALL.into_iter().find(|secret| secret.setting() == name).context("this is not one of the secrets")
}

pub async fn run(KeysOptions { step, secret, location }: KeysOptions) -> Result<()> {
    let (name, installation) = (secret.setting(), location.open().await?);
    let is_deployed = installation.state() == State::Deployed;
    ensure!(
        is_deployed || std::env::var_os(name).is_none(),
        "{name} is set in the environment; change it there"
    );
    let value = installation.secrets(&[secret]).await?.remove(name).unwrap_or_default();
    let mut keys: Vec<String> = value.split(',').map(|key| key.trim().to_owned()).collect();

    match step {
        Step::Add => {
            ensure!(keys.len() == 1, "{name} already has a second key; promote or retire it first");
            keys.push(random_secret());
        }
        Step::Promote | Step::Retire if keys.len() == 1 => {
            anyhow::bail!("{name} has only one key; add one first")
        }
        Step::Promote => keys.rotate_right(1),
        Step::Retire => keys.truncate(1),
    }
    let mut all: SecretValues =
        if is_deployed { SecretValues::new() } else { installation.secrets(&Secret::ALL).await? };
    all.insert(name.to_owned(), keys.join(","));
    installation.replace_secrets(&all).await?;

    let restart = if is_deployed { "Run scripts/deploy --no-build" } else { "Restart the server" };
    println!("{name} of {location} now has {} key(s). {restart} before the next step.", keys.len());
    Ok(())
}
