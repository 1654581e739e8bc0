//! What the console reads must not grow with the vendor. `CONSOLE_MEMBERS` sets the larger size.

use std::ops::Range;
use std::time::Duration;

use aws_sdk_dynamodb::types::{PutRequest, WriteRequest};
use regulars::database;
use regulars_core::Timestamp;
use regulars_core::db::Table;
use serde_json::{Value, json};
use uuid::Uuid;

use super::Console;
use crate::support::*;

/// Enough to fill every page, and for a search without a match to look as far as it may.
const FEW: usize = 300;
const DAY: Duration = Duration::from_hours(24);
/// A pattern for the others: a member, with what the product stored for them.
const MODEL: &str = "model@example.com";

/// Copies of `model`, each with another id and a minute older. Every hundredth brings a day of tallies.
async fn load(app: &TestApp, model: &[Value], model_id: &str, numbers: Range<usize>) {
    let (client, table) = (database::client(app.database.address), app.app.settings.tables.name(Table::Data));
    let start: Timestamp = START.parse().unwrap();
    let (tallies, own): (Vec<_>, Vec<_>) = model.iter().partition(|item| item["kind"] == "activity_tally");
    let copies = numbers.flat_map(|number| {
        let id = Uuid::from_u128(number as u128).to_string();
        let time = (start - Duration::from_mins(number as u64 + 1)).to_string();
        let day = (start - DAY * (number as u32 / 100 + 30)).utc_date();
        let copy = move |item: &&Value| {
            let text = item.to_string().replace(model_id, &id).replace(&start.to_string(), &time);
            text.replace(MODEL, &format!("m{number}@example.com"))
                .replace("DAY#2030-01-15", &format!("DAY#{day}"))
        };
        own.iter().chain(tallies.iter().filter(move |_| number % 100 == 0)).map(copy)
    });
    let mut copies = copies.peekable();
    while copies.peek().is_some() {
        let put = |text: String| {
            let item = serde_dynamo::to_item(serde_json::from_str::<Value>(&text).unwrap()).unwrap();
            WriteRequest::builder()
                .put_request(PutRequest::builder().set_item(Some(item)).build().unwrap())
                .build()
        };
        let batch = copies.by_ref().take(25).map(put).collect();
        client.batch_write_item().request_items(&table, batch).send().await.unwrap();
    }
}

#[tokio::test]
async fn lists_searches_and_reports_read_the_same_at_any_size() {
    let many = std::env::var("CONSOLE_MEMBERS").map_or(2 * FEW, |size| size.parse().unwrap());
    let app = TestApp::start().await;
    let admin = Console::admin(&app, CAFE).await;
    let pending = app.pending(CAFE, json!({"email": MODEL, "name": "Annabel"})).await;
    let member = Member::from(app.verify(&pending).await.ok());
    app.visit(&app.stamper(CAFE).await, &member).await.ok();
    app.run_jobs().await;
    let vendor = app.stored_for("member", &member.member_id).await[0]["vendor_id"].text();
    let is_model = |item: &Value| {
        let is_tally = item["kind"] == "activity_tally" && item["pk"].text().contains(&vendor);
        is_tally || item["member_id"] == member.member_id
    };
    let stored = app.everything_stored().await.into_iter().filter(|(table, _)| *table == Table::Data);
    let model: Vec<_> = stored.map(|(_, item)| item).filter(is_model).collect();

    let nobody = format!("/ledger?limit=5&staff_id={}", Uuid::nil());
    let requests = [
        ("/members", "members", 50),
        ("/members?q=anna", "members", 50),
        ("/members?q=annabel+x&limit=20", "members", 0),
        ("/members?q=m7@example.com", "members", 1),
        ("/ledger", "entries", 50),
        ("/ledger?flagged=true", "entries", 0),
        (&nobody, "entries", 0),
        ("/report", "days", 30),
        ("/messages", "days", 30),
    ];
    let items_read = async || {
        let mut counts = Vec::new();
        for (path, list, length) in requests {
            app.proxy.take_items_read();
            assert_eq!(admin.get(path).await.ok()[list].as_array().unwrap().len(), length, "{path}");
            counts.push((path, app.proxy.take_items_read()));
        }
        counts
    };

    load(&app, &model, &member.member_id, 0..FEW).await;
    let with_few = items_read().await;
    load(&app, &model, &member.member_id, FEW..many).await;
    let with_many = items_read().await;

    println!("items read with {many} members: {with_many:#?}");
    assert_eq!(with_few, with_many);
    assert!(with_many.iter().all(|(_, read)| (1..400).contains(read)), "{with_many:?}");
    let last = admin.find(&format!("m{}@example.com", many - 1)).await;
    assert_eq!(last, ["Annabel"]);
}
