//! No vendor's work holds up another's. These go by the order of events; `scripts/bench queues` has the times.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use regulars_core::base::time::{Clock, SystemClock};

use super::*;
use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;
use crate::support::emulator::{Function, Moto};
use crate::support::template::template_functions;

const JOINS: usize = 24;
const DELIVERIES: usize = 5 * JOINS;
const ROWS: usize = 2000;

/// Accepts connections and never answers.
struct Silent {
    url: String,
    accepted: Arc<AtomicUsize>,
}

impl Silent {
    async fn start() -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let silent =
            Self { url: format!("http://{}/", listener.local_addr().unwrap()), accepted: Arc::default() };
        let accepted = Arc::clone(&silent.accepted);
        tokio::spawn(async move {
            let mut held = Vec::new();
            while let Ok(connection) = listener.accept().await {
                held.push(connection);
                accepted.fetch_add(1, Ordering::SeqCst);
            }
        });
        silent
    }

    fn accepted(&self) -> usize {
        self.accepted.load(Ordering::SeqCst)
    }
}

async fn until(what: &str, has_happened: impl AsyncFn() -> bool) {
    for _ in 0..2400 {
        if has_happened().await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("never happened: {what}");
}

/// The car wash has a long import and a heap of deliveries that will never be answered. The cafe's endpoint works.
struct Crowd<'a> {
    silent: Silent,
    owner: Console<'a>,
    import: String,
    cafe: Console<'a>,
    receiver: Receiver,
}

impl<'a> Crowd<'a> {
    async fn gather(app: &'a TestApp) -> Self {
        let (silent, receiver) = (Silent::start().await, Receiver::start().await);
        let (owner, cafe) = (Console::owner(app, ACME).await, Console::owner(app, CAFE).await);
        let rows: String = (0..ROWS).map(|row| format!("row{row}@example.com\n")).collect();
        let import = owner.upload_import(format!("Email\n{rows}").as_bytes()).await;
        owner.take_step(&import, "preview", json!({})).await;
        cafe.subscribe(&receiver.url()).await;
        for _ in 0..5 {
            owner.subscribe(&silent.url).await;
        }
        for number in 0..JOINS {
            owner.add_member("Joiner", &format!("joiner{number}@example.com")).await;
        }
        owner.post(&format!("{import}/start"), json!({})).await.ok();
        Self { silent, owner, import, cafe, receiver }
    }

    async fn assert_most_still_waits(&self) {
        assert!(self.silent.accepted() < DELIVERIES / 2, "{} deliveries went first", self.silent.accepted());
        assert_eq!(self.owner.get(&self.import).await.ok()["state"], "IMPORTING");
    }
}

#[tokio::test]
async fn on_the_local_host_a_code_and_another_vendors_webhook_overtake_the_backlog() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let crowd = Crowd::gather(&app).await;
    tokio::spawn(regulars::worker::run(Arc::clone(&app.app)));
    until("a delivery hangs", async || crowd.silent.accepted() > 0).await;

    app.queue_a_code().await;
    crowd.cafe.add_member("Dana", "dana@example.com").await;
    until("the code is sent", async || !app.outbox.to(CLIENT).is_empty()).await;
    until("the cafe's webhook comes", async || !crowd.receiver.take().is_empty()).await;
    crowd.assert_most_still_waits().await;
}

/// What the template's stream mapping would deliver of the jobs table's items, other than those `seen` before.
async fn stream_records(app: &TestApp, seen: &mut Vec<Value>) -> Value {
    let (_, worker) = template_functions().into_iter().find(|(binary, _)| binary == "worker").unwrap();
    let filter = worker["Events"]["NewJobs"]["Properties"]["FilterCriteria"]["Filters"][0]["Pattern"].text();
    let filter: Value = serde_json::from_str(&filter).unwrap();
    let passes = |sort_key: String| {
        let mut rules = filter["dynamodb"]["Keys"]["sk"]["S"].as_array().unwrap().iter();
        rules.any(|rule| {
            *rule == sort_key || rule["prefix"].as_str().is_some_and(|it| sort_key.starts_with(it))
        })
    };
    let items = [app.stored("job").await, app.stored("event_entry").await].concat();
    let records = items.iter().filter(|item| passes(item["sk"].text())).map(|item| {
        json!({"eventName": "INSERT", "dynamodb": {"Keys": {"pk": {"S": item["pk"]}, "sk": {"S": item["sk"]}}}})
    });
    let new: Vec<_> = records.filter(|record| !seen.contains(record)).collect();
    seen.extend(new.iter().cloned());
    json!({"Records": new})
}

#[tokio::test]
async fn on_lambda_the_stream_sends_codes_and_leaves_slow_work_to_the_queues_own_invocations() {
    let (app, moto) = tokio::join!(TestApp::with(&[ALLOW_LOOPBACK]), Moto::start());
    app.set_clock(SystemClock.now() - Duration::from_mins(1));
    let crowd = Crowd::gather(&app).await;
    let start = || Function::start_with("worker", &moto, app.database.address, &[ALLOW_LOOPBACK]);
    let (stream, ordinary, outbound, bulk) = tokio::join!(start(), start(), start(), start());
    let mut seen = Vec::new();
    let mut pass_on = async || {
        assert_eq!(stream.handle(&stream_records(&app, &mut seen).await).await, "null");
        assert_eq!(ordinary.handle(&moto.take_messages("OrdinaryQueue").await).await, "null");
        assert_eq!(stream.handle(&stream_records(&app, &mut seen).await).await, "null");
    };
    pass_on().await;
    assert_eq!((crowd.silent.accepted(), app.jobs_of("send_webhook").await.len()), (0, DELIVERIES));

    let (deliveries, import) =
        (moto.take_messages("OutboundQueue").await, moto.take_messages("BulkQueue").await);
    let meanwhile = async {
        until("a delivery hangs", async || crowd.silent.accepted() > 0).await;
        app.queue_a_code().await;
        crowd.cafe.add_member("Dana", "dana@example.com").await;
        pass_on().await;
        assert!(moto.state().await["sns"].to_string().contains(CLIENT));
        // Its own message is never delivered: the busy worker finds it.
        until("the cafe's webhook comes", async || !crowd.receiver.take().is_empty()).await;
        crowd.assert_most_still_waits().await;
    };
    tokio::select! {
        reply = outbound.handle(&deliveries) => panic!("the deliveries ended first: {reply}"),
        reply = bulk.handle(&import) => panic!("the import ended first: {reply}"),
        () = meanwhile => {}
    }
}
