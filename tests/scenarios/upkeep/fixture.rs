//! Data that format 1 stored, which every later version must open. See "The stored format" in docs/operator/backups.md.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;
use regulars::database::LocalDatabase;
use regulars_core::base::tables::Table;
use regulars_core::base::tables::TableNames;
use regulars_core::store::db::FORMAT;
use serde_json::Value;
use serde_json::json;

use super::backup::{PASSPHRASE, no_aws};
use super::{Scratch, sample};
use crate::support::*;

const FOLDER_FILES: [&str; 2] = ["regulars.db", "secrets.json"];

fn fixture(format: u32) -> PathBuf {
    repository().join(format!("tests/fixtures/format-{format}"))
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for name in FOLDER_FILES {
        fs::copy(from.join(name), to.join(name)).unwrap();
    }
}

fn read_json<T: serde::de::DeserializeOwned>(path: PathBuf) -> T {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

async fn use_folder(folder: &Path, format: u32) {
    let tables = TableNames::read(&env(&[]));
    let database = LocalDatabase::start(Some(&folder.join("regulars.db")), 0, &tables).await.unwrap();
    let known = read_json(fixture(format).join("known.json"));
    sample::use_again(Arc::new(database), &read_json(folder.join("secrets.json")), &known).await;
}

#[tokio::test]
async fn a_data_folder_of_every_format_opens_and_works() {
    for format in 1..=FORMAT {
        let scratch = Scratch::new();
        copy_folder(&fixture(format).join("data"), scratch.0.path());
        use_folder(scratch.0.path(), format).await;
    }
}

#[tokio::test]
async fn a_backup_of_every_format_restores_and_works() {
    for format in 1..=FORMAT {
        let (scratch, archive) = (Scratch::new(), fixture(format).join("archive.backup"));
        let restore = ["restore", archive.to_str().unwrap(), "--data", &scratch.path("")];
        no_aws().await.run(&restore, PASSPHRASE).await.unwrap();
        use_folder(scratch.0.path(), format).await;
    }
}

/// For `scripts/make-fixture`: keeps a sample that has been backed up and restored.
pub fn write(name: &OsStr, folder: &str, archive: &str, known: &sample::Known) {
    let fixture =
        new_folder(&repository().join("tests/fixtures"), name).expect("cannot make the fixture's folder");
    copy_folder(Path::new(folder), &fixture.join("data"));
    fs::copy(archive, fixture.join("archive.backup")).unwrap();
    fs::write(fixture.join("known.json"), serde_json::to_string_pretty(known).unwrap() + "\n").unwrap();
}

/// Refuses a folder that exists, and a path, which could lead into one.
fn new_folder(parent: &Path, name: &OsStr) -> io::Result<PathBuf> {
    if Path::new(name).file_name() != Some(name) {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let folder = parent.join(name);
    fs::create_dir(&folder).map(|()| folder)
}

#[test]
fn a_fixture_is_written_only_to_a_new_folder() {
    let scratch = Scratch::new();
    let make = |name: &str| new_folder(scratch.0.path(), name.as_ref()).map_err(|error| error.kind());
    assert!(make("format-1").unwrap().is_dir());
    assert_eq!(make("format-1"), Err(io::ErrorKind::AlreadyExists));
    for name in ["", ".", "format-1/more"] {
        assert_eq!(make(name), Err(io::ErrorKind::InvalidInput), "{name}");
    }
}

#[tokio::test]
async fn the_jobs_that_format_1_left_are_finished_once() {
    let scratch = Scratch::new();
    copy_folder(&fixture(1).join("data"), scratch.0.path());
    let database =
        LocalDatabase::start(Some(&scratch.0.path().join("regulars.db")), 0, &TableNames::read(&env(&[])))
            .await;
    let now = read_json::<Value>(fixture(1).join("known.json"))["now"].text().parse().unwrap();
    let (app, receiver) =
        (TestApp::on(Arc::new(database.unwrap()), now, &[ALLOW_LOOPBACK]).await, Receiver::start().await);
    let mut endpoints = app.stored("webhook_endpoint").await;
    endpoints.retain(|endpoint| endpoint["active"] == true);
    for endpoint in &endpoints {
        app.put(Table::Data, &with(endpoint.clone(), json!({"url": receiver.url()}))).await;
    }
    let (jobs, tried) = (app.stored("job").await, app.stored("webhook_delivery").await);
    let is_waiting = |task: &&Value| {
        let is_its_log = |it: &&Value| {
            it["event"] == task["event"] && it["pk"].text().ends_with(&task["endpoint_id"].text())
        };
        task["type"] == "send_webhook"
            && tried.iter().find(is_its_log).unwrap()["progress"]["attempts"] == task["attempts_before"]
    };
    let mut waiting: Vec<_> = jobs
        .iter()
        .map(|job| &job["task"])
        .filter(is_waiting)
        .map(|it| it["event"]["event_id"].text())
        .collect();
    let stamps = async || {
        app.stored("activity_tally").await.iter().filter_map(|day| day["stamps"].as_i64()).sum::<i64>()
    };
    let counted_before = stamps().await;

    app.advance_minutes(24 * 60);
    let other_worker = app.restarted_with(&[ALLOW_LOOPBACK]).await;
    tokio::join!(app.run_jobs(), other_worker.run_jobs());
    app.run_jobs().await;

    let mut delivered: Vec<_> = receiver.take().iter().map(|it| it.id().to_owned()).collect();
    waiting.sort();
    delivered.sort();
    assert!(waiting.len() > 5);
    assert_eq!((delivered, stamps().await, app.stored("job").await), (waiting, counted_before + 1, vec![]));
}
