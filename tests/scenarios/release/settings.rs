//! Each setting that a release read is still read.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use regulars::database::LocalDatabase;
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::base::tables::TableNames;
use serde_json::Value;

use super::{assert_unbroken, program, released};
use crate::support::process::aws_environment;
use crate::support::{env, test_secret};

const TWILIO: &str = "SMS_PROVIDER=TWILIO TWILIO_SMS_FROM=+12025550100 TWILIO_ACCOUNT_SID=AC0123456789";
const TWILIO_WHATSAPP: &str =
    "WHATSAPP_PROVIDER=TWILIO TWILIO_AUTH_TOKEN=token TWILIO_WHATSAPP_FROM=+12025550100";
const META: &str = "WHATSAPP_PROVIDER=META_CLOUD WHATSAPP_API_TOKEN=token WHATSAPP_PHONE_NUMBER_ID=1";
const SMTP: &str = "EMAIL_PROVIDER=SMTP EMAIL_FROM=codes@example.com SMTP_HOST=127.0.0.1";

/// A provider's settings are read only when it is chosen, and a secret's ARN only when it has no value.
const STARTS: &[(&str, &[&str])] = &[
    ("request-otp", &[SMTP, META]),
    ("request-otp", &[SMTP, "SMTP_USERNAME=codes"]),
    ("request-otp", &[TWILIO]),
    ("request-otp", &[TWILIO, TWILIO_WHATSAPP]),
    ("integrations", &[META]),
    ("me", &["JWT_SECRET= TOKEN_SIGNING_SECRET="]),
    ("request-otp", &["OTP_PEPPER="]),
    ("staff", &["PIN_PEPPER="]),
];

/// Outside Lambda, a function ends once it has started. It logs each setting that it read on the way.
async fn read_by_functions() -> BTreeSet<String> {
    let database = LocalDatabase::start(None, 0, &TableNames::read(&env(&[]))).await.unwrap();
    let mut read = BTreeSet::new();
    for (binary, settings) in STARTS {
        let mut command = program(binary);
        command.envs(aws_environment(database.address)).env("LOG_LEVEL", "debug");
        command.envs(Secret::ALL.map(|secret| (secret.setting(), test_secret(secret))));
        command.envs(settings.iter().flat_map(|it| it.split(' ')).map(|it| it.split_once('=').unwrap()));
        let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();
        let log = String::from_utf8(output.stdout).unwrap();
        let lines = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        read.extend(lines.filter_map(|line| line["setting"].as_str().map(str::to_owned)));
    }
    read
}

/// These are read before there is a log. A bad level keeps this from replacing the tests' own logger.
fn read_by_the_logger() -> BTreeSet<String> {
    let read = Arc::new(Mutex::new(BTreeSet::new()));
    let noted = Arc::clone(&read);
    let env = Env::new(move |name| {
        noted.lock().unwrap().insert(name.to_owned());
        Some("not a level".to_owned())
    });
    regulars_http::logging::init(&env).unwrap_err();
    read.lock().unwrap().clone()
}

/// These are not logged. One counts as read if its command fails without it and succeeds with it.
fn read_by_prompts() -> BTreeSet<String> {
    let folder = tempfile::tempdir().unwrap();
    let prompts = [
        ("REGULARS_ADMIN_PASSWORD", "admin create --email ada@example.com --name Ada"),
        ("REGULARS_BACKUP_PASSPHRASE", "backup ./archive"),
    ];
    let is_read = |(setting, line): &(&str, &str)| {
        let mut command = program("regulars");
        command.args(line.split(' ')).current_dir(&folder).env("AWS_EC2_METADATA_DISABLED", "true");
        !command.output().unwrap().status.success()
            && command.env(setting, "seven quiet herons wading").output().unwrap().status.success()
    };
    prompts.into_iter().filter(is_read).map(|(setting, _)| setting.to_owned()).collect()
}

#[tokio::test]
async fn every_released_setting_is_still_read() {
    let read = [read_by_functions().await, read_by_the_logger(), read_by_prompts()];
    for list in released("settings.txt") {
        let unread = list.lines().filter(|name| !read.iter().any(|names| names.contains(*name)));
        assert_unbroken(&unread.map(|name| format!("{name} is not read")).collect::<Vec<_>>());
    }
}
