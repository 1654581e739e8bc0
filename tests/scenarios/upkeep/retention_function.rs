//! Retention through the real binaries, on the real clock. `RETENTION_MEMBERS` sets the size of the large run.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use regulars::database::LocalDatabase;
use regulars_core::Timestamp;
use regulars_core::base::tables::{Table, TableNames};
use regulars_core::base::time::{Clock, SystemClock};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{Cli, Scratch, assert_says};
use crate::console::Console;
use crate::support::emulator::{Function, Moto};
use crate::support::process::{Process, free_address};
use crate::support::*;

/// In the name and the email of everyone who is to go.
const LEAVER: &str = "leaver";
/// How their phone numbers begin.
const LEAVERS_PHONE: &str = "+278255";
const LONG_AGO: &str = "2020-01";

/// Adds `count` members last active years ago, and one active this month. They are copies of what the product
/// stores for a member with a name, a phone and an email.
async fn load(app: &TestApp, count: usize) {
    let phone = format!("{LEAVERS_PHONE}00000");
    let model = json!({"name": "Qleaver Zleaver", "phone_e164": phone, "email": "leaver@example.com"});
    let maker = TestApp::start().await;
    let id = Console::admin(&maker, ACME).await.post("/members", model).await.ok()["member_id"].text();
    let vendor_of =
        async |app: &TestApp| app.platform_path(ACME).await.rsplit('/').next().unwrap().to_owned();
    let (theirs, ours) = (vendor_of(&maker).await, vendor_of(app).await);
    let stored = maker.everything_stored().await.into_iter().map(|(_, item)| item);
    let model =
        stored.filter(|item| item["member_id"] == id).map(|item| item.to_string().replace(&theirs, &ours));
    let model: Vec<_> = model.collect();

    let this_month = &SystemClock.now().utc_date()[..7];
    let copy = |number: usize, item: &String| {
        let item = (item.replace(&id, &Uuid::from_u128(number as u128).to_string()))
            .replace(&phone, &format!("{LEAVERS_PHONE}{number:05}"))
            .replace("leaver@", &format!("leaver{number}@"));
        let item = match number {
            0 => item
                .replace(LEAVER, "stayer")
                .replace(LEAVERS_PHONE, "+278266")
                .replace("2030-01", this_month),
            _ => item.replace("2030-01", LONG_AGO),
        };
        let mut item: Value = serde_json::from_str(&item).unwrap();
        if let Some((list, _)) = item["gsi2pk"].as_str().and_then(|list| list.rsplit_once('#')) {
            item["gsi2pk"] = format!("{list}#{}", number % 4).into();
        }
        let item: serde_dynamo::Item = serde_dynamo::to_item(item).unwrap();
        serde_json::from_value(json!(item)).unwrap()
    };
    let items = (0..=count).flat_map(|number| model.iter().map(move |item| copy(number, item))).collect();
    let table = app.app.settings.tables.name(Table::Data);
    app.database.engine.import_items(&table, items, Default::default()).unwrap();
}

#[tokio::test]
async fn the_function_erases_every_stale_member_across_forced_time_outs() {
    let count = size_from("RETENTION_MEMBERS", 400);
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    load(&app, count).await;

    let (started, mut time_outs, mut logs) = (Instant::now(), 0_u32, String::new());
    // Each try gets longer, so that the slowest machine gets somewhere.
    let summary = loop {
        let seconds = (time_outs + 1).to_string();
        let timeout = [("AWS_LAMBDA_FUNCTION_TIMEOUT", seconds.as_str())];
        let function = Function::start_with("retention", &moto, app.database.address, &timeout).await;
        let reply = function.send("retention", &[]).await;
        logs += &function.process.output();
        if !reply.contains("Task timed out") {
            break serde_json::from_str::<Value>(&reply).unwrap();
        }
        time_outs += 1;
        assert!(time_outs < 100, "it never finished");
    };
    println!("{count} members in {:.0?}, across {time_outs} time-outs", started.elapsed());

    assert!(summary["finished_at"].is_string() && summary["failures"] == 0, "{summary}\n{logs}");
    let stored = app.everything_stored().await;
    for text in stored.iter().map(|(_, item)| item.to_string()).chain([logs]) {
        assert!(!text.contains(LEAVER) && !text.contains(LEAVERS_PHONE), "{text}");
    }
    assert!(stored.iter().any(|(_, item)| item["name"] == "Qstayer Zstayer"));
    let entries = stored.iter().map(|(_, item)| item).filter(|item| item["action"] == "member.retire");
    let copies: Vec<_> =
        entries.filter(|it| it["payload"]["member_id"].text().starts_with("00000000-")).collect();
    let members: HashSet<_> = copies.iter().map(|entry| entry["payload"]["member_id"].text()).collect();
    assert_eq!((copies.len(), members.len()), (count, count));
    // Every invocation leaves a job, due five minutes after it began.
    let jobs = stored.iter().map(|(_, item)| item).filter(|item| item["task"]["type"] == "finish_retention");
    let time = |value: &Value| value.text().parse::<Timestamp>().unwrap();
    let last_began = jobs.map(|job| time(&job["due_at"])).max().unwrap() - Duration::from_mins(5);
    assert!(copies.iter().any(|entry| time(&entry["at"]) < last_began), "no time-out came part way");
}

#[tokio::test]
async fn the_command_previews_a_stack_and_then_runs_on_it() {
    let (app, moto) = tokio::join!(TestApp::with(&[("TABLE_PREFIX", "shop")]), Moto::start());
    let cli = Cli { aws: moto.address, database: app.database.address };
    // The preview counts past a page.
    load(&app, 105).await;
    let before = app.everything_stored().await;

    let preview = cli.run(&["retention", "--dry-run", "--stack", "shop"], &[]).await.unwrap();
    assert_says(&preview, "acme-carwash: would anonymise 105, inactive for 24 months");
    assert!(app.everything_stored().await == before);

    let run = async || cli.run(&["retention", "--stack", "shop"], &[]).await;
    assert_says(&run().await.unwrap_err(), "cannot read the secret shop/OTP_PEPPER");
    moto.add_secrets("shop", test_secret).await;
    assert_says(&run().await.unwrap(), "Members retired: 105.");
    assert!(!app.is_stored_anywhere(LEAVER).await);
    assert_says(
        &cli.run(&["retention", "--data", &Scratch::new().path("typo")], &[]).await.unwrap_err(),
        "holds no",
    );
}

#[tokio::test]
async fn the_server_runs_it_when_it_starts() {
    let (scratch, address) = (Scratch::new(), free_address());
    let tables = TableNames::read(&env(&[]));
    let database =
        LocalDatabase::start(Some(scratch.path("regulars.db").as_ref()), 0, &tables).await.unwrap();
    let app = TestApp::on(Arc::new(database), START.parse().unwrap(), &[]).await;
    regulars::demo::install(&app.app).await.unwrap();
    load(&app, 1).await;
    assert!(app.is_stored_anywhere(LEAVER).await);

    let arguments = ["serve", "--port", &address.port().to_string(), "--data", &scratch.path("")];
    let server = Process::start(&mut Cli::at(app.database.address).command(&arguments));
    for _ in 0..1200 {
        if server.output().contains("retention finished") {
            return assert!(!app.is_stored_anywhere(LEAVER).await);
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("{}", server.output());
}
