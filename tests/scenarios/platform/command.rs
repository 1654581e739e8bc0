//! `regulars admin create`, as a process.

use std::io::Write;
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::json;

use super::*;
use crate::support::process::{Process, aws_environment, built, free_address};

const EMAIL: &str = "first@operator.example";

fn regulars(aws: SocketAddr) -> Command {
    let mut command = Command::new(built("regulars"));
    command.env_clear().envs(aws_environment(aws));
    command
}

/// Returns what it printed, as an error if it failed.
async fn create(aws: SocketAddr, email: &str, password: &str, target: [&str; 2]) -> Result<String, String> {
    let mut command = regulars(aws);
    command.args(["admin", "create", "--name", "First", "--email", email]).args(target);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.take().unwrap(), "{password}").unwrap();
    let output = tokio::task::spawn_blocking(|| child.wait_with_output()).await.unwrap().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(printed) } else { Err(printed) }
}

async fn serve(aws: SocketAddr, folder: &Path, flags: &[&str]) -> (Process, String) {
    let address = free_address();
    let mut command = regulars(aws);
    command.args(["serve", "--port", &address.port().to_string(), "--data"]).arg(folder).args(flags);
    (Process::start(&mut command).until_listening(address).await, format!("http://{address}/api/v1"))
}

async fn login(api: &str, email: &str, password: &str) -> u16 {
    let body = json!({"email": email, "password": password});
    loopback_client()
        .post(format!("{api}/platform/login"))
        .json(&body)
        .send()
        .await
        .unwrap()
        .status()
        .as_u16()
}

#[tokio::test]
async fn it_reaches_a_stack_by_its_table_prefix() {
    let app = TestApp::with(&[("TABLE_PREFIX", "live")]).await;
    let create = |password, stack| create(app.database.address, EMAIL, password, ["--table-prefix", stack]);
    assert!(create("short", "live").await.unwrap_err().contains("at least 10 characters"));
    assert!(create(NEW_PASSWORD, "typo").await.unwrap_err().contains("the stack typo"));
    create(NEW_PASSWORD, "live").await.unwrap();
    assert!(create(NEW_PASSWORD, "live").await.unwrap_err().contains("already has this address"));

    let admin = app.sign_in_admin(EMAIL, NEW_PASSWORD).await;
    assert_eq!(app.get("/platform/session").bearer(&admin.token).await.ok()["admin"]["role"], "SUPER_ADMIN");
}

#[tokio::test]
async fn it_reaches_a_folder_whether_or_not_its_server_runs_and_only_the_demo_has_accounts_of_its_own() {
    let app = TestApp::start().await;
    let (aws, folder) = (app.database.address, tempfile::tempdir().unwrap());
    let target = ["--data", folder.path().to_str().unwrap()];
    create(aws, EMAIL, NEW_PASSWORD, target).await.unwrap();
    let demo_login =
        async |api: &str| login(api, regulars::demo::SUPER_ADMIN, regulars::demo::PASSWORD).await;

    let (server, api) = serve(aws, folder.path(), &["--seed", "../cli/src/demo/vendors.json"]).await;
    assert_eq!(demo_login(&api).await, 401);
    let public = loopback_client().get(format!("{api}/platform/public")).send().await.unwrap();
    assert_eq!(public.json::<Value>().await.unwrap()["sign_up_open"], false);
    drop(server);

    let (server, api) = serve(aws, folder.path(), &["--demo"]).await;
    assert_eq!([demo_login(&api).await, login(&api, EMAIL, NEW_PASSWORD).await], [200, 200]);
    create(aws, "second@operator.example", NEW_PASSWORD, target).await.unwrap();
    assert_eq!(login(&api, "second@operator.example", NEW_PASSWORD).await, 200);
    for printed in [ACME_OWNER, "/platform-admin  admin@regulars.example", regulars::demo::PASSWORD] {
        assert!(server.output().contains(printed), "{printed}");
    }
}
