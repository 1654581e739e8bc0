//! `regulars backup` and `regulars restore`. A second embedded database stands for a stack's DynamoDB.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use aws_sdk_dynamodb::primitives::Blob;
use aws_sdk_dynamodb::types::AttributeValue::{self, B, Bs, L, N, Ns, Null, S};
use regulars::database::{self, LocalDatabase};
use regulars_core::db::{Table, TableNames};
use regulars_core::secrets::Secret;
use serde_json::json;

use super::{Cli, Scratch, assert_says, sample};
use crate::support::emulator::Moto;
use crate::support::process::{Process, free_address};
use crate::support::*;

pub const PASSPHRASE: &[(&str, &str)] = &[("REGULARS_BACKUP_PASSPHRASE", "the fixture's café passphrase")];

/// For work on folders. Any call to AWS meets an empty database.
pub async fn no_aws() -> Cli {
    Cli::at(empty_stack("none").await.database.address)
}

async fn empty_stack(name: &str) -> TestApp {
    let settings = [("TABLE_PREFIX", name)];
    let database = LocalDatabase::start(None, 0, &TableNames::read(&env(&settings))).await.unwrap();
    TestApp::on(Arc::new(database), START.parse().unwrap(), &settings).await
}

/// Every attribute as DynamoDB types it.
async fn raw_items(app: &TestApp) -> BTreeMap<String, HashMap<String, AttributeValue>> {
    let mut all = BTreeMap::new();
    for table in Table::ALL {
        let scan =
            database::client(app.database.address).scan().table_name(app.app.settings.tables.name(table));
        let items = scan.into_paginator().items().send().try_collect().await.unwrap();
        all.extend(
            items.into_iter().map(|item| (format!("{table:?} {:?} {:?}", item["pk"], item["sk"]), item)),
        );
    }
    all
}

/// Types that JSON lacks, and enough bytes for a table to take several pages.
async fn add_awkward_items(app: &TestApp) {
    for number in 0..4_u8 {
        let bytes =
            |length: usize| Blob::new((0..=255).cycle().skip(number.into()).take(length).collect::<Vec<_>>());
        let put = database::client(app.database.address).put_item();
        (put.table_name(app.app.settings.tables.name(Table::Guards)))
            .item("pk", S("AWKWARD".into()))
            .item("sk", S(number.to_string()))
            .item("bytes", B(bytes(380_000)))
            .item("sets", L(vec![Bs(vec![bytes(3)]), Ns(vec!["0.1".into()]), Null(true), S(String::new())]))
            .item("digits", N("12345678901234567890123456789012345678".into()))
            .send()
            .await
            .unwrap();
    }
}

#[tokio::test]
async fn an_installation_moves_from_a_stack_to_a_folder_to_a_stack_unchanged() {
    let (old, new, moto) =
        tokio::join!(TestApp::with(&[("TABLE_PREFIX", "old")]), empty_stack("new"), Moto::start());
    moto.add_secrets("old", test_secret).await;
    let (known, scratch) = (sample::fill(&old).await, Scratch::new());
    let writes_fixture = std::env::var_os("WRITE_FIXTURE").is_some();
    if !writes_fixture {
        add_awkward_items(&old).await;
    }
    let (first, folder, second) = (scratch.path("first"), scratch.path("folder"), scratch.path("second"));

    let cli = Cli { aws: moto.address, database: old.proxy.address };
    old.proxy.take_calls();
    assert_says(&cli.run(&["backup", &first, "--stack", "old"], PASSPHRASE).await.unwrap(), "It was running");
    let scans = old.proxy.take_calls().into_iter().filter(|(operation, _)| operation == "Scan");
    let limits: Vec<_> = scans.map(|(_, scan)| scan["Limit"].as_u64()).collect();
    assert!(limits.len() >= Table::ALL.len() && limits.iter().all(Option::is_some), "{limits:?}");
    cli.run(&["restore", &first, "--data", &folder], PASSPHRASE).await.unwrap();
    if writes_fixture {
        super::fixture::write(&folder, &first, &known);
    }
    cli.run(&["backup", &second, "--data", &folder], PASSPHRASE).await.unwrap();
    let archive = String::from_utf8_lossy(&fs::read(&second).unwrap()).into_owned();
    assert!(!archive.contains(&test_secret(Secret::PinPepper)) && !archive.contains(CLIENT));
    for private in [second.clone(), format!("{folder}/secrets.json")] {
        assert_eq!(fs::metadata(private).unwrap().permissions().mode() & 0o777, 0o600);
    }

    // A new stack's schedule may have fired, which does not make it used.
    regulars_retention::run(&new.app, Instant::now()).await.unwrap();
    let mut expected = raw_items(&new).await;
    let cli = Cli { aws: moto.address, database: new.proxy.address };
    let restore = async |archive: &str| cli.run(&["restore", archive, "--stack", "new"], PASSPHRASE).await;
    assert_says(
        &restore(&second).await.unwrap_err(),
        "the same command will finish it: cannot set the secret new/",
    );
    assert_says(&restore(&first).await.unwrap_err(), "it holds part of another backup");
    let half = cli.run(&["backup", &scratch.path("half"), "--stack", "new"], PASSPHRASE).await;
    assert_says(&half.unwrap_err(), "a restore into it has not finished");
    moto.add_secrets("new", |_| "as generated by the new stack".to_owned()).await;
    for fault in [Fault::Unprocessed, Fault::Unprocessed, Fault::ServerError] {
        new.proxy.inject("BatchWriteItem", fault);
    }
    assert_says(&restore(&second).await.unwrap(), "Deploy the stack again");

    expected.extend(raw_items(&old).await);
    assert!(new.proxy.faults_left() == 0 && raw_items(&new).await == expected);
    assert_says(&restore(&second).await.unwrap_err(), "it is not empty");

    let mut settings = BTreeMap::from([("TABLE_PREFIX".to_owned(), "new".to_owned())]);
    for setting in Secret::ALL.map(Secret::setting) {
        let reply =
            moto.secrets_manager("GetSecretValue", json!({"SecretId": format!("new/{setting}")})).await;
        settings.insert(setting.to_owned(), reply["SecretString"].text());
    }
    // Tests read items as JSON, which has no bytes.
    for number in 0..4 {
        new.put(Table::Guards, &json!({"pk": "AWKWARD", "sk": number.to_string()})).await;
    }
    sample::use_again(Arc::clone(&new.database), &settings, &known).await;
}

#[tokio::test]
async fn a_bad_archive_or_passphrase_is_refused_before_anything_is_written() {
    let (cli, scratch) = (no_aws().await, Scratch::new());
    let whole = fs::read(repository().join("tests/fixtures/format-1/archive.backup")).unwrap();
    let flipped = |at: usize| [&whole[..at], &[whole[at] ^ 1], &whole[at + 1..]].concat();
    // The last record is a length, `"end"` and a tag.
    let without_end = whole.len() - (4 + 5 + 16);
    let (file, target) = (scratch.path("archive"), scratch.path("target"));
    let restore = async |bytes: &[u8], passphrase: &[(&str, &str)]| {
        fs::write(&file, bytes).unwrap();
        let said = cli.run(&["restore", &file, "--data", &target], passphrase).await.unwrap_err();
        assert!(!Path::new(&target).exists());
        said
    };

    for (bytes, cause) in [
        (Vec::new(), "not a Regulars backup"),
        (b"PK\x03\x04 some other kind of archive".to_vec(), "not a Regulars backup"),
        (flipped(16), "newer version"),
        (flipped(20), "damaged"),
        (flipped(without_end - 1), "damaged"),
        (whole[..40].to_vec(), "cut short"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (whole[..without_end].to_vec(), "cut short"),
        ([&whole[..82], &whole[without_end..]].concat(), "damaged"),
        ([&whole[..], b"more"].concat(), "after its end"),
    ] {
        assert_says(&restore(&bytes, PASSPHRASE).await, cause);
    }
    assert_says(
        &restore(&whole, &[(PASSPHRASE[0].0, "another passphrase")]).await,
        "the passphrase is wrong",
    );
    assert_says(&restore(&whole, &[]).await, "give the passphrase on standard input");

    let decomposed = [(PASSPHRASE[0].0, "the fixture's cafe\u{301} passphrase")];
    assert_says(
        &cli.run(&["restore", &file, "--check", "--data", &target], &decomposed).await.unwrap(),
        "is whole",
    );
    assert!(!Path::new(&target).exists());
}

#[tokio::test]
async fn a_running_server_can_be_backed_up_and_not_restored_into() {
    let (cli, scratch) = (no_aws().await, Scratch::new());
    let (live, copy, archive) = (scratch.path("live"), scratch.path("copy"), scratch.path("archive"));
    let serve = async |folder: &str, more: &[&str], settings: &[(&str, &str)]| {
        let address = free_address();
        let mut command = cli.command(&["serve", "--port", &address.port().to_string(), "--data", folder]);
        let server =
            Process::start(command.args(more).envs(settings.iter().copied())).until_listening(address).await;
        let login = loopback_client().post(format!("http://{address}/api/v1/vendors/{ACME}/staff/login"));
        login.json(&json!({"pin": "482915"})).send().await.unwrap().error_for_status().unwrap();
        server
    };
    let backup =
        async |settings: &[(&str, &str)]| cli.run(&["backup", &archive, "--data", &live], settings).await;
    assert_says(&backup(PASSPHRASE).await.unwrap_err(), "holds no installation");

    // The environment's pepper is the one in use, so it is the one to keep.
    let settings = [PASSPHRASE[0], ("PIN_PEPPER", "a pepper that only the environment has")];
    let _server = serve(&live, &["--demo"], &settings).await;
    let short = [(PASSPHRASE[0].0, "short")];
    assert_says(&backup(&short).await.unwrap_err(), "at least 12 characters");
    assert_says(&backup(&settings).await.unwrap(), "PIN_PEPPER is taken from the environment");
    assert_says(&backup(&settings).await.unwrap_err(), "exists already");

    let restore = async |folder: &str| cli.run(&["restore", &archive, "--data", folder], PASSPHRASE).await;
    assert_says(&restore(&live).await.unwrap_err(), "its server is running");
    restore(&copy).await.unwrap();
    serve(&copy, &[], &[]).await;
}
