//! `regulars serve` in earnest: its systemd units, nightly backups, and what its files still hold after an erasure.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use aws_sdk_dynamodb::types::{AttributeValue, Put, TransactWriteItem};
use regulars::database::{self, LocalDatabase};
use regulars_core::base::tables::TableNames;
use serde_json::{Value, json};

use super::backup::{PASSPHRASE, no_aws};
use super::{Scratch, assert_says};
use crate::support::host::Host;
use crate::support::process::{aws_environment, built, free_address};
use crate::support::*;

const UNITS: [&str; 3] = ["regulars.service", "regulars-backup.service", "regulars-backup.timer"];

/// The unit, with this build's binary and with the machine's folders under `root`.
fn unit(name: &str, root: &Scratch) -> String {
    (fs::read_to_string(repository().join("deploy").join(name)).unwrap())
        .replace("/usr/local/bin/regulars", built("regulars").to_str().unwrap())
        .replace("/var/lib/", &root.path(""))
        .replace("/etc/regulars/", &root.path(""))
        .replace(" --port 8080", "")
}

/// What systemd would run, without its change of user and its sandbox.
fn command_of(unit: &str, root: &Scratch) -> Command {
    let values = |key: &'static str| unit.lines().filter_map(move |line| line.strip_prefix(key));
    let mut words = values("ExecStart=").next().unwrap().split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).env_clear().envs(aws_environment(free_address()));
    for file in values("EnvironmentFile=") {
        let settings = fs::read_to_string(file).unwrap();
        command.envs(
            settings.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('=')),
        );
    }
    for folder in values("StateDirectory=").flat_map(|folders| folders.split(' ')) {
        fs::create_dir_all(root.path(folder)).unwrap();
    }
    command
}

#[tokio::test]
async fn the_units_are_valid_and_their_commands_serve_and_keep_two_weeks_of_backups() {
    let root = Scratch::new();
    for name in UNITS {
        fs::write(root.path(name), unit(name, &root)).unwrap();
    }
    let mut verify = Command::new("systemd-analyze");
    let verdict =
        verify.args(["verify", "--man=no"]).args(UNITS.map(|name| root.path(name))).output().unwrap();
    // A key that it does not know is only a warning, which names the file.
    let said = String::from_utf8_lossy(&verdict.stderr);
    assert!(verdict.status.success() && !said.contains("regulars"), "{said}");

    fs::copy(repository().join("deploy/regulars.env"), root.path("regulars.env")).unwrap();
    fs::write(root.path("backup.env"), format!("{}={}", PASSPHRASE[0].0, PASSPHRASE[0].1)).unwrap();
    let (cli, data) = (no_aws().await, root.path("regulars"));
    let fixture = repository().join("tests/fixtures/format-1/archive.backup");
    cli.run(&["restore", fixture.to_str().unwrap(), "--data", &data], PASSPHRASE).await.unwrap();
    let mut host = Host::run(&mut command_of(&unit(UNITS[0], &root), &root)).await;

    let mut backup = command_of(&unit(UNITS[1], &root), &root);
    let earlier =
        |day: u32| root.path(&format!("regulars-backups/regulars-202001{day:02}T033000.000Z.backup"));
    let by_hand = root.path("regulars-backups/regulars-before-upgrade.backup");
    for file in (1..=15).map(earlier).chain([by_hand.clone()]) {
        fs::write(file, "").unwrap();
    }
    let left = || {
        fs::read_dir(root.path("regulars-backups")).unwrap().map(|it| it.unwrap().path()).collect::<Vec<_>>()
    };
    let failed = command_of(&unit(UNITS[1], &root), &root).env(PASSPHRASE[0].0, "short").output().unwrap();
    assert!(!failed.status.success() && left().len() == 16, "a backup that fails removes nothing");
    assert!(backup.output().unwrap().status.success());

    let exists = |file: &str| Path::new(file).exists();
    assert!(left().len() == 15 && exists(&by_hand) && exists(&earlier(3)) && !exists(&earlier(2)));
    let newest = left().into_iter().find(|file| file.metadata().unwrap().size() > 0).unwrap();
    assert_says(
        &cli.run(&["restore", newest.to_str().unwrap(), "--check"], PASSPHRASE).await.unwrap(),
        "is whole",
    );
    assert!(!exists(&root.path("regulars/snapshot")) && host.process.terminate());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_taken_while_serving_is_of_one_moment() {
    let (cli, scratch) = (no_aws().await, Scratch::new());
    let (live, copy, archive) = (scratch.path("live"), scratch.path("copy"), scratch.path("archive"));
    let _host = Host::start(Path::new(&live), &["--demo"]).await;
    let address = fs::read_to_string(format!("{live}/database-address")).unwrap().parse().unwrap();

    // Each transaction writes the same number to the table that is read first and to the one that is read last.
    let tables = ["regulars-data", "regulars-jobs"];
    let text = |text: &str| AttributeValue::S(text.to_owned());
    let write = async |number: u32| {
        let put = |table| {
            let put = Put::builder().table_name(table).item("pk", text("PROBE")).item("sk", text("PROBE"));
            TransactWriteItem::builder()
                .put(put.item("number", text(&number.to_string())).build().unwrap())
                .build()
        };
        let transaction = database::client(address).transact_write_items();
        transaction.set_transact_items(Some(tables.map(put).into())).send().await.unwrap();
    };
    write(0).await;
    let keep_writing = async {
        for number in 1..100_000 {
            write(number).await;
        }
    };
    let backup = ["backup", &archive, "--data", &live];
    tokio::select! {
        said = cli.run(&backup, PASSPHRASE) => assert!(!said.unwrap().contains("in part")),
        () = keep_writing => panic!("the backup never ended"),
    }

    cli.run(&["restore", &archive, "--data", &copy], PASSPHRASE).await.unwrap();
    let file = Path::new(&copy).join("regulars.db");
    let restored = LocalDatabase::start(Some(&file), 0, &TableNames::read(&env(&[]))).await.unwrap();
    let number = async |table| {
        let get = database::client(restored.address).get_item().table_name(table);
        get.key("pk", text("PROBE"))
            .key("sk", text("PROBE"))
            .send()
            .await
            .unwrap()
            .item
            .unwrap()
            .remove("number")
    };
    assert_eq!(number(tables[0]).await, number(tables[1]).await);
}

fn is_in_a_file(folder: &Path, text: &str) -> bool {
    let files =
        fs::read_dir(folder).unwrap().map(|entry| fs::read(entry.unwrap().path()).unwrap_or_default());
    files.into_iter().any(|bytes| String::from_utf8_lossy(&bytes).to_lowercase().contains(text))
}

#[tokio::test]
async fn an_erased_person_cannot_be_read_in_the_data_folder() {
    let data = tempfile::tempdir().unwrap();
    let mut host = Host::start(data.path(), &["--demo"]).await;
    let is_readable = |name: &str| is_in_a_file(data.path(), name);
    let erase = async |name: &str| {
        let token =
            host.sign_in(&format!("{name}@mail.example"), json!({"name": format!("Ann {name}")})).await;
        assert!(is_readable(name));
        let delete = loopback_client().delete(host.url("/api/v1/me/account")).bearer_auth(token.text());
        delete.send().await.unwrap().error_for_status().unwrap();
    };

    erase("whileserving").await;
    for _ in 0..600 {
        if !is_readable("whileserving") {
            break;
        }
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
    assert!(!is_readable("whileserving"));

    // Writes go on after the file has been rewritten, and a stop does not leave an erasure half done.
    let staying = host.sign_in("staying@mail.example", json!({})).await;
    erase("beforestopping").await;
    assert!(host.process.terminate() && !is_readable("beforestopping"));
    let host = Host::start(data.path(), &["--demo"]).await;
    assert_eq!(host.call("/api/v1/me/card", &staying, None::<Value>).await["http_status"], 200);
}

#[tokio::test]
async fn a_command_waits_for_a_folder_that_is_briefly_busy() {
    let (cli, scratch) = (no_aws().await, Scratch::new());
    let data = scratch.path("data");
    fs::create_dir(&data).unwrap();
    let lock = fs::File::create(format!("{data}/lock")).unwrap();
    lock.lock().unwrap();
    let fixture = repository().join("tests/fixtures/format-1/archive.backup");

    let mut restore = cli.command(&["restore", fixture.to_str().unwrap(), "--data", &data]);
    let restore = process::Process::start(restore.envs(PASSPHRASE.iter().copied()));
    let until_it_says = async |text: &str| {
        for _ in 0..1200 {
            if restore.output().contains(text) || restore.output().contains("regulars: ") {
                break;
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        assert_says(&restore.output(), text);
    };
    until_it_says("is whole").await;
    drop(lock);
    until_it_says("Restored").await;
}
