//! What the console reads must not grow with the vendor. `CONSOLE_MEMBERS` sets the larger size.

use std::ops::Range;

use dynoxide::{AttributeValue, ImportOptions, Item};
use regulars_core::base::tables::Table;
use regulars_core::base::time::{hours, minutes};
use serde_json::{Value, json};
use uuid::Uuid;

use super::Console;
use crate::support::*;

/// Enough to fill every page, and for a search without a match to look as far as it may.
const FEW: u32 = 300;
/// A pattern for the others: a member, with what the product stored for them.
const MODEL: &str = "model@example.com";

/// `value` as the database holds it, with each text in `changes` replaced.
fn attribute(value: &Value, changes: &[(&str, String)]) -> AttributeValue {
    match value {
        Value::Null => AttributeValue::NULL(true),
        Value::Bool(flag) => AttributeValue::BOOL(*flag),
        Value::Number(number) => AttributeValue::N(number.to_string()),
        Value::String(text) => {
            let fitting = changes.iter().filter(|(old, _)| old.len() <= text.len());
            AttributeValue::S(fitting.fold(text.clone(), |text, (old, new)| text.replace(old, new)))
        }
        Value::Array(list) => AttributeValue::L(list.iter().map(|it| attribute(it, changes)).collect()),
        Value::Object(_) => AttributeValue::M(item(value, changes)),
    }
}

fn item(value: &Value, changes: &[(&str, String)]) -> Item {
    value.as_object().unwrap().iter().map(|(name, it)| (name.clone(), attribute(it, changes))).collect()
}

/// Copies of `model`, each with another id and a minute older. Every hundredth brings a day of tallies.
fn load(app: &TestApp, model: &[Value], model_id: &str, numbers: Range<u32>) {
    let (start, table) = (app.now(), app.app.settings.tables.name(Table::Data));
    let start_text = start.to_string();
    let copy = |number: u32| {
        let changes = [
            (model_id, Uuid::from_u128(number.into()).to_string()),
            (&start_text, (start - minutes(number + 1)).to_string()),
            (MODEL, format!("m{number}@example.com")),
            ("DAY#2030-01-15", format!("DAY#{}", (start - hours(24 * (30 + number / 100))).utc_date())),
        ];
        let wanted =
            model.iter().filter(move |it| number.is_multiple_of(100) || it["kind"] != "activity_tally");
        wanted.map(move |it| item(it, &changes))
    };
    for batch in numbers.collect::<Vec<_>>().chunks(1000) {
        let items = batch.iter().copied().flat_map(copy).collect();
        app.database.engine.import_items(&table, items, ImportOptions::default()).unwrap();
    }
}

#[tokio::test]
async fn lists_searches_and_reports_read_the_same_at_any_size() {
    let many = std::env::var("CONSOLE_MEMBERS").map_or(4 * FEW, |size| size.parse().unwrap());
    let app = TestApp::start().await;
    let admin = Console::admin(&app, CAFE).await;
    let pending = app.pending(CAFE, json!({"email": MODEL, "name": "Annabel"})).await;
    let member = Member::from(app.verify(&pending).await.ok());
    app.visit(&app.stamper(CAFE).await, &member).await.ok();
    admin.get("/report").await.ok();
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

    load(&app, &model, &member.member_id, 0..FEW);
    let with_few = items_read().await;
    load(&app, &model, &member.member_id, FEW..many);
    let with_many = items_read().await;

    println!("items read with {many} members: {with_many:?}");
    assert_eq!(with_few, with_many);
    assert!(with_many.iter().all(|(_, read)| (1..400).contains(read)), "{with_many:?}");
    let last = admin.find(&format!("m{}@example.com", many - 1)).await;
    assert_eq!(last, ["Annabel"]);
}
