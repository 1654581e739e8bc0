//! The command takes credentials from every kind of AWS profile.

use std::fs;

use serde_json::{Value, json};

use super::{Cli, Scratch};
use crate::delivery::loopback::Loopback;
use crate::support::process::built;
use crate::support::template::template_functions;

/// The key that signs the command's first call to DynamoDB, under the profile `ops`.
async fn signing_key(home: &Scratch, profile: &str, replies_before: &[Value]) -> String {
    fs::create_dir_all(home.path(".aws")).unwrap();
    fs::write(home.path(".aws/config"), format!("[profile ops]\n{profile}")).unwrap();
    let aws = Loopback::start().await;
    replies_before.iter().for_each(|reply| aws.reply(200, reply));
    aws.reply(400, json!({"__type": "ResourceNotFoundException"}));

    let cli = Cli::at(aws.url().trim_start_matches("http://").parse().unwrap());
    let mut command = cli.command(&["retention", "--dry-run", "--stack", "shop"]);
    command.env_remove("AWS_ACCESS_KEY_ID").env_remove("AWS_SECRET_ACCESS_KEY");
    command.env("HOME", home.path("")).env("AWS_PROFILE", "ops").env("PATH", "/usr/bin:/bin");
    let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();

    let call = aws.received().pop().unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    let signature = call.headers["authorization"].to_str().unwrap();
    signature.split(['=', '/']).nth(1).unwrap().to_owned()
}

fn cache(home: &Scratch, folder: &str, digest: &[u8], content: Value) {
    fs::create_dir_all(home.path(folder)).unwrap();
    let file = format!("{folder}/{}.json", data_encoding::HEXLOWER.encode(digest));
    fs::write(home.path(&file), content.to_string()).unwrap();
}

#[tokio::test]
async fn a_credential_process_is_run() {
    let reply = json!({"Version": 1, "AccessKeyId": "FROMPROCESS", "SecretAccessKey": "secret"});
    let profile = format!("credential_process = echo '{reply}'");
    assert_eq!(signing_key(&Scratch::new(), &profile, &[]).await, "FROMPROCESS");
}

#[tokio::test]
async fn a_single_sign_on_token_is_exchanged() {
    let (home, start) = (Scratch::new(), "https://sso.example/start");
    let token = json!({"accessToken": "token", "expiresAt": "2099-01-01T00:00:00Z"});
    cache(&home, ".aws/sso/cache", &<sha1::Sha1 as sha1::Digest>::digest("company"), token);
    let profile = format!(
        "sso_session = company\nsso_account_id = 123456789012\nsso_role_name = Admin\n\
         [sso-session company]\nsso_start_url = {start}\nsso_region = us-east-1"
    );
    let role = json!({"accessKeyId": "FROMSSO", "secretAccessKey": "s", "sessionToken": "t", "expiration": 4_070_908_800_000_u64});
    assert_eq!(signing_key(&home, &profile, &[json!({"roleCredentials": role})]).await, "FROMSSO");
}

#[tokio::test]
async fn a_session_of_aws_login_is_used() {
    let (home, session) = (Scratch::new(), "arn:aws:iam::123456789012:user/ops");
    let access = json!({
        "accessKeyId": "FROMLOGIN", "secretAccessKey": "s", "sessionToken": "t", "accountId": "123456789012",
        "expiresAt": "2099-01-01T00:00:00Z",
    });
    let token = json!({"accessToken": access, "tokenType": "aws_sigv4", "clientId": "c", "refreshToken": "r", "dpopKey": "k"});
    cache(&home, ".aws/login/cache", &<sha2::Sha256 as sha2::Digest>::digest(session), token);
    assert_eq!(signing_key(&home, &format!("login_session = {session}"), &[]).await, "FROMLOGIN");
}

#[test]
fn no_function_carries_the_code_for_profiles() {
    let reads_profiles = |binary: &str| {
        let mut search = std::process::Command::new("grep");
        search.args(["-qaF", "credential_process"]).arg(built(binary)).status().unwrap().success()
    };
    assert!(reads_profiles("regulars"));
    for (binary, _) in template_functions() {
        assert!(!reads_profiles(&binary), "{binary}");
    }
}
