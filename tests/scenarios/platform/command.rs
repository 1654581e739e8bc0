//! `regulars admin create`, as a process.

use std::io::Write;
use std::net::SocketAddr;
use std::process::{Command, Stdio};

use serde_json::json;

use super::*;
use crate::support::host::Host;
use crate::support::process::{aws_environment, built};

const EMAIL: &str = "first@operator.example";

/// Returns what it printed, as an error if it failed.
async fn create(aws: SocketAddr, email: &str, password: &str, target: [&str; 2]) -> Result<String, String> {
    let mut command = Command::new(built("regulars"));
    command.env_clear().envs(aws_environment(aws));
    command.args(["admin", "create", "--name", "First", "--email", email]).args(target);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.take().unwrap(), "{password}").unwrap();
    let output = tokio::task::spawn_blocking(|| child.wait_with_output()).await.unwrap().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(printed) } else { Err(printed) }
}

async fn login(host: &Host, email: &str, password: &str) -> Value {
    let body = json!({"email": email, "password": password});
    host.call("/api/v1/platform/login", &Value::Null, Some(body)).await["http_status"].take()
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
        async |host: &Host| login(host, regulars::demo::SUPER_ADMIN, regulars::demo::PASSWORD).await;

    let vendors = repository().join("cli/src/demo/vendors.json");
    let host = Host::start(folder.path(), &["--seed", vendors.to_str().unwrap()]).await;
    assert_eq!(demo_login(&host).await, 401);
    assert_eq!(host.call("/api/v1/platform/public", &Value::Null, None).await["sign_up_open"], false);
    drop(host);

    let host = Host::start(folder.path(), &["--demo"]).await;
    assert_eq!([demo_login(&host).await, login(&host, EMAIL, NEW_PASSWORD).await], [200, 200]);
    create(aws, "second@operator.example", NEW_PASSWORD, target).await.unwrap();
    assert_eq!(login(&host, "second@operator.example", NEW_PASSWORD).await, 200);
    for printed in [ACME_OWNER, "/platform-admin  admin@regulars.example", regulars::demo::PASSWORD] {
        assert!(host.process.output().contains(printed), "{printed}");
    }
}
