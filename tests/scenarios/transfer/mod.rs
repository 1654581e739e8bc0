//! Importing member lists, and exporting everything.

mod columns;
mod command;
mod decoys;
mod examples;
mod export;
mod files;
mod formats;
mod job;
mod matching;
mod questions;
mod remarks;

use axum::http::Method;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::model::vendor::Vendor;
use regulars_core::store::app::Client;
use regulars_core::workflows::import::{Choices, Importer, MemberList};
use serde_json::{Value, json};

use crate::console::{Console, path_of, texts};
use crate::support::*;

const BAKERY: &str = "baeckerei";

fn bakery() -> Value {
    json!({
        "slug": BAKERY, "legal_name": "Bäckerei Korn", "trading_name": "Bäckerei Korn", "country": "DE",
        "time_zone": "Europe/Berlin", "branch": "Markt", "program": {"stamps_required": 10, "reward_title": "Ein Brot"},
        "sign_in": {"preset": "loyalty", "channels": ["sms", "email"]},
        "staff": [{"name": "Uwe", "role": "STAMPER", "pin": "591837"}],
    })
}

async fn with_bakery() -> TestApp {
    let app = TestApp::start().await;
    app.add_vendor(bakery()).await;
    app
}

fn example(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/cases/import").join(name)).unwrap()
}

async fn vendor_of(app: &TestApp, slug: &str) -> Vendor {
    let ctx = app.app.begin(Client::default());
    VendorAddress::parse(&ctx, slug).unwrap().look_up(&ctx).await.unwrap()
}

/// How a file is read if the owner says nothing.
async fn layout_of(app: &TestApp, slug: &str, file: impl AsRef<[u8]>) -> Value {
    let vendor = vendor_of(app, slug).await;
    json!(
        MemberList::read(file.as_ref(), &Choices::default(), &vendor, START.parse().unwrap()).unwrap().layout
    )
}

/// As the operator's command does it. The answer is each row's report, or why the whole file is refused.
async fn go_through(
    app: &TestApp,
    slug: &str,
    file: &[u8],
    choices: Value,
    applies: bool,
) -> Result<Value, String> {
    let ctx = app.app.begin(Client::default());
    let vendor = vendor_of(app, slug).await;
    let choices: Choices = serde_json::from_value(choices).unwrap();
    let list = MemberList::read(file, &choices, &vendor, ctx.now).map_err(|error| error.to_string())?;
    let (importer, mut reports) = (Importer::for_operator(&vendor, &list.layout), Vec::new());
    for rows in list.batches() {
        reports.extend(
            if applies { importer.apply(&ctx, rows).await } else { importer.preview(&ctx, rows).await }
                .unwrap(),
        );
    }
    Ok(json!(reports))
}

async fn preview(app: &TestApp, slug: &str, file: impl AsRef<[u8]>) -> Value {
    go_through(app, slug, file.as_ref(), json!({}), false).await.unwrap()
}

pub async fn apply(app: &TestApp, slug: &str, file: &[u8]) -> Value {
    go_through(app, slug, file, json!({}), true).await.unwrap()
}

/// Some fields of each element of a list.
fn table(rows: &Value, fields: &str) -> Value {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| fields.split(' ').map(|field| row[field].clone()).collect::<Value>())
        .collect()
}

#[track_caller]
fn assert_reason(row: &Value, expected: &str) {
    assert!(
        row["reason"].as_str().is_some_and(|reason| reason.contains(expected)),
        "expected {expected:?} in {row}"
    );
}

/// Each has an email, three stamps and five points.
fn numbered_members(count: usize) -> String {
    let rows = (0..count).map(|number| format!("Member {number},m{number}@example.com,3,5\n"));
    std::iter::once("Name,Email,Stamps,Points\n".to_owned()).chain(rows).collect()
}

impl<'a> Console<'a> {
    /// The import's path.
    pub async fn begin_import(&self, file: &[u8]) -> String {
        let import = self
            .post("/imports", json!({"file_name": "Ana Silva's list.csv", "bytes": file.len()}))
            .await
            .ok();
        format!("/imports/{}", import["import_id"].text())
    }

    pub fn upload_part(&self, import: &str, part: usize, bytes: &[u8]) -> Call<'a> {
        self.call(Method::PUT, &format!("{import}/parts/{part}")).body("application/octet-stream", bytes)
    }

    pub async fn upload_import(&self, file: &[u8]) -> String {
        let import = self.begin_import(file).await;
        for (part, bytes) in file.chunks(1024 * 1024).enumerate() {
            self.upload_part(&import, part, bytes).await.ok();
        }
        import
    }

    /// Posts `body` to the import's `step`, and returns the import once the worker has done that.
    pub async fn take_step(&self, import: &str, step: &str, body: Value) -> Value {
        self.post(&format!("{import}/{step}"), body).await.ok();
        self.app.run_jobs().await;
        self.get(import).await.ok()
    }

    pub async fn import(&self, file: &[u8]) -> Value {
        let import = self.upload_import(file).await;
        self.take_step(&import, "preview", json!({})).await;
        self.take_step(&import, "start", json!({})).await
    }

    /// The parts of a file, joined, and how many there were.
    async fn download(&self, path: &str) -> (Vec<u8>, usize) {
        let (mut file, mut query) = (Vec::new(), String::new());
        for parts in 1..100 {
            let reply = self.get(&format!("{path}{query}")).await;
            reply.ok();
            file.extend(&reply.bytes);
            let Some(cursor) = reply.header("x-next-cursor") else { return (file, parts) };
            query = format!("?cursor={cursor}");
        }
        panic!("{path} does not end");
    }

    async fn holder_of(&self, contact: &str) -> Value {
        self.get(&format!("/members?q={}", contact.replace('+', "%2B"))).await.ok()["members"][0].clone()
    }
}

/// A CSV file's rows, as objects.
fn parsed(file: &[u8]) -> Value {
    let rows =
        csv::Reader::from_reader(file).into_deserialize::<std::collections::BTreeMap<String, String>>();
    json!(rows.map(Result::unwrap).collect::<Vec<_>>())
}
