//! `scripts/deploy`, with the real AWS CLI and `regulars`. A server plays the account, and two small scripts note the
//! calls to SAM and to the build.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use axum::http::{HeaderMap, StatusCode, Uri};
use serde_json::json;
use tempfile::TempDir;
use tokio::net::TcpListener;

use crate::support::process::{aws_environment, built, tool};
use crate::support::*;

const NEW_STACK: [&str; 2] = ["--no-admin", "EmailFrom=codes@mail.cards.example"];

#[derive(Clone, Copy, PartialEq)]
enum Account {
    /// In both sandboxes, with a low quota, and a sender that is verified only as an address.
    New,
    Ready,
    WithADeletedStack,
}

struct Rehearsal {
    checkout: TempDir,
    settings: HashMap<String, String>,
    updates: Arc<Mutex<Vec<HashMap<String, String>>>>,
}

fn script(path: PathBuf, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, format!("#!/bin/sh\n{text}\n")).unwrap();
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

impl Rehearsal {
    async fn of(account: Account) -> Self {
        let checkout = tempfile::tempdir().unwrap();
        let at = |path: &str| checkout.path().join(path);
        let mut copy = Command::new("cp");
        copy.args(["-R", "scripts", "template.yaml"]).arg(at("")).current_dir(repository()).status().unwrap();
        let (aws, regulars) = (repository().join(".tools/aws/bin/aws"), built("regulars"));
        assert!(aws.exists(), "the AWS CLI is not installed: run scripts/test");
        script(at("archive/regulars/regulars"), &format!(r#"exec '{}' "$@""#, regulars.display()));
        script(
            at("scripts/package"),
            r#"echo "package $1" >>calls; mkdir -p dist/$1; tar -czf dist/$1/regulars-linux-$1.tar.gz -C archive regulars"#,
        );
        script(at(".tools/venv/bin/sam"), r#"echo "sam $*" >>calls"#);
        script(at(".tools/venv/bin/python"), &format!(r#"exec '{}' "$@""#, tool("bin/python").display()));
        fs::copy(at("scripts/requirements.txt"), at(".tools/venv/requirements.txt")).unwrap();
        fs::create_dir(at("bin")).unwrap();
        symlink(aws, at("bin/aws")).unwrap();

        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut settings = aws_environment(listener.local_addr().unwrap());
        settings.insert("PATH".into(), format!("{}:{}", at("bin").display(), std::env::var("PATH").unwrap()));
        settings.insert("HOME".into(), at("").display().to_string());
        let (calls, updates) = (at("calls"), Arc::<Mutex<Vec<_>>>::default());
        let noted = Arc::clone(&updates);
        let answer = async move |uri: Uri, headers: HeaderMap, body: String| {
            let form: HashMap<_, _> = url::form_urlencoded::parse(body.as_bytes()).into_owned().collect();
            let target = headers.get("x-amz-target").map(|it| it.to_str().unwrap());
            let call = form.get("Action").map(String::as_str).or(target).unwrap_or(uri.path());
            if call == "UpdateStack" {
                noted.lock().unwrap().push(form.clone());
            }
            let (status, body) = reply(account, call, &calls);
            (StatusCode::from_u16(status).unwrap(), body)
        };
        tokio::spawn(axum::serve(listener, axum::Router::new().fallback(answer)).into_future());
        Self { checkout, settings, updates }
    }

    /// What it printed, as an error if it failed.
    async fn deploy(&self, arguments: &[&str]) -> Result<String, String> {
        let mut command = Command::new("bash");
        command.arg(self.checkout.path().join("scripts/deploy")).args(arguments);
        command.env_clear().envs(&self.settings).stdin(Stdio::null());
        let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(printed) } else { Err(printed) }
    }

    fn calls(&self) -> String {
        fs::read_to_string(self.checkout.path().join("calls")).unwrap_or_default()
    }
}

/// The stack exists once SAM has been asked to deploy it.
fn reply(account: Account, call: &str, calls: &Path) -> (u16, String) {
    let xml = |result: &str| {
        (200, format!("<{call}Response><{call}Result>{result}</{call}Result></{call}Response>"))
    };
    let absent = |code: &str| (400, json!({"__type": code, "message": "It was not found."}).to_string());
    let (calls, is_new) = (fs::read_to_string(calls).unwrap_or_default(), account == Account::New);
    let address = "https://d1.cloudfront.example";
    let body = match call {
        "GetCallerIdentity" => return xml("<Account>123456789012</Account>"),
        "GetSMSSandboxAccountStatus" => return xml(&format!("<IsInSandbox>{is_new}</IsInSandbox>")),
        "UpdateStack" => return xml("<StackId>1</StackId>"),
        "DescribeStacks" if !calls.contains("sam deploy") => {
            let error =
                "<Code>ValidationError</Code><Message>Stack with id regulars does not exist</Message>";
            return (400, format!("<ErrorResponse><Error>{error}</Error></ErrorResponse>"));
        }
        "DescribeStacks" => {
            let pair = |kind, name, value| {
                format!("<member><{kind}Key>{name}</{kind}Key><{kind}Value>{value}</{kind}Value></member>")
            };
            let public_url =
                pair("Parameter", "PublicUrl", if calls.contains("PublicUrl") { address } else { "" });
            let (architecture, output) =
                (pair("Parameter", "Architecture", "arm64"), pair("Output", "Address", address));
            return xml(&format!(
                "<Stacks><member><StackStatus>UPDATE_COMPLETE</StackStatus><Outputs>{output}</Outputs>\
                 <Parameters>{public_url}{architecture}</Parameters></member></Stacks>"
            ));
        }
        "DescribeStackResource" => {
            return xml(
                "<StackResourceDetail><PhysicalResourceId>request-otp</PhysicalResourceId></StackResourceDetail>",
            );
        }
        "DynamoDB_20120810.DescribeTable" if account == Account::WithADeletedStack => {
            json!({"Table": {"TableName": "regulars-data"}})
        }
        "DynamoDB_20120810.DescribeTable" | "secretsmanager.DescribeSecret" => {
            return absent("ResourceNotFoundException");
        }
        "/2016-08-19/account-settings" | "/2016-08-19/account-settings/" => {
            json!({"AccountLimit": {"UnreservedConcurrentExecutions": if is_new { 10 } else { 1000 }}})
        }
        "/2015-03-31/functions/request-otp/configuration" => {
            json!({"Environment": {"Variables": {"PUBLIC_URL": address, "EMAIL_FROM": "codes@mail.cards.example", "SMTP_HOST": ""}}})
        }
        "/v2/email/account" => json!({"ProductionAccessEnabled": !is_new}),
        "/v2/email/identities/cards.example" if !is_new => json!({"VerifiedForSendingStatus": true}),
        "/v2/email/identities/codes%40mail.cards.example" => json!({"VerifiedForSendingStatus": true}),
        _ => return absent("NotFoundException"),
    };
    (200, body.to_string())
}

#[track_caller]
fn assert_says(printed: &str, expected: &[&str]) {
    for expected in expected {
        assert!(printed.contains(expected), "expected {expected:?} in:\n{printed}");
    }
}

#[tokio::test]
async fn a_new_account_hears_of_its_obstacles_before_anything_is_built() {
    let rehearsal = Rehearsal::of(Account::New).await;

    let said = rehearsal.deploy(&["--check", NEW_STACK[1]]).await.unwrap_err();

    let obstacles =
        ["only 10 functions at once", "fails DMARC", "SES is in the sandbox", "SNS is in the SMS sandbox"];
    assert_says(&said, &obstacles);
    assert_says(
        &rehearsal.deploy(&["EmailForm=a@b.example"]).await.unwrap_err(),
        &["no parameter called EmailForm"],
    );
    assert_eq!(rehearsal.calls(), "");
}

#[tokio::test]
async fn what_a_deleted_stack_left_stops_a_deploy_before_the_build() {
    let rehearsal = Rehearsal::of(Account::WithADeletedStack).await;

    let said = rehearsal.deploy(&NEW_STACK).await.unwrap_err();

    assert_says(&said, &["has left the table regulars-data behind", "docs/operator/recovery.md"]);
    assert_eq!(rehearsal.calls(), "");
}

#[tokio::test]
async fn a_stack_is_made_examined_with_its_own_settings_and_paused_without_a_build() {
    let rehearsal = Rehearsal::of(Account::Ready).await;

    let said = rehearsal
        .deploy(&[NEW_STACK[0], NEW_STACK[1], "Architecture=arm64", "PlatformName=Ann's Cards"])
        .await
        .unwrap();

    let doctor = "Links in messages lead to https://d1.cloudfront.example";
    assert_says(
        &said,
        &["SES has verified cards.example", doctor, "Regulars is at https://d1.cloudfront.example"],
    );
    let calls = rehearsal.calls();
    let [package, build, first, second] = calls.lines().collect::<Vec<_>>()[..] else { panic!("{calls}") };
    assert_eq!([package, build], ["package arm64", "sam build --parameter-overrides Architecture=arm64"]);
    assert_says(first, &["sam deploy --stack-name regulars", r#"PlatformName="Ann's Cards""#]);
    assert_says(second, &[r#"PublicUrl="https://d1.cloudfront.example""#]);

    rehearsal.deploy(&["--no-build", "Paused=true"]).await.unwrap();

    let update = rehearsal.updates.lock().unwrap().pop().unwrap();
    let field = |number: u8, name: &str| update[&format!("Parameters.member.{number}.{name}")].as_str();
    assert_eq!([field(2, "ParameterKey"), field(2, "UsePreviousValue")], ["Architecture", "true"]);
    assert_eq!([field(3, "ParameterKey"), field(3, "ParameterValue")], ["Paused", "true"]);
    assert!(update["UsePreviousTemplate"] == "true" && rehearsal.calls() == calls);
}
