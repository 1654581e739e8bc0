//! `regulars serve`, as a process.

use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::process::{Process, aws_environment, built, free_address};
use super::{Text, loopback_client, with};

/// `REGULARS_BINARY` names a packaged or installed binary to try instead of the one just built.
pub fn serve(data: &Path, flags: &[&str]) -> Command {
    let mut command =
        Command::new(std::env::var_os("REGULARS_BINARY").map_or_else(|| built("regulars"), Into::into));
    command
        .current_dir(data.ancestors().find(|folder| folder.exists()).unwrap())
        .arg("serve")
        .arg("--data")
        .arg(data)
        .args(flags)
        .env_clear()
        .envs(aws_environment(free_address()));
    command
}

pub struct Host {
    address: SocketAddr,
    pub process: Process,
}

impl Host {
    pub async fn start(data: &Path, flags: &[&str]) -> Self {
        Self::run(&mut serve(data, flags)).await
    }

    /// `command` is `regulars serve`, without a port.
    pub async fn run(command: &mut Command) -> Self {
        let address = free_address();
        let process = Process::start(command.args(["--port", &address.port().to_string()]));
        let host = Self { address, process: process.until_listening(address).await };
        // It listens before it has opened its folder, and answers only afterwards.
        host.call("/api/v1/health", &Value::Null, None).await;
        host
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    /// The code in the newest English message to `contact`.
    pub async fn latest_code(&self, contact: &str) -> String {
        let inbox = self.call(&format!("/dev/messages?to={contact}"), &Value::Null, None).await;
        inbox["body"][0]["text"].text().split_once("code is: ").unwrap().1.chars().take(6).collect()
    }

    /// Joins the demo's car wash, or signs in there, and gives the session's token.
    pub async fn sign_in(&self, contact: &str, details: Value) -> Value {
        let otp_id =
            self.post("/members/otp/request", with(super::recipient(contact), details)).await["otp_id"]
                .take();
        let code = self.latest_code(contact).await;
        self.post("/members/otp/verify", json!({"otp_id": otp_id, "otp_code": code})).await["member_token"]
            .take()
    }

    pub async fn call(&self, path: &str, token: &Value, body: Option<Value>) -> Value {
        let (client, url) = (loopback_client(), self.url(path));
        let request = body.map_or_else(|| client.get(&url), |body| client.post(&url).json(&body));
        let reply = request.bearer_auth(token.as_str().unwrap_or_default()).send().await.unwrap();
        with(
            json!({"http_status": reply.status().as_u16()}),
            match reply.json().await.unwrap_or_default() {
                Value::Object(fields) => fields.into(),
                other => json!({"body": other}),
            },
        )
    }

    pub async fn post(&self, path: &str, body: Value) -> Value {
        self.call(&format!("/api/v1/vendors/acme-carwash{path}"), &Value::Null, Some(body)).await
    }
}
