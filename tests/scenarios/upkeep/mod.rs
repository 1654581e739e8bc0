//! Looking after an installation's data: retention, backups, the stored format, and `regulars doctor`.

mod backup;
mod doctor;
mod fixture;
mod keys;
mod one_machine;
mod openid_keys;
mod profiles;
mod recovery;
mod retention;
mod retention_function;
mod sample;

use std::ffi::OsStr;
use std::net::SocketAddr;
use std::process::{Command, Stdio};

use crate::support::process::{aws_environment, built};

/// The `regulars` binary, with DynamoDB at one address and the rest of AWS at another.
struct Cli {
    aws: SocketAddr,
    database: SocketAddr,
}

impl Cli {
    fn at(address: SocketAddr) -> Self {
        Self { aws: address, database: address }
    }

    fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(built("regulars"));
        command.args(arguments).env_clear().envs(aws_environment(self.aws)).stdin(Stdio::null());
        command.env("AWS_ENDPOINT_URL_DYNAMODB", format!("http://{}", self.database));
        command
    }

    /// What it printed, as an error if it failed.
    async fn run(&self, arguments: &[&str], settings: &[(&str, &str)]) -> Result<String, String> {
        let mut command = self.command(arguments);
        command.envs(settings.iter().copied());
        let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(printed) } else { Err(printed) }
    }
}

#[track_caller]
fn assert_says(printed: &str, expected: &str) {
    assert!(printed.contains(expected), "expected {expected:?} in:\n{printed}");
}

/// A folder for the length of a test.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }
}
