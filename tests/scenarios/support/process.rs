//! Programs that a test starts, on loopback, and that end with it.

use std::collections::HashMap;
use std::fs::File;
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use tempfile::NamedTempFile;

/// A binary of this workspace.
pub fn built(name: &str) -> PathBuf {
    let path = std::env::current_exe().unwrap().parent().unwrap().with_file_name(name);
    assert!(path.exists(), "{} is not built: run scripts/test", path.display());
    path
}

/// A file that `scripts/test` installs among the Python tools.
pub fn tool(path: &str) -> PathBuf {
    let path = super::repository().join(".tools/venv").join(path);
    assert!(path.exists(), "{} is not installed: run scripts/test", path.display());
    path
}

/// For programs that cannot pick a port themselves. It lies below the range that the kernel hands out, so
/// no other test's connection can take it first.
pub fn free_address() -> SocketAddr {
    let candidates = (0..100).map(|_| 10_000 + uuid::Uuid::new_v4().as_u128() % 20_000);
    let mut free = candidates.filter_map(|port| TcpListener::bind(format!("127.0.0.1:{port}")).ok());
    free.next().unwrap().local_addr().unwrap()
}

/// Dummy credentials, and every AWS service at `endpoint`.
pub fn aws_environment(endpoint: SocketAddr) -> HashMap<String, String> {
    let endpoint = format!("http://{endpoint}");
    let settings = [
        ("AWS_EC2_METADATA_DISABLED", "true"),
        ("AWS_ACCESS_KEY_ID", "local"),
        ("AWS_SECRET_ACCESS_KEY", "local"),
        ("AWS_REGION", "us-east-1"),
        ("AWS_ENDPOINT_URL", &endpoint),
    ];
    settings.map(|(name, value)| (name.to_owned(), value.to_owned())).into()
}

pub struct Process {
    child: Child,
    output: NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let output = NamedTempFile::new().unwrap();
        let log = || File::options().append(true).open(output.path()).unwrap();
        Self { child: command.stdout(log()).stderr(log()).spawn().unwrap(), output }
    }

    pub fn output(&self) -> String {
        std::fs::read_to_string(self.output.path()).unwrap()
    }

    pub async fn until_listening(mut self, address: SocketAddr) -> Self {
        for _ in 0..2400 {
            assert!(self.child.try_wait().unwrap().is_none(), "it ended: {}", self.output());
            if tokio::net::TcpStream::connect(address).await.is_ok() {
                return self;
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        panic!("it never listened: {}", self.output());
    }

    /// Asks it to stop, and says whether it ended well.
    pub fn terminate(&mut self) -> bool {
        Command::new("sh").args(["-c", &format!("kill {}", self.child.id())]).status().unwrap();
        self.child.wait().unwrap().success()
    }

    /// As `kill -9`.
    pub fn kill(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Asking first lets the runtime emulator stop its function.
        if matches!(self.child.try_wait(), Ok(None)) {
            self.terminate();
        }
    }
}
